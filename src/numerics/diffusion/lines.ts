import type { Grid } from "../grid.ts";
import { weigh } from "./weights.ts";

/** Backward Euler along one axis, for lines that differ from each other or close into rings. */
export class LineSolver {
  private readonly pivots: Float64Array;
  /** On a ring, how much of the last value each of the others takes on. */
  private readonly shares: Float64Array;

  constructor(private readonly grid: Grid) {
    this.pivots = new Float64Array(Math.max(...grid.shape));
    this.shares = new Float64Array(this.pivots.length);
  }

  /** Solves (own - dt L) u = b in place, where L is diffusion along the axis through the upper `faces`. It weighs `own`. */
  solve(axis: number, own: Float64Array, faces: Float64Array, dt: number, u: Float64Array): void {
    const { voxels, shape, stride } = this.grid;
    weigh(this.grid, own);
    weigh(this.grid, u);
    for (let block = 0; block < voxels; block += stride[axis] * shape[axis]) {
      for (let first = block; first < block + stride[axis]; first++)
        this.solveLine(first, stride[axis], shape[axis] - 1, own, faces, dt, u);
    }
  }

  /** Eliminates the places in turn. Each is tied to the next and, as the line may be a ring, to the last. */
  private solveLine(
    first: number,
    step: number,
    last: number,
    own: Float64Array,
    faces: Float64Array,
    dt: number,
    u: Float64Array,
  ): void {
    const { pivots, shares } = this;
    const end = first + last * step;
    let toLast = dt * faces[end];
    let inherited = 0;
    let lastPivot = own[end];
    for (let k = 0, i = first; k < last; k++, i += step) {
      const toNext = dt * faces[i];
      const excess = own[i] + inherited;
      pivots[k] = excess + toNext + toLast;
      shares[k] = toLast / pivots[k];
      const weight = toNext / pivots[k];
      u[i + step] += weight * u[i];
      u[end] += shares[k] * u[i];
      lastPivot += shares[k] * excess;
      inherited = weight * excess;
      toLast *= weight;
    }
    u[end] /= lastPivot + inherited;
    for (let k = last - 1, i = end - step; k >= 0; k--, i -= step)
      u[i] = (u[i] + dt * faces[i] * u[i + step]) / pivots[k] + shares[k] * u[end];
  }
}
