import { RunError } from "../../../src/core/errors.ts";
import type { Adjoint } from "../../../src/model/adjoint/adjoint.ts";
import { followSwitches } from "../../../src/model/adjoint/switches.ts";
import { DirectFactors, type Factors, IterativeFactors } from "../../../src/numerics/graph/factors.ts";
import { Jacobian } from "../../../src/numerics/graph/jacobian.ts";
import type { Node } from "../../../src/numerics/graph/node.ts";
import { addScaled } from "../../../src/numerics/graph/reverse-sweep.ts";
import type { Integrator } from "../../../src/numerics/integrators/integrator.ts";
import {
  ReverseSteps,
  type Stage,
  type TakenStep,
  type TransposedSystem,
} from "../../../src/numerics/integrators/reverse-steps.ts";
import { vectors } from "../../../src/numerics/ode/system.ts";
import type { Global } from "../../globals/global.ts";
import { variableOf } from "../../globals/reverse.ts";
import type { Equation } from "../equation.ts";
import type { CoupledSystem } from "../methods/coupled-system.ts";
import { rateOf } from "../methods/graph-rates.ts";
import { directCost, STEP_SLACK } from "../methods/graph-system.ts";
import { DISCRETISATION } from "../operators/discretisation.ts";
import { refreshWalls } from "../wall.ts";
import { hasGivenTransport, ownerOf, ReverseRates } from "./rates.ts";

/** The transposed equations of an implicit stage are solved to this share of the tolerance. */
const SHARE_OF_TOLERANCE = 0.01;
/** After so many iterations the factors are renewed, and after so many they have failed. */
const [PATIENCE, MOST_ITERATIONS] = [5, 60];
/** By how much one solve by iteration lowers the residual. */
const REDUCTION = 1e-4;

/** Puts the integrator's steps on the tape. Returns what to call at the start of each piece of time. */
export function followAdaptive(
  adjoint: Adjoint,
  system: CoupledSystem,
  integrator: Integrator,
  globals: readonly Global[],
  tolerance: number,
): ((start: number) => void) | undefined {
  const { tape } = adjoint;
  const equations = system.shares.map(({ equation }) => equation);
  for (const equation of equations) adjoint.requireSmooth(ownerOf([equation]), equation.ownTrees, true);
  for (const { name, rate } of globals) adjoint.requireSmooth(`the rate of ${name}`, [rate()], true);

  const transposed = new TransposedFields(adjoint, system, equations, globals, tolerance);
  const steps = new ReverseSteps(transposed);
  const carried = new Float64Array(transposed.size);
  const keep = (y: Float64Array): Float64Array => tape.keep(y.subarray(0, transposed.size));

  let stages: Stage[] = [];
  let repairs: TakenStep["repairs"][number][] = [];
  integrator.report({
    beginAttempt(): void {
      [stages, repairs] = [[], []];
    },
    noteStage: (t, y) => void stages.push({ t, y: keep(y), isRaised: system.wasRaised }),
    noteRepair: (block, next) =>
      void repairs.push({ block, values: tape.keep(next.subarray(block.start, block.end)) }),
    accept({ t, h, y }, method): void {
      const step = { method, h, stages: [{ t, y: keep(y) }, ...stages], repairs };
      tape.record(() => {
        transposed.beginStep(carried);
        steps.reverse(step, carried);
        transposed.endStep(carried);
      });
    },
  });

  const trees = [...equations.flatMap(({ ownTrees }) => ownTrees), ...globals.map((global) => global.rate())];
  const variables = [...equations.map(({ field }) => field), ...globals.map(variableOf)];
  return followSwitches(adjoint, trees, variables, () => transposed.rateNodes());
}

/** The reverse of a coupled system's rates. Within a step, its own variables' cotangents travel in vectors. */
class TransposedFields implements TransposedSystem {
  readonly size: number;

  private readonly ofGlobals: readonly Node[];
  private readonly rates: ReverseRates;
  private readonly cotangents: readonly Float64Array[];
  private readonly byStencil: readonly Equation[];
  private readonly work: Float64Array[];
  private stage!: Stage;
  /** Made for the first implicit step. They stand for the step `dt`, or for none if that is 0. */
  private implicit?: { jacobian: Jacobian; factors: Factors; evaluate(): void };
  private dt = 0;

  constructor(
    private readonly adjoint: Adjoint,
    private readonly system: CoupledSystem,
    private readonly equations: readonly Equation[],
    private readonly globals: readonly Global[],
    private readonly tolerance: number,
  ) {
    this.size = system.blocks[system.blocks.length - 1].end;
    this.ofGlobals = globals.map((global) => global.rates?.() ?? adjoint.nodeOf(global.rate()));
    this.rates = new ReverseRates(adjoint, equations, "all", this.ofGlobals);
    this.cotangents = [...equations.map(({ field }) => field), ...globals].map(
      ({ binding }) => adjoint.cotangentOf(binding) as Float64Array,
    );
    this.byStencil = equations.filter((equation) => hasGivenTransport(adjoint, equation));
    this.work = vectors(3, this.size);
    // A gradient must not depend on the factors that an earlier one left.
    adjoint.model.world.state.onRestore(() => {
      this.dt = 0;
    });
  }

