import type { Heap } from "../../core/heap.ts";
import { log2 } from "../../core/maths/index.ts";
import type { Grid } from "../grid.ts";
import { BiCgStab } from "../linear/bicgstab.ts";
import { IncompleteLu } from "../linear/incomplete-lu.ts";
import { SparseLu } from "../linear/sparse-lu.ts";
import { SparseMatrix } from "../linear/sparse-matrix.ts";
import { Workspace } from "../linear/workspace.ts";
import type { Jacobian } from "./jacobian.ts";

const MAX_ITERATIONS = 500;

/** Solves linear equations in the unknowns of a Jacobian, or the transposed ones. */
export abstract class Factors {
  /** The right-hand side before `solve`, and the solution after it. */
  readonly x: Float64Array;
  protected readonly space: Workspace;
  protected readonly matrix: SparseMatrix;
  /** The matrix before it is transposed, and the entry of it from which each of the transpose comes. */
  private readonly plain: SparseMatrix;
  private readonly sources?: Int32Array;

  constructor(
    heap: Heap,
    private readonly jacobian: Jacobian,
    isTransposed: boolean,
  ) {
    const { width, starts, columns } = jacobian;
    const space = new Workspace(heap);
    const square = [starts.subarray(0, width + 1), columns.subarray(0, starts[width])];
    const [ownStarts, ownColumns] = square.map((list) => space.int32(list));
    this.space = space;
    this.plain = new SparseMatrix(space, width, ownStarts, ownColumns, space.float64(starts[width]));
    this.matrix = this.plain;
    if (isTransposed) {
      this.plain.values.set(this.plain.values.map((_, entry) => entry));
      this.matrix = this.plain.transposed(space);
      this.sources = Int32Array.from(this.matrix.values);
    }
    this.x = space.float64(width);
  }

  /** The matrix is I - dt J in so many leading rows, and J in the rest. */
  factorise(leading: number = 0, dt: number = 0): void {
    const { sources, matrix } = this;
    const { starts, values } = this.plain;
    values.set(this.jacobian.values.subarray(0, values.length));
    for (let k = 0; k < starts[leading]; k++) values[k] *= -dt;
    for (let row = 0; row < leading; row++) values[starts[row]] += 1;
    if (sources) for (let k = 0; k < sources.length; k++) matrix.values[k] = values[sources[k]];
    this.decompose();
  }

  /** An iteration ends when no residual of a leading row, times its weight, exceeds the tolerance. */
  abstract solve(weights: Float64Array, tolerance: number): boolean;

  protected abstract decompose(): void;
}

export class DirectFactors extends Factors {
  /** Absent if the matrix is diagonal. */
  private readonly lu?: SparseLu;

  constructor(heap: Heap, jacobian: Jacobian, grid: Grid, isTransposed: boolean = false) {
    super(heap, jacobian, isTransposed);
    if (this.matrix.values.length === this.matrix.rows) return;
    const voxels = voxelsOf(jacobian);
    const coordinates = Array.from({ length: grid.dimensions }, (_, axis) =>
      Float64Array.from(voxels, (voxel) => (voxel < 0 ? Number.NaN : grid.indexAlong(axis, voxel))),
    );
    this.lu = new SparseLu(this.space, this.matrix, coordinates);
  }

  solve(): boolean {
    const { lu, x, matrix } = this;
    if (lu) lu.solve(x);
    else for (let row = 0; row < x.length; row++) x[row] /= matrix.values[row];
    return true;
  }

  protected decompose(): void {
    this.lu?.factorise(this.matrix);
  }
}

/** For grids that are too large to factorise in full. */
export class IterativeFactors extends Factors {
  private readonly lu: IncompleteLu;
  private readonly solver: BiCgStab;
  private readonly given: Float64Array;
  private readonly weights: Float64Array;

  constructor(heap: Heap, jacobian: Jacobian, isTransposed: boolean = false) {
    super(heap, jacobian, isTransposed);
    const { matrix, space } = this;
    const places = voxelsOf(jacobian).map((voxel) => (voxel < 0 ? jacobian.width : voxel));
    const order = places.map((_, unknown) => unknown).sort((a, b) => places[a] - places[b] || a - b);
    this.lu = new IncompleteLu(matrix, order);
    this.given = space.float64(matrix.rows);
    this.weights = space.float64(matrix.rows);
    this.solver = new BiCgStab(heap, matrix.rows, {
      multiply: (x, out) => matrix.multiply(x, out),
      precondition: (r, out) => this.lu.solve(r, out),
    });
  }

  solve(leadingWeights: Float64Array, tolerance: number): boolean {
    const { weights, given, x } = this;
    weights.set(leadingWeights);
    this.weighFurtherRows(leadingWeights.length);
    given.set(x);
    return this.solver.solve(given, x, weights, tolerance, MAX_ITERATIONS);
  }

  protected decompose(): void {
    this.lu.factorise();
  }

  /** A further row may be out by as much as the errors allowed in the leading unknowns would put it out. */
  private weighFurtherRows(leading: number): void {
    const { weights } = this;
    const { rows, starts, columns, values } = this.matrix;
    for (let row = leading; row < rows; row++) {
      let allowed = 0;
      for (let k = starts[row]; k < starts[row + 1]; k++) {
        if (columns[k] < leading) allowed += Math.abs(values[k]) / weights[columns[k]];
      }
      weights[row] = allowed > 0 ? 1 / allowed : 1;
    }
  }
}

/** Roughly how many multiplications `DirectFactors` takes, judged by the unknowns on the first cut through the grid. */
export function directWork(jacobian: Jacobian, grid: Grid): { factorise: number; solve: number } {
  const { width, starts, columns } = jacobian;
  const voxels = voxelsOf(jacobian);
  const [longest, second] = [0, 1, 2].sort((a, b) => grid.shape[b] - grid.shape[a]);
  const halves = voxels.map((voxel) => {
    if (voxel < 0) return 0;
    return 2 * grid.indexAlong(longest, voxel) < grid.shape[longest] ? -1 : 1;
  });

  const isOnCut = new Uint8Array(width);
  for (let row = 0; row < width; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      if (halves[row] * halves[columns[k]] < 0) isOnCut[halves[row] < 0 ? row : columns[k]] = 1;
    }
  }

  const cut = isOnCut.reduce((count, flag) => count + flag, 0);
  const squares = grid.shape[longest] / grid.shape[second];
  return {
    factorise: 15 * squares * cut * cut * cut,
    solve: 12 * squares * cut * cut * (1 + log2(grid.shape[second])),
  };
}

/** The voxel at which each unknown lies, or -1 for one that belongs to the whole domain. */
function voxelsOf({ unknowns, width }: Jacobian): Int32Array {
  const voxels = new Int32Array(width);
  let unknown = 0;
  for (const { values, balance, isUniform } of unknowns) {
    for (let entry = 0; entry < values.length; entry++) {
      voxels[unknown++] = isUniform ? -1 : (balance?.voxels[entry] ?? entry);
    }
  }
  return voxels;
}
