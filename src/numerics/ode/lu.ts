/** Solves small dense systems by Gaussian elimination with partial pivoting. */
export class DenseLu {
  /** Row by row. Fill it, then call `factorise`, which overwrites it with L and U. */
  readonly matrix: Float64Array;
  private readonly pivots: Int32Array;

  constructor(private readonly size: number) {
    this.matrix = new Float64Array(size * size);
    this.pivots = new Int32Array(size);
  }

  /** A singular matrix leads to solutions that are not finite. */
  factorise(): void {
    const { matrix, size } = this;
    for (let k = 0; k < size; k++) {
      this.raisePivot(k);
      for (let row = k + 1; row < size; row++) {
        if (matrix[row * size + k] === 0) continue;
        const factor = matrix[row * size + k] / matrix[k * size + k];
        matrix[row * size + k] = factor;
        for (let j = k + 1; j < size; j++) matrix[row * size + j] -= factor * matrix[k * size + j];
      }
    }
  }

  /** Replaces the right-hand side x with the solution. */
  solve(x: Float64Array): void {
    const { matrix, pivots, size } = this;
    for (let row = 0; row < size; row++) {
      let sum = x[pivots[row]];
      x[pivots[row]] = x[row];
      for (let j = 0; j < row; j++) sum -= matrix[row * size + j] * x[j];
      x[row] = sum;
    }
    for (let row = size - 1; row >= 0; row--) {
      let sum = x[row];
      for (let j = row + 1; j < size; j++) sum -= matrix[row * size + j] * x[j];
      x[row] = sum / matrix[row * size + row];
    }
  }

  /** The same for the transposed matrix. */
  solveTransposed(x: Float64Array): void {
    const { matrix, pivots, size } = this;
    for (let row = 0; row < size; row++) {
      for (let j = 0; j < row; j++) x[row] -= matrix[j * size + row] * x[j];
      x[row] /= matrix[row * size + row];
    }
    for (let row = size - 1; row >= 0; row--) {
      for (let j = row + 1; j < size; j++) x[row] -= matrix[j * size + row] * x[j];
    }
    for (let row = size - 1; row >= 0; row--) [x[row], x[pivots[row]]] = [x[pivots[row]], x[row]];
  }

  /** Swaps row k with the row at or below it that is largest in column k. */
  private raisePivot(k: number): void {
    const { matrix, size } = this;
    let pivot = k;
    for (let row = k + 1; row < size; row++) {
      if (Math.abs(matrix[row * size + k]) > Math.abs(matrix[pivot * size + k])) pivot = row;
    }
    this.pivots[k] = pivot;
    if (pivot === k) return;
    for (let j = 0; j < size; j++) {
      const upper = matrix[k * size + j];
      matrix[k * size + j] = matrix[pivot * size + j];
      matrix[pivot * size + j] = upper;
    }
  }
}
