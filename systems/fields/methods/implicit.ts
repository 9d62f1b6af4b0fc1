import type { Model } from "../../../src/model/model.ts";
import { BackwardEuler } from "../../../src/numerics/diffusion/backward-euler.ts";
import type { Equation } from "../equation.ts";
import { type BackwardScheme, WallPart } from "./backward.ts";
import type { LinearReaction } from "./linear-reaction.ts";
import { addTimes, weightedSum } from "./sums.ts";

/** Backward Euler for the whole equation at once. */
export class ImplicitScheme implements BackwardScheme {
  readonly solves: number[][];
  private readonly solver: BackwardEuler;
  private readonly walls: WallPart[];
  private readonly known: Float64Array;

  constructor(
    model: Model,
    private readonly equation: Equation,
    private readonly reaction: LinearReaction,
  ) {
    this.solver = new BackwardEuler(model.world.heap, equation.diffusivity.stencil);
    this.solves = [Array.from({ length: equation.field.grid.dimensions }, (_, axis) => axis)];
    this.walls = equation.walls.map((wall) => new WallPart(wall));
    this.known = model.world.heap.float64(equation.field.grid.voxels);
  }

  prepare(dt: number): void {
    const { own } = this.solver;
    const { field } = this.equation;
    own.fill(1 + dt * this.reaction.decay);
    addTimes(own, dt, this.reaction.local?.loss);
    addTimes(own, dt, field.cellTerms?.sink);
    for (const wall of this.walls) wall.add("loss", dt, own);
    this.solver.factorise(dt);
  }

  solveAlone(_solve: number, _dt: number, values: Float64Array): void {
    this.known.set(values);
    if (!this.solver.solve(this.known, values)) throw this.failure();
  }

  shareOfReaction(): number {
    return 1;
  }

  step(dt: number, onSolved?: () => void): void {
    const { known } = this;
    const { field, reacted } = this.equation;
    const { values: u, cellTerms } = field;
    const { decay, local } = this.reaction;
    const { weights } = field.grid;
    known.set(u);
    const made = addTimes(known, dt, local?.gain, weights);
    const secreted = addTimes(known, dt, cellTerms?.source, weights);
    for (const wall of this.walls) wall.add("gain", dt, known);

    if (!this.solver.solve(known, u)) {
      field.requireFinite(known, "a value");
      field.requireFinite(this.solver.own, "an uptake");
      throw this.failure();
    }
    onSolved?.();
    reacted?.post(made);
    reacted?.post(-dt * (local ? weightedSum(u, local.loss, weights) : decay * weightedSum(u, weights)));
    for (const wall of this.walls) wall.post(dt, u);
    if (!cellTerms) return;
    cellTerms.secretion.post(secreted);
    cellTerms.uptake.post(-dt * weightedSum(u, cellTerms.sink, weights));
    if (cellTerms.exposure) addTimes(cellTerms.exposure, dt, u);
  }

  private failure(): Error {
    const { field } = this.equation;
    return field.fault("could not be solved for by the implicit method", field.mask?.voxels[0] ?? 0);
  }
}