  rateNodes(): Node[] {
    const space = this.adjoint.model.need(DISCRETISATION);
    return [...this.equations.map((equation) => rateOf(space, equation)), ...this.ofGlobals];
  }

  beginStep(carried: Float64Array): void {
    this.withdraw(carried.fill(0));
    for (const { diffusivity, walls } of this.byStencil) {
      diffusivity.refresh();
      refreshWalls(walls);
    }
  }

  endStep(carried: Float64Array): void {
    for (const [k, part] of this.partsOf(carried).entries()) this.cotangents[k].set(part);
  }

  linearise(stage: Stage): void {
    this.stage = stage;
    this.system.load(stage.t, stage.y);
    if (stage.isRaised) this.system.raise();
    this.rates.linearise();
  }

  pull(w: Float64Array, factor: number, out: Float64Array): void {
    const { y, isRaised } = this.stage;
    this.rates.pull(this.partsOf(w), factor);
    for (let k = 0; isRaised && k < this.equations.length; k++) {
      const { start } = this.system.blocks[k];
      this.cotangents[k].set(this.cotangents[k].map((slope, i) => (y[start + i] < 0 ? 0 : slope)));
    }
    this.withdraw(out);
  }

  /** By defect correction, so that the factors need only be roughly right. */
  solve(dt: number, w: Float64Array, out: Float64Array): void {
    const [residual, change, scales] = this.work;
    this.fillScales(scales);
    residual.set(w);
    out.fill(0);
    if (Math.abs(dt - this.dt) > STEP_SLACK * this.dt) this.factorise(dt);

    for (let iteration = 1; iteration <= MOST_ITERATIONS; iteration++) {
      this.solveRoughly(residual, scales, change);
      addScaled(out, 1, change);
      const [moved, reached] = [magnitude(change, scales), magnitude(out, scales)];
      if (!(moved > SHARE_OF_TOLERANCE * this.tolerance * reached)) return;

      addScaled(residual, -1, change);
      this.pull(change, dt, residual);
      if (iteration === PATIENCE) this.factorise(dt);
    }
    throw new RunError(
      `the reverse of ${ownerOf(this.equations)} could not be solved at t = ${this.stage.t}`,
    );
  }

  private factorise(dt: number): void {
    if (!this.implicit) {
      const { model } = this.adjoint;
      const space = model.need(DISCRETISATION);
      const rates = this.rateNodes();
      const variables = [...this.equations.map(({ field }) => field), ...this.globals];
      const jacobian = new Jacobian(
        variables.map(({ binding }) => space.variable(binding) as Node),
        rates,
      );
      const factors =
        directCost(jacobian, space.grid) === undefined
          ? new IterativeFactors(model.world.heap, jacobian, true)
          : new DirectFactors(model.world.heap, jacobian, space.grid, true);
      this.implicit = { jacobian, factors, evaluate: space.evaluator.plan(rates) };
    }
    this.implicit.evaluate();
    this.implicit.jacobian.update();
    this.implicit.factors.factorise(this.size, dt);
    this.dt = dt;
  }

  private solveRoughly(residual: Float64Array, scales: Float64Array, out: Float64Array): void {
    const { factors } = this.implicit as NonNullable<TransposedFields["implicit"]>;
    factors.x.fill(0, this.size).set(residual);
    let largest = 0;
    for (let i = 0; i < this.size; i++) largest = Math.max(largest, Math.abs(scales[i] * residual[i]));
    if (largest > 0) factors.solve(scales, REDUCTION * largest);
    out.set(factors.x.subarray(0, this.size));
  }

  /** A cotangent times the size of its quantity is in the cost's unit, so blocks can be compared. */
  private fillScales(scales: Float64Array): void {
    const { y } = this.stage;
    for (const { start, end } of this.system.blocks) {
      let largest = 0;
      for (let i = start; i < end; i++) largest = Math.max(largest, Math.abs(y[i]));
      scales.fill(largest || 1, start, end);
    }
  }

  private partsOf(vector: Float64Array): Float64Array[] {
    return this.system.blocks.map(({ start, end }) => vector.subarray(start, end));
  }

  /** Moves the variables' cotangents into a vector. */
  private withdraw(out: Float64Array): void {
    for (const [k, part] of this.partsOf(out).entries()) {
      addScaled(part, 1, this.cotangents[k]);
      this.cotangents[k].fill(0);
    }
  }
}

function magnitude(values: Float64Array, scales: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += Math.abs(scales[i] * values[i]);
  return sum;
}
