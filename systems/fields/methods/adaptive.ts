import type { Model } from "../../../src/model/model.ts";
import { timetableOf } from "../../../src/model/timetable.ts";
import { Integrator } from "../../../src/numerics/integrators/integrator.ts";
import { OdeFailure } from "../../../src/numerics/ode/system.ts";
import type { Global } from "../../globals/global.ts";
import { GlobalRates } from "../../globals/rates.ts";
import type { Equation } from "../equation.ts";
import type { Advance } from "./backward.ts";
import { CoupledSystem } from "./coupled-system.ts";

/** Integrates fields, and the globals that are coupled to them, as one system with error control. */
export function adaptiveMethod(
  model: Model,
  equations: readonly Equation[],
  globals: readonly Global[],
  tolerance: number,
): Advance {
  const { clock, heap, state } = model.world;
  const memory = new Float64Array(1 + equations.length + globals.length);
  state.keep(`solvers/fields/${equations[0].field.name}`, memory);
  const rampWidths = state.keep(
    `solvers/ramps/${equations[0].field.name}`,
    new Float64Array(equations.length),
  );
  const undershoots = equations.map(({ field }) => field.entry("undershoot"));
  const globalRates = new GlobalRates(globals);
  for (const global of globals) global.isAdopted = true;
  const inPieces = timetableOf(model, [
    ...equations.flatMap(({ trees }) => trees),
    ...globals.map((global) => global.rate()),
  ]);

  // These wait for the first tick, as what the cells ask of a field decides the layout of a state.
  let system: CoupledSystem | undefined;
  let integrator: Integrator | undefined;
  return (span) => {
    system ??= new CoupledSystem(clock, equations, globalRates, rampWidths);
    integrator ??= new Integrator(heap, system, tolerance, memory);
    const start = clock.time;
    for (const { diffusivity } of equations) if (diffusivity.isSteady) diffusivity.refresh();
    system.save(integrator.y);
    try {
      inPieces(start, span, integrator.advance.bind(integrator));
    } catch (error) {
      throw error instanceof OdeFailure ? system.fault(error.component, error.reason, error.time) : error;
    } finally {
      system.load(start + span, integrator.y);
    }
    for (const [k, unknown] of system.unknowns.entries()) unknown.post(integrator.y, undershoots[k]);
  };
}
