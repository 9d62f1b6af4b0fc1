import { compileLoop, type Loop } from "../../../src/expr/compile.ts";
import { finiteOrZero, slopeOf } from "../../../src/expr/derivative.ts";
import { apply, subtract } from "../../../src/expr/operations.ts";
import { number, type Tree } from "../../../src/expr/tree.ts";
import type { Adjoint } from "../../../src/model/adjoint/adjoint.ts";
import type { Model } from "../../../src/model/model.ts";
import { timetableOf } from "../../../src/model/timetable.ts";
import { LineSolver } from "../../../src/numerics/diffusion/lines.ts";
import { Sweeps } from "../../../src/numerics/diffusion/sweeps.ts";
import { type Equation, refreshTransport } from "../equation.ts";
import { ReverseAlternating } from "../reverse/alternating.ts";
import { refreshWalls } from "../wall.ts";
import { type Advance, countSteps, type Stepping, WallPart } from "./backward.ts";
import { addLoss, addTimes, weightedSum } from "./sums.ts";

/** The smaller of the two values that damp the stiffest modes on a line, which has by far the smaller error. */
const GAMMA = 1 - Math.SQRT1_2;

/**
 * The Rosenbrock step ROS2 in alternating directions (Verwer, Spee, Blom and Hundsdorfer, SIAM J Sci Comput 20:1456,
 * 1999). For du/dt = f(t, u):
 *
 *     M k1 = f(t, u),   M k2 = f(t + dt, u + dt k1) - 2 k1,   u += dt (3 k1 + k2) / 2
 *
 * It is of second order and keeps steady states whatever M is. So M is a product that is cheap to solve:
 * (1 + gamma dt loss) in each voxel, and (1 - gamma dt diffusion) along each axis.
 */
export function alternatingMethod(model: Model, equations: readonly Equation[], step: number): Stepping {
  const { clock } = model.world;
  const schemes = equations.map((equation) => new AlternatingScheme(model, equation));
  const walls = equations.flatMap((equation) => equation.walls);
  const isSteady = equations.every((equation) => equation.hasSteadyTransport);
  const inPieces = timetableOf(
    model,
    equations.flatMap((equation) => equation.ownTrees),
  );

  let reverse: ReverseAlternating | undefined;
  const follow = (adjoint: Adjoint): void => {
    reverse = new ReverseAlternating(adjoint, schemes, GAMMA);
  };

  const moveTo = (time: number): void => {
    clock.time = time;
    if (isSteady) refreshWalls(walls);
    else refreshTransport(equations);
  };
  const cover = (start: number, span: number): void => {
    const count = countSteps(span, step);
    const dt = span / count;
    reverse?.beginPiece?.(start);
    for (let k = 1; k <= count; k++) {
      moveTo(start + (k - 1) * dt);
      reverse?.beginStage(true);
      for (const scheme of schemes) scheme.firstStage(dt);
      for (const scheme of schemes) scheme.predict(dt);
      moveTo(start + (k === count ? span : k * dt));
      reverse?.beginStage(false);
      for (const scheme of schemes) scheme.secondStage(dt);
      for (const scheme of schemes) scheme.correct(dt);
      reverse?.endStep(dt);
    }
  };

  const advance: Advance = (span) => {
    const start = clock.time;
    if (isSteady) refreshTransport(equations);
    inPieces(start, span, cover);
    clock.time = start + span;
  };
  return { advance, follow };
}

/** One field's part. Each stage posts to the ledger half a step of its terms, with what solving for M adds to them. */
export class AlternatingScheme {
  /** How fast the reaction drains each voxel at the start of the step. */
  readonly loss: Float64Array;
  readonly lossTree: Tree;
  /** Is shown each stage between the division by the loss and the sweeps. */
  onDamped?: (k: Float64Array) => void;

  private readonly k1: Float64Array;
  private readonly k2: Float64Array;
  private readonly reacting: Float64Array;
  private readonly inflows: Float64Array;
  private readonly reaction: Loop;
  private readonly reactionAndLoss: Loop;
  private readonly sweeps: Sweeps;
  private readonly lines: LineSolver;
  /** By axis. */
  private readonly walls: WallPart[][];
  private own?: Float64Array;

