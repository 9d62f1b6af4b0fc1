import { InputError } from "../core/errors.ts";
import {
  AMOUNT,
  CONCENTRATION,
  clash,
  type Dimension,
  describe,
  exponentsOf,
  isKnown,
  LENGTH,
  MASS,
  PRESSURE,
  power,
  product,
  TIME,
} from "./dimension.ts";
import { ONE, parseUnit, type Quantity, rescale, type Scale, scaleTimes, type Unit } from "./unit.ts";

/** The kinds of unit that a scenario may choose, and the base that each one fixes. */
export const UNIT_KINDS = {
  length: { dimension: LENGTH, base: "length" },
  time: { dimension: TIME, base: "time" },
  pressure: { dimension: PRESSURE, base: "mass" },
  mass: { dimension: MASS, base: "mass" },
  concentration: { dimension: CONCENTRATION, base: "amount" },
  amount: { dimension: AMOUNT, base: "amount" },
} as const;
export type UnitKind = keyof typeof UNIT_KINDS;

const SI: Readonly<Record<string, string>> = { length: "m", time: "s", mass: "kg", amount: "mol" };

/**
 * The coherent units in which a scenario is computed and its bare numbers are read. Four are free: length, time,
 * one with mass in it and one with amount in it. Any that the scenario does not choose is taken from the first
 * quantity that needs it.
 */
export class WorkingUnits {
  /** By base, the unit that is worth 1. */
  private readonly chosen = new Map<string, Unit>();

  choose(kind: UnitKind, unit: Unit): void {
    if (unit === ONE) return;
    const isMassConcentration = kind === "concentration" && isPerVolume(unit, "mass");
    if (clash(unit.dimension, UNIT_KINDS[kind].dimension) && !isMassConcentration) {
      throw new InputError(
        `"${unit.text}" is not a unit of ${kind}: it measures ${describe(unit.dimension)}`,
      );
    }
    const base = isMassConcentration ? "mass" : UNIT_KINDS[kind].base;
    const rival = this.chosen.get(base);
    if (rival)
      throw new InputError(`the unit of ${kind} follows from ${rival.text}, length and time: give only one`);
    this.chosen.set(base, unit);
  }

  /** A quantity's value in working units. */
  convert({ value, unit }: Quantity): number {
    return unit ? rescale(value, unit, this.scaleFor(unit)) : value;
  }

  /** A value in working units, expressed in another unit. */
  express(value: number, unit: Unit): number {
    return this.converterTo(unit)(value);
  }

  /** The same for many values. */
  converterTo(unit: Unit): (value: number) => number {
    const working = this.scaleFor(unit);
    return (value) => rescale(value, working, unit);
  }

  /** The factor that takes a value from other working units to these. A unit that only one side has chosen serves both. */
  factorFrom(other: WorkingUnits, dimension: Dimension): number {
    const settled = exponentsOf(dimension).filter(([base]) => {
      const unit = this.chosen.get(base) ?? other.chosen.get(base);
      for (const { chosen } of [this, other]) if (unit && !chosen.has(base)) chosen.set(base, unit);
      return unit !== undefined;
    });
    const shared = Object.fromEntries(settled);
    return rescale(1, other.scaleOf(shared), this.scaleOf(shared));
  }

  /** Whether every unit that both have chosen is the same. */
  agreeWith(other: WorkingUnits): boolean {
    return [...this.chosen].every(([base, unit]) => (other.chosen.get(base) ?? unit).text === unit.text);
  }

  /** The working unit of a dimension, such as "um^2/h"; empty if it has none or is not known. */
  label(dimension: Dimension): string {
    if (!isKnown(dimension)) return "";
    let rest = dimension;
    let named: Dimension = {};
    for (const base of ["mass", "amount", "length", "time"]) {
      if (!rest[base]) continue;
      const unit = this.chosen.get(base);
      if (!unit) return "";
      const exponent = rest[base] / unit.dimension[base];
      const needsBrackets = /[ */^]/.test(unit.text) && exponent !== 1;
      named = product(named, { [needsBrackets ? `(${unit.text})` : unit.text]: exponent });
      rest = product(rest, power(unit.dimension, -exponent));
    }
    return Object.keys(named).length === 0 ? "" : describe(named);
  }

  private scaleFor(unit: Unit): Scale {
    for (const base of Object.keys(unit.dimension)) if (!this.chosen.has(base)) this.adopt(base, unit);
    return this.scaleOf(unit.dimension);
  }

  /** Of mg/mL the whole is kept, so that such values read as they were written; of Pa s, the Pa. */
  private adopt(base: string, unit: Unit): void {
    const kinds = Object.values(UNIT_KINDS).filter((kind) => kind.base === base);
    const part = unit.parts.find((simple) => kinds.some((kind) => !clash(simple.dimension, kind.dimension)));
    this.chosen.set(base, isPerVolume(unit, base) ? unit : parseUnit(part?.symbol ?? SI[base]));
  }

  private scaleOf(dimension: Dimension): Scale {
    let scale: Scale = ONE;
    for (const [base, exponent] of Object.entries(dimension)) {
      if (!this.chosen.has(base)) this.chosen.set(base, parseUnit(SI[base]));
      const unit = this.chosen.get(base) as Unit;
      const { [base]: own, ...others } = unit.dimension;
      scale = scaleTimes(scale, scaleTimes(unit, this.scaleOf(others), -1), exponent / own);
    }
    return scale;
  }
}

function isPerVolume(unit: Unit, base: string): boolean {
  return (base === "mass" || base === "amount") && !clash(unit.dimension, { [base]: 1, length: -3 });
}
