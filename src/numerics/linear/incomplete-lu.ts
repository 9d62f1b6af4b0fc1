import type { SparseMatrix } from "./sparse-matrix.ts";

/** LU factors that keep to a matrix's own pattern, ILU(0), which must hold the diagonal. */
export class IncompleteLu {
  /** The matrix with its rows and columns renumbered, and each row's entries in ascending order. */
  private readonly starts: Int32Array;
  private readonly columns: Int32Array;
  private readonly values: Float64Array;
  private readonly diagonals: Int32Array;
  /** Where each entry stands in the matrix. */
  private readonly sources: Int32Array;
  private readonly work: Float64Array;

  /** `order` lists the unknowns as they are to be eliminated. */
  constructor(
    private readonly matrix: SparseMatrix,
    private readonly order: Int32Array,
  ) {
    const { rows, starts, columns } = matrix;
    const rank = new Int32Array(rows);
    for (let k = 0; k < rows; k++) rank[order[k]] = k;

    this.starts = new Int32Array(rows + 1);
    this.sources = new Int32Array(columns.length);
    this.diagonals = new Int32Array(rows);
    for (let row = 0; row < rows; row++) {
      const [first, end] = [starts[order[row]], starts[order[row] + 1]];
      this.starts[row + 1] = this.starts[row] + end - first;
      const entries = this.sources.subarray(this.starts[row], this.starts[row + 1]);
      for (let k = first; k < end; k++) entries[k - first] = k;
      entries.sort((a, b) => rank[columns[a]] - rank[columns[b]]);
      this.diagonals[row] = this.starts[row] + entries.findIndex((k) => columns[k] === order[row]);
    }

    this.columns = this.sources.map((k) => rank[columns[k]]);
    this.values = new Float64Array(columns.length);
    this.work = new Float64Array(rows);
  }

  /** Takes the matrix's present values. The diagonal is left inverted. */
  factorise(): void {
    const { starts, columns, values, diagonals, sources } = this;
    const entryOf = new Int32Array(diagonals.length).fill(-1);
    for (let k = 0; k < values.length; k++) values[k] = this.matrix.values[sources[k]];

    for (let row = 0; row < diagonals.length; row++) {
      for (let k = starts[row]; k < starts[row + 1]; k++) entryOf[columns[k]] = k;

      for (let k = starts[row]; k < diagonals[row]; k++) {
        const pivot = columns[k];
        values[k] *= values[diagonals[pivot]];
        for (let later = diagonals[pivot] + 1; later < starts[pivot + 1]; later++) {
          const entry = entryOf[columns[later]];
          if (entry >= starts[row]) values[entry] -= values[k] * values[later];
        }
      }
      values[diagonals[row]] = 1 / values[diagonals[row]];
    }
  }

  solve(r: Float64Array, out: Float64Array): void {
    const { starts, columns, values, diagonals, order, work } = this;

    for (let row = 0; row < work.length; row++) {
      let sum = r[order[row]];
      for (let k = starts[row]; k < diagonals[row]; k++) sum -= values[k] * work[columns[k]];
      work[row] = sum;
    }

    for (let row = work.length - 1; row >= 0; row--) {
      let sum = work[row];
      for (let k = diagonals[row] + 1; k < starts[row + 1]; k++) sum -= values[k] * work[columns[k]];
      work[row] = sum * values[diagonals[row]];
      out[order[row]] = work[row];
    }
  }
}
