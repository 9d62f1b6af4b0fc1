import type { Model } from "../../../src/model/model.ts";
import { LineSolver } from "../../../src/numerics/diffusion/lines.ts";
import { Sweeps } from "../../../src/numerics/diffusion/sweeps.ts";
import type { Equation } from "../equation.ts";
import { type BackwardScheme, WallPart } from "./backward.ts";
import type { LinearReaction } from "./linear-reaction.ts";
import { weightedSum } from "./sums.ts";

/**
 * Backward Euler along each axis in turn, each with an equal share of a uniform decay; then in each voxel for any other
 * reaction, and for the cells (Ghaffarizadeh et al., Bioinformatics 32:1256, 2016).
 */
export class SplitScheme implements BackwardScheme {
  readonly solves: number[][];
  private readonly sweeps: Sweeps;
  private readonly lines: LineSolver;
  /** By axis. */
  private readonly walls: WallPart[][];
  /** By axis, whether all its lines have the same system, as the kernels need. */
  private readonly isUniform: boolean[] = [];
  /** dt x the rate of decay in one sweep. */
  private decay = 0;
  private own?: Float64Array;

  constructor(
    model: Model,
    private readonly equation: Equation,
    private readonly reaction: LinearReaction,
  ) {
    const { grid } = equation.field;
    this.sweeps = new Sweeps(model.world.heap, grid);
    this.lines = new LineSolver(grid);
    this.walls = Array.from({ length: grid.dimensions }, (_, axis) =>
      equation.walls.map((wall) => new WallPart(wall, axis)).filter((part) => !part.isEmpty),
    );
    this.solves = this.walls.map((_, axis) => [axis]);
  }

  prepare(dt: number): void {
    const { grid, uniform } = this.equation.diffusivity.stencil;
    this.decay = (dt * this.reaction.decay) / grid.dimensions;
    for (const [axis, parts] of this.walls.entries()) {
      const lines = grid.voxels / grid.shape[axis];
      const isEven = parts.every(({ wall }) => wall.isEvenOver(lines));
      this.isUniform[axis] = uniform !== undefined && isEven && !grid.periodic[axis];
      if (!uniform || !this.isUniform[axis]) continue;
      const ends = [0, 0];
      for (const { wall } of parts) ends[wall.faces[0].side % 2] = dt * wall.loss[0];
      this.sweeps.factorise(axis, 1 + this.decay, dt * uniform[axis], ends[0], ends[1]);
    }
  }

  solveAlone(solve: number, dt: number, values: Float64Array): void {
    const loss = this.reaction.local?.loss;
    if (solve < this.solves.length) this.sweep(solve, dt, values);
    else if (loss) for (let i = 0; i < values.length; i++) values[i] /= 1 + dt * loss[i];
  }

  shareOfReaction(solve: number): number {
    return this.reaction.local ? Number(solve === this.solves.length) : 1 / this.solves.length;
  }

  step(dt: number, onSolved?: () => void): void {
    const { field, reacted } = this.equation;
    const { values: u, cellTerms } = field;
    const { local } = this.reaction;
    let total = 0;
    for (const [axis, parts] of this.walls.entries()) {
      for (const part of parts) part.add("gain", dt, u);
      total = this.sweep(axis, dt, u) ?? total;
      onSolved?.();
      const inflow = parts.reduce((sum, part) => sum + part.post(dt, u), 0);
      // The equations of a sweep add up to this, which saves a pass over the grid.
      if (axis > 0) total = (total + inflow) / (1 + this.decay);
      reacted?.post(-this.decay * total);
    }
    if (local) {
      const [gained, lost] = this.sweeps.relax(u, local.gain, local.loss, dt);
      onSolved?.();
      reacted?.post(dt * gained);
      reacted?.post(-dt * lost);
      total += lost;
    }
    if (cellTerms) {
      const [gained, lost] = this.sweeps.relax(u, cellTerms.source, cellTerms.sink, dt, cellTerms.exposure);
      cellTerms.secretion.post(dt * gained);
      cellTerms.uptake.post(-dt * lost);
      total += lost;
    }
    if (!Number.isFinite(total)) field.requireFinite(u, "a value");
  }

  /** For the first axis, it returns the sum of the result. */
  private sweep(axis: number, dt: number, u: Float64Array): number | undefined {
    if (this.isUniform[axis])
      return axis === 0 ? this.sweeps.solveAlongX(u) : void this.sweeps.solveAcross(axis, u);

    const { field, diffusivity } = this.equation;
    this.own ??= new Float64Array(field.grid.voxels);
    this.own.fill(1 + this.decay);
    for (const part of this.walls[axis]) part.add("loss", dt, this.own);
    this.lines.solve(axis, this.own, diffusivity.stencil.conductances[axis], dt, u);
    return axis === 0 ? weightedSum(u, field.grid.weights) : undefined;
  }
}