  constructor(
    model: Model,
    readonly equation: Equation,
  ) {
    const { heap } = model.world;
    const { field, walls, reaction } = equation;
    const { grid } = field;
    [this.k1, this.k2, this.reacting, this.loss] = [0, 1, 2, 3].map(() => heap.float64(grid.voxels));
    this.inflows = new Float64Array(walls.length);

    const slope = finiteOrZero(slopeOf(reaction, field.binding));
    this.reaction = compileLoop([reaction]);
    this.lossTree = apply("max", number(0), subtract(number(0), slope));
    this.reactionAndLoss = compileLoop([reaction, this.lossTree]);

    this.sweeps = new Sweeps(heap, grid);
    this.lines = new LineSolver(grid);
    this.walls = Array.from({ length: grid.dimensions }, (_, axis) =>
      walls.map((wall) => new WallPart(wall, axis)).filter((part) => !part.isEmpty),
    );
  }

  firstStage(dt: number): void {
    this.reactionAndLoss(this.equation.field.sites, this.reacting, this.loss);
    this.rates(dt, this.k1);
    this.solve(dt, this.k1);
  }

  predict(dt: number): void {
    addTimes(this.equation.field.values, dt, this.k1);
  }

  secondStage(dt: number): void {
    this.reaction(this.equation.field.sites, this.reacting);
    this.rates(dt, this.k2);
    addTimes(this.k2, -2, this.k1);
    this.solve(dt, this.k2);
  }

  correct(dt: number): void {
    const { field } = this.equation;
    const added = addTimes(field.values, dt / 2, this.k1) + addTimes(field.values, dt / 2, this.k2);
    if (!Number.isFinite(added)) field.requireFinite(field.values, "a value");
  }

  private rates(dt: number, out: Float64Array): void {
    const { field, walls, reacted } = this.equation;
    const { values: u, cellTerms } = field;
    const { weights } = field.grid;
    this.equation.transport(u, out, this.inflows);
    for (const [k, { entry }] of walls.entries()) entry.post((dt / 2) * this.inflows[k]);

    const made = addTimes(out, 1, this.reacting, weights);
    if (!Number.isFinite(made)) field.requireFinite(this.reacting, "a reaction");
    reacted?.post((dt / 2) * made);
    if (!cellTerms) return;
    cellTerms.secretion.post((dt / 2) * addTimes(out, 1, cellTerms.source, weights));
    cellTerms.uptake.post((dt / 2) * addLoss(out, 1, cellTerms.sink, u, weights));
    if (cellTerms.exposure) addTimes(cellTerms.exposure, dt / 2, u);
  }

  /** k = M^-1 k. */
  private solve(dt: number, k: Float64Array): void {
    const { field, reacted } = this.equation;
    const { cellTerms } = field;
    const { weights } = field.grid;
    const implicit = GAMMA * dt;
    const share = (dt / 2) * implicit;

    const lost = damp(k, implicit, this.loss, cellTerms?.sink, weights);
    this.onDamped?.(k);
    reacted?.post(-share * lost);
    if (cellTerms) {
      cellTerms.uptake.post(-share * weightedSum(k, cellTerms.sink, weights));
      if (cellTerms.exposure) addTimes(cellTerms.exposure, share, k);
    }
    for (const [axis, parts] of this.walls.entries()) {
      this.sweep(axis, implicit, k);
      for (const part of parts) part.postLoss(share, k);
    }
  }

  /** Solves (1 - dt diffusion) along an axis in place, by the kernels if all its lines have the same system. */
  sweep(axis: number, dt: number, k: Float64Array): void {
    const { stencil } = this.equation.diffusivity;
    const { grid, uniform } = stencil;
    const parts = this.walls[axis];
    const isEven = parts.every(({ wall }) => wall.isEvenOver(grid.voxels / grid.shape[axis]));

    if (uniform && isEven && !grid.periodic[axis]) {
      const ends = [0, 0];
      for (const { wall } of parts) ends[wall.faces[0].side % 2] = dt * wall.loss[0];
      this.sweeps.factorise(axis, 1, dt * uniform[axis], ends[0], ends[1]);
      if (axis === 0) this.sweeps.solveAlongX(k);
      else this.sweeps.solveAcross(axis, k);
      return;
    }
    this.own ??= new Float64Array(grid.voxels);
    this.own.fill(1);
    for (const part of parts) part.add("loss", dt, this.own);
    this.lines.solve(axis, this.own, stencil.conductances[axis], dt, k);
  }
}

/** k /= 1 + dt (loss + sink). Returns the weighted sum of loss k. */
function damp(
  k: Float64Array,
  dt: number,
  loss: Float64Array,
  sink?: Float64Array,
  weights?: Float64Array,
): number {
  let sum = 0;
  for (let i = 0; i < k.length; i++) {
    k[i] /= 1 + dt * (sink ? loss[i] + sink[i] : loss[i]);
    sum += weights ? weights[i] * loss[i] * k[i] : loss[i] * k[i];
  }
  return sum;
}
