import { interpolation } from "./multigrid-coarsening.ts";
import { buildMatrix, type SparseMatrix } from "./sparse-matrix.ts";
import type { Workspace } from "./workspace.ts";

interface Coarse {
  readonly interpolation: SparseMatrix;
  readonly restriction: SparseMatrix;
  readonly level: Multigrid;
  readonly b: Float64Array;
  readonly x: Float64Array;
}

/**
 * Algebraic multigrid, as a preconditioner for matrices like those of diffusion and Darcy flow: symmetric and
 * positive definite, with mostly negative couplings. It needs no grid, so masks, periodic axes and the number of
 * dimensions are all the same to it. Its arrays last until `space` is released.
 */
export class Multigrid {
  private readonly lower: SparseMatrix;
  private readonly upper: SparseMatrix;
  private readonly inverseDiagonal: Float64Array;
  private readonly residual: Float64Array;
  private readonly coarse?: Coarse;

  constructor(
    private readonly space: Workspace,
    matrix: SparseMatrix,
  ) {
    const { rows, starts, columns, values } = matrix;
    const triangle = (side: number): SparseMatrix =>
      buildMatrix(space, rows, rows, (row, sum) => {
        for (let k = starts[row]; k < starts[row + 1]; k++) {
          if (side * (columns[k] - row) > 0) sum.add(columns[k], values[k]);
        }
      });
    this.lower = triangle(-1);
    this.upper = triangle(1);
    this.inverseDiagonal = matrix.diagonal(space.float64(rows));
    for (let row = 0; row < rows; row++) this.inverseDiagonal[row] = 1 / this.inverseDiagonal[row];
    this.residual = space.float64(rows);

    const scratch = space.child();
    const up = interpolation(matrix, space, scratch);
    if (up.width > 0 && up.width < rows) {
      const down = up.transposed(space);
      this.coarse = {
        interpolation: up,
        restriction: down,
        level: new Multigrid(space, down.times(matrix.times(up, scratch), scratch)),
        b: space.float64(up.width),
        x: space.float64(up.width),
      };
    }
    scratch.release();
  }

  /** One symmetric V-cycle from x = 0: a Gauss-Seidel sweep down the rows, the coarse correction, a sweep back. */
  cycle(b: Float64Array, x: Float64Array): void {
    const { coarse, residual } = this;
    this.substitute(this.lower, 1, b, x);
    if (coarse) {
      // After the sweep (D + L) x = b, so the residual is -U x.
      residual.fill(0);
      this.upper.multiplyAdd(-1, x, residual);
      coarse.restriction.multiply(residual, coarse.b);
      coarse.level.cycle(coarse.b, coarse.x);
      coarse.interpolation.multiplyAdd(1, coarse.x, x);
    }
    this.space.combine(1, b, 0, b, residual);
    this.lower.multiplyAdd(-1, x, residual);
    this.substitute(this.upper, -1, residual, x);
  }

  private substitute(triangle: SparseMatrix, direction: number, b: Float64Array, x: Float64Array): void {
    this.space.kernel.substitute(
      triangle.rows,
      triangle.starts.byteOffset,
      triangle.columns.byteOffset,
      triangle.values.byteOffset,
      this.inverseDiagonal.byteOffset,
      direction,
      b.byteOffset,
      x.byteOffset,
    );
  }
}
