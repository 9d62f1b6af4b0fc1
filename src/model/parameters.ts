import { InputError, unknownName } from "../core/errors.ts";
import { uniformBinding } from "../expr/binding.ts";
import { clash, describe } from "../expr/dimension.ts";
import type { Scope } from "../expr/scope.ts";
import { type Binding, bindingsOf, type Tree } from "../expr/tree.ts";
import { dimensionOf, parseQuantity, type Quantity, rescale, type Unit } from "../expr/unit.ts";
import type { WorkingUnits } from "../expr/working-units.ts";
import type { CoreSettings } from "./loading/schema.ts";
import { blame, fail } from "./settings.ts";

/**
 * When an expression is read: all through the run, only to make the starting state, or once to fix the model's
 * structure (a grid size, a step). An "unread" one is only checked.
 */
export type Timing = "live" | "start" | "fixed" | "unread";

export interface ParameterInfo {
  name: string;
  /** In the declared unit, as is the range. */
  value: number;
  unit: string;
  range?: [number, number];
  /** As written. */
  distribution?: string;
  about?: string;
  /** Whether a new value acts on a running model, needs a new run, or does nothing in this variant. */
  effect: "live" | "restart" | "none";
}

interface Parameter {
  name: string;
  index: number;
  unit?: Unit;
  range?: [number, number];
  distribution?: string;
  about?: string;
  timings: Set<Timing>;
  wasEvaluated: boolean;
}

/** Compiled code reads parameters at run time, so a new value needs no new compilation. */
export class Parameters {
  /** In the declared units, then in working units. */
  readonly values: Float64Array;

  private readonly byBinding = new Map<Binding, Parameter>();
  private readonly byName = new Map<string, Parameter>();
  private readonly count: number;

  constructor(
    settings: CoreSettings["parameters"] = {},
    private readonly units: WorkingUnits,
    scope: Scope,
  ) {
    this.count = Object.keys(settings).length;
    const values = new Float64Array(2 * this.count);
    this.values = values;
    for (const [index, [name, given]] of Object.entries(settings).entries()) {
      const entry = typeof given === "object" ? given : { value: given };
      const { value, unit } = blame(entry === given ? [entry, "value"] : [settings, name], () =>
        parseQuantity(entry.value),
      );
      const range = entry.range?.map((end, k) => blame([entry, "range", k], () => valueIn(end, unit)));
      if (range && !(range[0] < range[1]))
        fail([entry, "range"], `a range goes from low to high, but this is ${range.join(" to ")}`);
      const parameter: Parameter = {
        name,
        index,
        unit,
        range: range as [number, number],
        distribution: entry.distribution,
        about: entry.about,
        timings: new Set(),
        wasEvaluated: false,
      };
      const working = this.count + index;
      const binding = uniformBinding(name, dimensionOf(unit), () => {
        parameter.wasEvaluated = true;
        return values[working];
      });
      blame([settings, name], () => scope.define(name, "a parameter", binding), "key");
      this.byBinding.set(binding, parameter);
      this.byName.set(name, parameter);
      this.store(parameter, value);
    }
  }

  has(binding: Binding): boolean {
    return this.byBinding.has(binding);
  }

  noteUse(tree: Tree, timing: Timing): void {
    if (timing === "unread") return;
    for (const binding of bindingsOf([tree])) this.byBinding.get(binding)?.timings.add(timing);
  }

  list(): ParameterInfo[] {
    return [...this.byBinding.values()].map((parameter) => {
      const { name, index, unit, range, distribution, about } = parameter;
      return {
        name,
        value: this.values[index],
        unit: unit?.text ?? "",
        range,
        ...(distribution !== undefined && { distribution }),
        about,
        effect: effectOf(parameter),
      };
    });
  }

  /** Those whose values may have gone into something by now. Right after building, that is the model's structure. */
  consumed(): string[] {
    const all = [...this.byName.values()];
    return all
      .filter(({ timings, wasEvaluated }) => wasEvaluated || timings.has("fixed"))
      .map(({ name }) => name);
  }

