import { bindingsOf, type Tree } from "../../../src/expr/tree.ts";
import { collect } from "../../../src/numerics/graph/evaluator.ts";
import {
  DirectFactors,
  directWork,
  type Factors,
  IterativeFactors,
} from "../../../src/numerics/graph/factors.ts";
import { Jacobian } from "../../../src/numerics/graph/jacobian.ts";
import { ancestry, type Node } from "../../../src/numerics/graph/node.ts";
import { spectralRadius } from "../../../src/numerics/graph/spectral-radius.ts";
import type { Grid } from "../../../src/numerics/grid.ts";
import type { StageSolver } from "../../../src/numerics/integrators/system.ts";
import { areFinite } from "../../../src/numerics/vectors.ts";
import type { GlobalRates } from "../../globals/rates.ts";
import type { Equation } from "../equation.ts";
import type { Discretisation } from "../operators/discretisation.ts";
import { CoupledSystem, iterativeCost } from "./coupled-system.ts";
import { ratesOf } from "./graph-rates.ts";

/** Explicit steps go by the spectral radius of a Jacobian that is at most this many steps old. */
const OLDEST = 20;
/** Factors serve for any step within this share of their own. */
export const STEP_SLACK = 0.2;

/** Multiplications in an evaluation of the rates, for each entry of the Jacobian. */
const EVALUATION_WORK = 3;
/** What a step of fourth order takes: evaluations, solves, and a share of a factorisation, which runs three times as fast. */
const [EVALUATIONS, SOLVES, FACTORISATIONS] = [14, 15, 0.1];
/** It goes about this many times as far as a step of second order. */
const REACH = 4;
/** Only a step that is not stiff at all takes fewer evaluations than this. */
const LEAST_COST = 2;
/** Beyond these, iterate: multiplications in a factorisation, and evaluations in a step. */
const [MOST_WORK, MOST_COST] = [1e10, 300];

/** What a step costs with full factors, in evaluations; nothing if they are too dear. */
export function directCost(jacobian: Jacobian, grid: Grid): number | undefined {
  const work = directWork(jacobian, grid);
  const solving = SOLVES * work.solve + FACTORISATIONS * work.factorise;
  const cost = (EVALUATIONS + solving / (EVALUATION_WORK * jacobian.values.length)) / REACH;
  return work.factorise < MOST_WORK && cost < MOST_COST ? cost : undefined;
}

/** Any equations. The rates, and the sparse Jacobian with all that feeds back from afar, come from one graph. */
export class GraphSystem extends CoupledSystem {
  readonly stageSolver: StageSolver;

  private readonly outputs: readonly Node[];
  private readonly plan: () => void;
  private readonly jacobian: Jacobian;
  private factors?: Factors;
  private radius = 0;
  /** The step for which the factors stand, or 0. */
  private dt = 0;

  /** The latest accepted state, and how many have been accepted since the Jacobian was taken. */
  private accepted?: { t: number; y: Float64Array };
  private age = Infinity;
  private isDue = true;

  /** `settleWalls` leaves the values on the walls where `at` finds them. */
  constructor(
    protected readonly space: Discretisation,
    equations: readonly Equation[],
    globalRates: GlobalRates,
    rampWidths: Float64Array,
    settleWalls: () => void,
  ) {
    super(space.model.world.clock, equations, globalRates, rampWidths);
    const { graph, grid, evaluator } = space;
    const { globals } = globalRates;

    const ofFields = this.shares.map((share) => ratesOf(space, share));
    this.outputs = [
      ...ofFields.map(({ rate }) => rate),
      ...globals.map(
        (global) => global.rates?.() ?? graph.sum(1, [{ tree: space.onVoxels(global.rate()), sites: 1 }]),
      ),
      ...ofFields.flatMap(({ tallies }) => tallies),
    ];
    const bindings = [...equations.map(({ field }) => field), ...globals].map(({ binding }) => binding);
    this.jacobian = new Jacobian(
      bindings.map((binding) => space.variable(binding) as Node),
      this.outputs,
    );

    const evaluate = evaluator.plan(this.outputs);
    const left = bindingsOf(
      ancestry(this.outputs).flatMap(({ parts }) => parts.map(({ tree }): Tree => tree)),
    );
    const mayReadWalls = equations.some(
      ({ field }) => field.boundary.openings.length > 0 && left.has(field.binding),
    );
    this.plan = () => {
      if (mayReadWalls) settleWalls();
      evaluate();
    };

    const direct = directCost(this.jacobian, grid);
    // The slivers round the centre of a moving edge are stiff, yet accurate explicit steps stay too short to seem dear.
    const cost = direct !== undefined && space.domain.edge ? LEAST_COST : direct;
    this.stageSolver = {
      isDirect: cost !== undefined,
      cost: (h) => cost ?? iterativeCost(grid.shape, h * this.radius),
      prepare: (dt) => this.prepare(dt),
      solve: (b, out, weights, tolerance) => this.solve(b, out, weights, tolerance),
    };
  }

  override forget(): void {
    this.age = Infinity;
    this.isDue = true;
  }

  override linearise(t: number, y: Float64Array, out: Float64Array): void {
    super.linearise(t, y, out);
    this.accepted = { t, y };
    this.age++;
    if (this.isDue || (this.dt === 0 && this.age >= OLDEST)) this.takeJacobian();
  }

  spectralRadius(): number {
    return this.radius;
  }

  renew(): boolean {
    if (this.age === 0 || !this.accepted) return false;
    this.load(this.accepted.t, this.accepted.y);
    this.plan();
    this.takeJacobian();
    return true;
  }

  protected evaluate(_: Float64Array, out: Float64Array): boolean {
    this.plan();
    collect(this.outputs, out);
    return areFinite(out);
  }

  protected checkTransport(): void {
    for (const equation of this.equations) equation.checkDiffusivities("unsteady");
  }

  private takeJacobian(): void {
    this.jacobian.update();
    this.radius = spectralRadius(this.jacobian, this.unknownCount);
    this.age = 0;
    this.dt = 0;
    this.isDue = false;
  }

  private prepare(dt: number): void {
    const { jacobian, space } = this;
    const { isDirect } = this.stageSolver;
    if (isDirect && Math.abs(dt - this.dt) <= STEP_SLACK * this.dt) return;

    const { heap } = space.model.world;
    this.factors ??= isDirect
      ? new DirectFactors(heap, jacobian, space.grid)
      : new IterativeFactors(heap, jacobian);
    this.renew();
    this.factors.factorise(this.unknownCount, dt);
    this.dt = dt;
  }

  private solve(b: Float64Array, out: Float64Array, weights: Float64Array, tolerance: number): boolean {
    const { unknownCount, dt } = this;
    const { width, starts, columns, values } = this.jacobian;
    const factors = this.factors as Factors;
    const { x } = factors;

    x.fill(0, unknownCount).set(b.subarray(0, unknownCount));
    if (!factors.solve(weights, tolerance)) return false;
    out.set(x.subarray(0, unknownCount));

    for (let tally = unknownCount, row = width; tally < out.length; tally++, row++) {
      let change = 0;
      for (let k = starts[row]; k < starts[row + 1]; k++) change += values[k] * x[columns[k]];
      out[tally] = b[tally] + dt * change;
    }
    return true;
  }
}
