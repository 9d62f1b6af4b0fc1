import { clear } from "../vectors.ts";
import type { Workspace } from "./workspace.ts";

/** About the nanoseconds that a term of a product takes. */
const TERM_COST = 0.6;

export type FillRow = (row: number, sum: RowSum) => void;

/** Compressed sparse rows: row i holds the entries from `starts[i]` up to `starts[i + 1]`, in any order. */
export class SparseMatrix {
  readonly rows: number;

  constructor(
    private readonly space: Workspace,
    readonly width: number,
    readonly starts: Int32Array,
    readonly columns: Int32Array,
    readonly values: Float64Array,
  ) {
    this.rows = starts.length - 1;
  }

  /** y += scale A x, for vectors in the heap. */
  multiplyAdd(scale: number, x: Float64Array, y: Float64Array): void {
    const { rows, starts, columns, values } = this;
    this.space.tasks.multiplyAdd.run(
      rows,
      (TERM_COST * values.length) / rows,
      starts.byteOffset,
      columns.byteOffset,
      values.byteOffset,
      scale,
      x.byteOffset,
      y.byteOffset,
    );
  }

  /** y = A x, for vectors in the heap. */
  multiply(x: Float64Array, y: Float64Array): void {
    clear(y);
    this.multiplyAdd(1, x, y);
  }

  /** A Gauss-Seidel sweep on A x = b down the rows and one back, for vectors in the heap. It needs no set-up. */
  relax(diagonal: Float64Array, b: Float64Array, x: Float64Array): void {
    const { rows, starts, columns, values } = this;
    for (const direction of [1, -1]) {
      this.space.kernel.relax(
        rows,
        starts.byteOffset,
        columns.byteOffset,
        values.byteOffset,
        diagonal.byteOffset,
        direction,
        b.byteOffset,
        x.byteOffset,
      );
    }
  }

  /** Writes the diagonal into `out`. */
  diagonal(out: Float64Array): Float64Array {
    const { rows, starts, columns, values } = this;
    for (let row = 0; row < rows; row++) {
      out[row] = 0;
      for (let k = starts[row]; k < starts[row + 1]; k++) if (columns[k] === row) out[row] = values[k];
    }
    return out;
  }

  transposed(space: Workspace): SparseMatrix {
    const starts = space.int32(this.width + 1);
    const columns = space.int32(this.columns.length);
    const values = space.float64(this.columns.length);
    for (let k = 0; k < columns.length; k++) starts[this.columns[k] + 1]++;
    for (let row = 0; row < this.width; row++) starts[row + 1] += starts[row];
    const next = starts.slice();
    for (let row = 0; row < this.rows; row++) {
      for (let k = this.starts[row]; k < this.starts[row + 1]; k++) {
        const place = next[this.columns[k]]++;
        columns[place] = row;
        values[place] = this.values[k];
      }
    }
    return new SparseMatrix(space, this.rows, starts, columns, values);
  }

  /** Gives new values to a matrix from `buildMatrix`. Each row must name the same columns in the same order as then. */
  refill(fillRow: FillRow): this {
    const sum = new RowSum(this.width, this.columns, this.values);
    for (let row = 0; row < this.rows; row++) {
      fillRow(row, sum);
      if (sum.endRow() !== this.starts[row + 1]) throw new Error(`row ${row} has changed its pattern`);
    }
    return this;
  }

  times(right: SparseMatrix, space: Workspace): SparseMatrix {
    const { rows, starts, columns, values } = this;
    return buildMatrix(space, rows, right.width, (row, sum) => {
      for (let k = starts[row]; k < starts[row + 1]; k++) sum.addRow(values[k], right, columns[k]);
    });
  }
}

/** Gathers the rows of a matrix one after another. Entries for one column are summed; zeros keep their place. */
export class RowSum {
  count = 0;
  private rowStart = 0;
  private readonly places: Int32Array;

  constructor(
    private readonly width: number,
    public columns: Int32Array,
    public values: Float64Array,
  ) {
    this.places = new Int32Array(width).fill(-1);
  }

  /** A column beyond the matrix's width is left out, which takes the leading block of a wider operator. */
  add(column: number, value: number): void {
    if (column >= this.width) return;
    const place = this.places[column];
    if (place >= this.rowStart) {
      this.values[place] += value;
      return;
    }
    if (this.count === this.columns.length) this.grow();
    this.places[column] = this.count;
    this.columns[this.count] = column;
    this.values[this.count++] = value;
  }

  addRow(scale: number, matrix: SparseMatrix, row: number): void {
    const { starts, columns, values } = matrix;
    for (let k = starts[row], end = starts[row + 1]; k < end; k++) this.add(columns[k], scale * values[k]);
  }

  /** Where the present row keeps its entry for a column. */
  placeOf(column: number): number {
    return this.places[column];
  }

  endRow(): number {
    this.rowStart = this.count;
    return this.count;
  }

  private grow(): void {
    const { columns, values } = this;
    this.columns = new Int32Array(2 * columns.length);
    this.values = new Float64Array(2 * columns.length);
    this.columns.set(columns);
    this.values.set(values);
  }
}

/** Room in which to gather rows, kept from one matrix to the next up to this many entries. */
const MOST_KEPT = 1 << 20;
let spare: Pick<RowSum, "columns" | "values"> | undefined;

export function buildMatrix(space: Workspace, rows: number, width: number, fillRow: FillRow): SparseMatrix {
  const room = spare ?? { columns: new Int32Array(5 * rows + 1), values: new Float64Array(5 * rows + 1) };
  spare = undefined;
  const sum = new RowSum(width, room.columns, room.values);
  const starts = space.int32(rows + 1);
  for (let row = 0; row < rows; row++) {
    fillRow(row, sum);
    starts[row + 1] = sum.endRow();
  }
  const { columns, values, count } = sum;
  if (columns.length <= MOST_KEPT) spare = { columns, values };
  return new SparseMatrix(
    space,
    width,
    starts,
    space.int32(columns.subarray(0, count)),
    space.float64(values.subarray(0, count)),
  );
}
