import { bindingsOf } from "../../../src/expr/tree.ts";
import type { Adjoint } from "../../../src/model/adjoint/adjoint.ts";
import type { Model } from "../../../src/model/model.ts";
import { timetableOf } from "../../../src/model/timetable.ts";
import { Integrator } from "../../../src/numerics/integrators/integrator.ts";
import { OdeFailure } from "../../../src/numerics/ode/system.ts";
import type { Global } from "../../globals/global.ts";
import { GlobalRates, readsOutOfSight } from "../../globals/rates.ts";
import { type Equation, settleTransport } from "../equation.ts";
import { MovingSystem } from "../moving/system.ts";
import { DISCRETISATION } from "../operators/discretisation.ts";
import { isOperator } from "../operators/operator.ts";
import { followAdaptive } from "../reverse/adaptive.ts";
import type { Method } from "./backward.ts";
import type { CoupledSystem } from "./coupled-system.ts";
import { GraphSystem } from "./graph-system.ts";
import { StencilSystem } from "./stencil-system.ts";

/** Integrates fields, and the globals that are coupled to them, as one system with error control. */
export function adaptiveMethod(
  model: Model,
  equations: readonly Equation[],
  globals: readonly Global[],
  tolerance: number,
): Method {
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
  const trees = [
    ...equations.flatMap((equation) => equation.trees),
    ...globals.map((global) => global.rate()),
  ];
  const inPieces = timetableOf(model, trees);

  const space = model.need(DISCRETISATION);
  const settleWalls =
    !space.motion && suitsStencil(equations, globals) ? undefined : space.wallValues.settler(equations);
  // Now is the time to say which parameters shape the graph.
  if (settleWalls) for (const tree of trees) space.onVoxels(tree);

  // These wait for the first tick, as what the cells ask of a field decides the layout of a state.
  let solver: { system: CoupledSystem; integrator: Integrator } | undefined;
  const makeSolver = (): NonNullable<typeof solver> => {
    const system = settleWalls
      ? new (space.motion ? MovingSystem : GraphSystem)(
          space,
          equations,
          globalRates,
          rampWidths,
          settleWalls,
        )
      : new StencilSystem(model.world, equations, globalRates, rampWidths);
    return { system, integrator: new Integrator(heap, system, tolerance, memory) };
  };

  let beginPiece: ((start: number) => void) | undefined;
  const follow = (adjoint: Adjoint): void => {
    solver ??= makeSolver();
    beginPiece = followAdaptive(adjoint, solver.system, solver.integrator, globals, tolerance);
  };

  const advance = (span: number): void => {
    solver ??= makeSolver();
    const { system, integrator } = solver;
    const start = clock.time;
    space.flowSpeeds?.refresh();
    for (const equation of equations) equation.checkDiffusivities("steady");

    system.save(integrator.y);
    try {
      inPieces(start, span, (from, length) => {
        beginPiece?.(from);
        if (system instanceof MovingSystem) system.advance(integrator, from, length);
        else integrator.advance(from, length);
      });
    } catch (error) {
      throw error instanceof OdeFailure ? system.fault(error.component, error.reason, error.time) : error;
    } finally {
      system.load(clock.haltedAt ?? start + span, integrator.y);
    }
    for (const [k, share] of system.shares.entries()) share.post(integrator.y, undershoots[k]);
  };

  const endTick = (): void => {
    if (!settleWalls) {
      settleTransport(equations);
      return;
    }
    for (const equation of equations) equation.checkDiffusivities("unsteady");
    settleWalls();
  };

  return { advance, follow, beginTick: () => solver?.system.forget(), endTick };
}

/**
 * The stencil's Jacobian knows only diffusion and what happens within a voxel. Newton's method copes with a coupling
 * that it lacks if that runs one way, but not with a loop.
 */
function suitsStencil(equations: readonly Equation[], globals: readonly Global[]): boolean {
  const fields = equations.map(({ field }) => field.binding);
  const ofFields = equations.flatMap(({ ownTrees }) => ownTrees);
  const ofGlobals = globals.map((global) => global.rate());
  const [readByFields, readByGlobals] = [bindingsOf(ofFields), bindingsOf(ofGlobals)];
  const readByDiffusion = bindingsOf(equations.map(({ diffusivity }) => diffusivity.tree));

  const isGeneral = ({ flux, velocity, flow, diffusivities, walls }: Equation): boolean =>
    Boolean(flux ?? velocity ?? flow) || diffusivities.length > 1 || walls.some((wall) => wall.isCoupled);
  const hasLoop =
    fields.some((field) => readsOutOfSight(ofFields, field) || readByDiffusion.has(field)) ||
    globals.some(({ binding }) => readsOutOfSight(ofGlobals, binding)) ||
    (globals.some(({ binding }) => readByFields.has(binding)) &&
      fields.some((field) => readByGlobals.has(field)));
  return !hasLoop && !equations.some(isGeneral) && ![...readByFields].some(isOperator);
}
