import { RunError } from "../../src/core/errors.ts";
import { NUMBER, TIME } from "../../src/expr/dimension.ts";
import type { Model } from "../../src/model/model.ts";
import { fail } from "../../src/model/settings.ts";
import { timetableOf } from "../../src/model/timetable.ts";
import { BackwardEuler } from "../../src/numerics/integrators/backward-euler.ts";
import { Integrator } from "../../src/numerics/integrators/integrator.ts";
import { OdeFailure } from "../../src/numerics/ode/system.ts";
import { Equations } from "./equations.ts";
import type { LayerSettings } from "./schema.ts";
import type { Unknown } from "./terms.ts";

const DEFAULT_TOLERANCE = 1e-3;

/** Returns the function that takes a layer's unknowns through a tick, by the method that it asks for. */
export function stepperOf(
  model: Model,
  name: string,
  settings: LayerSettings,
  unknowns: readonly Unknown[],
): (dt: number) => void {
  const { clock } = model.world;
  const equations = new Equations(model, unknowns);
  const method = methodOf(model, name, settings, equations);
  const rates = unknowns.flatMap(({ sources, carriage }) => [
    ...sources.map(({ tree }) => tree),
    ...(carriage ? [carriage.diffusivity] : []),
  ]);
  const inPieces = timetableOf(model, rates);

  return (dt) => {
    const start = clock.time;
    equations.gather(method.y);
    try {
      inPieces(start, dt, (from, span) => method.advance(from, span));
    } catch (error) {
      if (!(error instanceof OdeFailure)) throw error;
      const { component, reason, time } = error;
      const slot = equations.blocks.find(({ end }) => component < end) ?? equations.blocks[0];
      const where = slot.unknown.region.whereAndWhen("cells", component - slot.start, time);
      throw new RunError(`${slot.unknown.name} ${reason} at ${where}`, { cause: error });
    }
    equations.scatter(start + dt, method.y);
    clock.time = start;
  };
}

function methodOf(
  model: Model,
  name: string,
  { method, step, tolerance }: LayerSettings,
  equations: Equations,
): Integrator | BackwardEuler {
  const { heap, state, clock } = model.world;
  if (method === "implicit") {
    if (tolerance) fail(tolerance, 'the implicit method takes fixed steps: give it a "step" instead');
    const longest = step ? model.constant(step, TIME, { must: "positive" }) : clock.tickLength;
    if (step && longest > clock.tickLength * (1 + 1e-9))
      fail(step, `this cannot be longer than the tick, which is ${clock.tickLength}`);
    return new BackwardEuler(heap, equations, longest);
  }

  if (step) fail(step, 'the adaptive method chooses its steps: set "method: implicit", or leave this out');
  const error = tolerance ? model.constant(tolerance, NUMBER) : DEFAULT_TOLERANCE;
  if (tolerance && !(error >= 1e-10 && error <= 0.1))
    fail(tolerance, `this must lie between 1e-10 and 0.1, but it is ${error}`);
  const memory = state.keep(`layers/${name}/integrator`, new Float64Array(1 + equations.blocks.length));
  return new Integrator(heap, equations, error, memory);
}
