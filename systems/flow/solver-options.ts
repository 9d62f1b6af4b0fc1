import { NUMBER, SPEED, TIME } from "../../src/expr/dimension.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, fail } from "../../src/model/settings.ts";
import type { FlowOptions } from "../../src/numerics/flow/options.ts";
import { DENSITY, FORCE_PER_VOLUME, VISCOSITY } from "./dimensions.ts";
import { type Inputs, SHEAR_RATE } from "./inputs.ts";
import type { FlowSettings } from "./schema.ts";
import type { FlowSpace } from "./space.ts";

/** The scheme is unstable at about this Courant number. */
const MAX_COURANT = 0.8;

/** The fluid and its space, as the solver takes them. */
export function solverOptions(
  model: Model,
  { mesh, lumen, surface }: FlowSpace,
  inputs: Inputs,
  settings: FlowSettings,
): FlowOptions {
  const { viscosity, density, force, sliding, step } = settings;
  const positive = (written: Expression, dimension = NUMBER): number =>
    model.constant(written, dimension, { must: "positive" });
  const stokes = settings.equations === "stokes";
  if (!density && !(stokes && settings.steady))
    fail(settings, 'this flow has inertia, so it needs a "density"', "key");
  if (sliding && !lumen)
    fail(sliding, 'there is no "lumen" or obstacle to slide; give a side\'s wall a "speed" instead');
  const courant = settings.courant && positive(settings.courant);
  if (courant && courant > MAX_COURANT)
    fail([settings, "courant"], `the flow is unstable above ${MAX_COURANT}, but this is ${courant}`);

  const uniform = model.isConstant(inputs.formula(viscosity, VISCOSITY, SHEAR_RATE));
  const wall = sliding?.map((component) => inputs.varying(component, SPEED));
  const bodyForce = force?.map((component) => inputs.varying(component, FORCE_PER_VOLUME));
  return {
    mesh,
    surface,
    distance: lumen && ((x, y) => lumen.distance(x, y, 0)),
    wallVelocity: wall && ((x, y, t) => [wall[0](x, y, t), wall[1](x, y, t)]),
    density: density ? positive(density, DENSITY) : 0,
    viscosity: uniform
      ? model.constant(viscosity, VISCOSITY, { must: "positive", timing: "live" })
      : inputs.viscosityLaw(viscosity, VISCOSITY),
    stokes,
    bodyForce: bodyForce && [bodyForce[0], bodyForce[1]],
    courant,
    maxStep: step && positive(step, TIME),
  };
}

export function refuseIdleSettings(settings: FlowSettings): void {
  const { steady, beat } = settings;
  const key = (["initial", "step", "courant", "beat"] as const).find((name) => settings[name] !== undefined);
  if (steady && key) fail([settings, key], "this has no effect on a steady flow", "key");
  const pace = (["solve_interval", "solve_change"] as const).find((name) => settings[name] !== undefined);
  if (pace && !steady && !beat?.repeat)
    fail([settings, pace], "this has no effect on an unsteady flow", "key");
  if (settings.courant && settings.equations === "stokes" && !settings.surface)
    fail(settings.courant, "this has no effect on Stokes flow");
}