  /** For a look at the values that leaves nothing behind, and so does not count as consuming them. */
  peek<T>(look: () => T): T {
    const untouched = [...this.byName.values()].filter(({ wasEvaluated }) => !wasEvaluated);
    const seen = look();
    for (const parameter of untouched) parameter.wasEvaluated = false;
    return seen;
  }

  /** What expressions read, whether it fixes the model's structure, and the working units in one of its own. */
  describe(name: string): { binding: Binding; isFixed: boolean; scale: number } {
    const parameter = this.named(name);
    const [binding] = [...this.byBinding.keys()].slice(parameter.index);
    const scale = this.units.convert({ value: 1, unit: parameter.unit });
    return { binding, isFixed: parameter.timings.has("fixed"), scale };
  }

  isReadAtStart(binding: Binding): boolean {
    return this.byBinding.get(binding)?.timings.has("start") ?? false;
  }

  /** Evaluates something with a parameter moved by an amount in working units. */
  shifted<T>(binding: Binding, shift: number, evaluate: () => T): T {
    const working = this.count + (this.byBinding.get(binding) as Parameter).index;
    const value = this.values[working];
    this.values[working] += shift;
    try {
      return evaluate();
    } finally {
      this.values[working] = value;
    }
  }

  /** Checks a change to a running model, and returns the action that makes it. */
  prepareChange(name: string, given: number | string, mayBeIdle = false): () => void {
    const parameter = this.named(name);
    const effect = effectOf(parameter);
    if (effect !== "none" || !mayBeIdle) requireSteerable(name, [{ name, effect }]);
    const value = valueIn(given, parameter.unit);
    return () => this.store(parameter, value);
  }

  /** New values, whatever reads them. */
  assign(values: Readonly<Record<string, number | string>>): void {
    for (const [name, given] of Object.entries(values)) {
      const parameter = this.named(name);
      this.store(parameter, valueIn(given, parameter.unit));
    }
  }

  private named(name: string): Parameter {
    const parameter = this.byName.get(name);
    if (!parameter) throw new InputError(unknownName("parameter", name, this.byName.keys()));
    return parameter;
  }

  private store({ index, unit }: Parameter, value: number): void {
    this.values[index] = value;
    this.values[this.count + index] = this.units.convert({ value, unit });
  }
}

/** Refuses a change to a running model that could not act. */
export function requireSteerable(
  name: string,
  parameters: readonly Pick<ParameterInfo, "name" | "effect">[],
): void {
  const names = parameters.map((parameter) => parameter.name);
  const effect = parameters[names.indexOf(name)]?.effect;
  if (!effect) throw new InputError(unknownName("parameter", name, names));
  if (effect === "none") throw new InputError(`nothing in this model reads "${name}"`);
  if (effect === "restart")
    throw new InputError(
      `"${name}" shapes the model or its starting state, so it cannot change during a run`,
    );
}

function effectOf({ timings }: Parameter): ParameterInfo["effect"] {
  if (timings.size === 0) return "none";
  return timings.has("live") && !timings.has("fixed") ? "live" : "restart";
}

/** A quantity as a number in `unit`, which a bare number already is. */
function valueIn(given: number | string, unit: Unit | undefined): number {
  if (typeof given === "number" && Number.isFinite(given)) return given === 0 ? 0 : given;
  return inUnit(parseQuantity(given), unit, given);
}

/** `given` is how the quantity was written. */
export function inUnit(quantity: Quantity, unit: Unit | undefined, given: number | string): number {
  if (!quantity.unit) return quantity.value;
  if (!unit) throw new InputError(`"${given}" has a unit, but the parameter was declared without one`);
  if (clash(quantity.unit.dimension, unit.dimension)) {
    const kinds = `${describe(quantity.unit.dimension)} to ${describe(unit.dimension)}`;
    throw new InputError(
      `the unit ${quantity.unit.text} does not convert to the parameter's ${unit.text} (${kinds})`,
    );
  }
  return rescale(quantity.value, quantity.unit, unit);
}

/** A new value for a parameter, written in the unit of its declaration. */
export function inDeclaredUnit(given: number | string, declared: number | string): number | string {
  const { unit } = parseQuantity(declared);
  const value = valueIn(given, unit);
  return unit ? `${value} ${unit.text.replace(/^1\//, "/")}` : value;
}
