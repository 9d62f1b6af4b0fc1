import { brief } from "../../src/core/errors.ts";
import { type Dimension, LENGTH, NUMBER, PRESSURE, power, quotient, TIME } from "../../src/expr/dimension.ts";
import { type Expression, fail, type Place } from "../../src/model/settings.ts";
import { ogden, polynomial, stVenantKirchhoff } from "../../src/numerics/solid/laws.ts";
import type { MaterialKind } from "../../src/numerics/solid/material.ts";
import { LAW_NAMES, type MaterialSettings, type ModuliSettings } from "./schema.ts";

/** A number that follows from the values of a material's expressions at one point. */
type Derived = (given: Float64Array) => number;

const RULES = {
  finite: () => true,
  positive: (value) => value > 0,
  "zero or more": (value) => value >= 0,
  "other than zero": (value) => value !== 0,
  "above -1 and below 0.5": (value) => value > -1 && value < 0.5,
} satisfies Record<string, (value: number) => boolean>;
type Rule = keyof typeof RULES;

interface Demand {
  place: Place;
  subject: string;
  value: Derived;
  rule: Rule;
}

const COMPLIANCE = quotient(NUMBER, PRESSURE);

/** How the expressions of a material become the constants that the solver takes. */
export class Recipe {
  readonly kind: MaterialKind;
  readonly inputs: { written: Expression; dimension: Dimension }[] = [];
  private readonly demands: Demand[] = [];
  private readonly constants: Derived[];

  constructor(settings: MaterialSettings) {
    const { branches = [], damage } = settings;
    if (LAW_NAMES.filter((name) => settings[name]).length !== 1)
      fail(settings, `a material has one of ${LAW_NAMES.join(", ")}`, "key");
    if (settings.linear && branches.length > 0)
      fail(branches, 'branches are for large deformations: use "neo_hookean" in place of "linear"', "key");

    const [law, spring] = this.readSpring(settings);
    const viscous = branches.flatMap((branch) => [
      ...this.readOgden(branch, "zero or more"),
      this.input(branch.time, TIME, "positive"),
    ]);
    this.constants = [...spring, ...viscous, ...(damage ? this.readDamage(damage) : [])];
    const damageKind = damage?.gradient ? "gradient" : "local";
    this.kind = {
      law,
      springConstants: spring.length,
      branches: branches.length,
      damage: damage ? damageKind : "none",
    };
  }

  /** Writes a point's constants from the values of `inputs`. If they are not allowed, it says where and why. */
  convert(given: Float64Array, out: Float64Array, at: number): [Place, string] | undefined {
    for (const { place, subject, value, rule } of this.demands) {
      const found = value(given);
      if (!Number.isFinite(found) || !RULES[rule](found))
        return [place, `${subject} must be ${rule}, but it is ${brief(found)}`];
    }
    for (let k = 0; k < this.constants.length; k++) out[at + k] = this.constants[k](given);
    return undefined;
  }

  private input(written: Expression, dimension: Dimension, rule: Rule = "finite"): Derived {
    const index = this.inputs.push({ written, dimension }) - 1;
    return this.demand(written, "this", (given) => given[index], rule);
  }

  private demand(place: Place, subject: string, value: Derived, rule: Rule): Derived {
    this.demands.push({ place, subject, value, rule });
    return value;
  }

  private readSpring(settings: MaterialSettings): [MaterialKind["law"], Derived[]] {
    if (settings.linear) return ["linear", this.readModuli(settings.linear)];
    if (settings.st_venant_kirchhoff)
      return [stVenantKirchhoff, this.readModuli(settings.st_venant_kirchhoff)];
    if (settings.neo_hookean) {
      const [bulk, shear] = this.readModuli(settings.neo_hookean);
      return [polynomial, [bulk, (given) => shear(given) / 2]];
    }
    if (settings.polynomial) {
      const terms = settings.polynomial.c.map((c, k) =>
        this.input(c, PRESSURE, k === 0 ? "positive" : "finite"),
      );
      return [polynomial, [this.readBulk(settings.polynomial, (given) => 2 * terms[0](given)), ...terms]];
    }
    return [ogden, this.readOgden(settings.ogden as NonNullable<typeof settings.ogden>, "positive")];
  }

  /** K, and each term's mu and alpha. */
  private readOgden(settings: NonNullable<MaterialSettings["ogden"]>, rule: Rule): Derived[] {
    const [mus, alphas] = [[settings.mu].flat(), [settings.alpha].flat()];
    if (mus.length !== alphas.length)
      fail(
        settings.alpha,
        `each term has a mu and an alpha, but there are ${mus.length} and ${alphas.length}`,
      );
    const terms = mus.map((mu, k) => [
      this.input(mu, PRESSURE),
      this.input(alphas[k], NUMBER, "other than zero"),
    ]);
    const shear: Derived = (given) =>
      terms.reduce((sum, [mu, alpha]) => sum + (mu(given) * alpha(given)) / 2, 0);
    this.demand(settings.mu, "the shear modulus, mu alpha / 2,", shear, rule);
    return [this.readBulk(settings, shear, rule), ...terms.flat()];
  }

  private readBulk(settings: ModuliSettings, shear: Derived, rule: Rule = "positive"): Derived {
    if (settings.bulk && !settings.poisson) return this.input(settings.bulk, PRESSURE, rule);
    if (settings.bulk || !settings.poisson) fail(settings, 'give either "bulk" or "poisson"', "key");
    const nu = this.readPoisson(settings.poisson);
    return (given) => (2 * shear(given) * (1 + nu(given))) / (3 * (1 - 2 * nu(given)));
  }

  private readPoisson(written: Expression): Derived {
    return this.input(written, NUMBER, "above -1 and below 0.5");
  }

  /** K and G, from any two elastic constants. */
  private readModuli(settings: ModuliSettings): [bulk: Derived, shear: Derived] {
    if (Object.keys(settings).length !== 2)
      fail(settings, "give two of young, poisson, shear and bulk", "key");
    const [young, shear, bulk] = [settings.young, settings.shear, settings.bulk].map(
      (written) => written && this.input(written, PRESSURE, "positive"),
    );
    const nu = settings.poisson && this.readPoisson(settings.poisson);

    const moduliAt = (given: Float64Array): [number, number] => {
      const [e = 0, g = 0, k = 0, v = 0] = [young, shear, bulk, nu].map((value) => value?.(given));
      if (!nu) return [k || (e * g) / (9 * g - 3 * e), g || (3 * k * e) / (9 * k - e)];
      const modulus = e || 2 * g * (1 + v) || 3 * k * (1 - 2 * v);
      return [modulus / (3 * (1 - 2 * v)), modulus / (2 * (1 + v))];
    };
    return [
      this.demand(settings, "the bulk modulus that follows", (given) => moduliAt(given)[0], "positive"),
      this.demand(settings, "the shear modulus that follows", (given) => moduliAt(given)[1], "positive"),
    ];
  }

  private readDamage(settings: NonNullable<MaterialSettings["damage"]>): Derived[] {
    const { threshold, rate, gradient, penalty } = settings;
    const local = [
      this.input(threshold, PRESSURE, "zero or more"),
      this.input(rate, COMPLIANCE, "zero or more"),
    ];
    if (!gradient && !penalty) return local;
    if (!gradient || !penalty) fail(settings, 'smoothed damage needs both "gradient" and "penalty"', "key");
    return [
      ...local,
      this.input(gradient, quotient(power(LENGTH, 2), PRESSURE), "positive"),
      this.input(penalty, COMPLIANCE, "positive"),
    ];
  }
}
