import { pointText, RunError } from "../../../src/core/errors.ts";
import type { Prepare, SiteValues } from "../../../src/expr/compile.ts";
import {
  type Dimension,
  LENGTH,
  PRESSURE,
  product,
  quotient,
  SPEED,
  TIME,
} from "../../../src/expr/dimension.ts";
import { number } from "../../../src/expr/tree.ts";
import type { Model } from "../../../src/model/model.ts";
import { placeText } from "../../../src/model/settings.ts";
import type { WallCurve } from "../../../src/numerics/flow/moving/curve.ts";
import type { WallLaw, WallTerms } from "../../../src/numerics/flow/moving/law.ts";
import type { StringSettings } from "../schema.ts";
import type { WallValues } from "../values.ts";

const DAMPING = quotient(PRESSURE, SPEED);
const TENSION = product(PRESSURE, LENGTH);

/** In the order in which they are compiled. All but the load must be zero or more. */
const COEFFICIENTS: readonly (readonly [Exclude<keyof StringSettings, "ends">, Dimension])[] = [
  ["load", PRESSURE],
  ["stiffness", quotient(PRESSURE, LENGTH)],
  ["tension", TENSION],
  ["mass", product(DAMPING, TIME)],
  ["damping", DAMPING],
  ["viscosity", product(TENSION, TIME)],
];

/** The share of a node's resting height over which the tangent stiffness is differenced. */
const NUDGE = 1e-7;

/**
 * A thin viscoelastic wall, whose coefficients may depend on its displacement eta:
 *
 *     mass eta_tt + damping eta_t - viscosity eta_t'' + stiffness eta - tension eta'' = the fluid's load + load
 */
export class StringLaw implements WallLaw {
  readonly clamped: boolean;
  private readonly prepare: Prepare<SiteValues>;
  private readonly trial = new Float64Array(1);
  private readonly found = new Float64Array(COEFFICIENTS.length);

  constructor(
    model: Model,
    private readonly curve: WallCurve,
    values: WallValues,
    private readonly settings: StringSettings,
  ) {
    const { scope } = model.needDomain(settings);
    const trees = COEFFICIENTS.map(([key, dimension]) =>
      settings[key] ? model.formula(settings[key], scope, dimension) : number(0),
    );
    this.clamped = settings.ends !== "free";
    this.prepare = values.compile(settings, trees);
    values.watch(trees);
  }

  respond(displacement: Float64Array, _dt: number, terms: WallTerms): void {
    const { curve, trial, found } = this;
    const evaluate = this.prepare();
    const forceAt = (node: number, eta: number): number => {
      trial[0] = eta;
      evaluate(node, trial, found);
      return found[1] * eta - found[0];
    };

    for (let node = 0; node < curve.nodes; node++) {
      const nudge = NUDGE * curve.rest[node];
      const further = forceAt(node, displacement[node] + nudge);
      terms.force[node] = forceAt(node, displacement[node]);
      this.requireSound(node);

      terms.stiffness[node] = (further - terms.force[node]) / nudge;
      terms.tension[node] = found[2];
      terms.mass[node] = found[3];
      terms.damping[node] = found[4];
      terms.viscosity[node] = found[5];
    }
  }

  private requireSound(node: number): void {
    const { found } = this;
    const faulty = found.findIndex((value, k) => !Number.isFinite(value) || (k > 0 && value < 0));
    if (faulty < 0) return;
    throw new RunError(
      `${placeText([this.settings, COEFFICIENTS[faulty][0]])}: this must be finite` +
        `${faulty > 0 ? " and zero or more" : ""}, but it is ${found[faulty]} at ${pointText(...this.curve.position(node, 0))}`,
    );
  }
}
