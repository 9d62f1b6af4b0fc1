/** A dense matrix, row after row. */
export interface Factor {
  readonly rows: number;
  readonly columns: number;
  readonly entries: Float64Array;
}

export function factorOf(
  rows: number,
  columns: number,
  entry: (row: number, column: number) => number,
): Factor {
  const entries = new Float64Array(rows * columns);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) entries[row * columns + column] = entry(row, column);
  }
  return { rows, columns, entries };
}

/** The Kronecker product of one matrix for each axis. In its arrays the first axis runs fastest. */
export class Separable {
  readonly rows: number;
  readonly columns: number;
  /** The result after each axis. */
  private readonly stages: Float64Array[];

  constructor(readonly factors: readonly Factor[]) {
    this.rows = factors.reduce((count, { rows }) => count * rows, 1);
    this.columns = factors.reduce((count, { columns }) => count * columns, 1);

    let length = this.columns;
    this.stages = factors.map(({ rows, columns }) => {
      length = (length / columns) * rows;
      return new Float64Array(length);
    });
  }

  /** The array that is returned is used again by the next call. */
  times(values: Float64Array): Float64Array {
    return this.factors.reduce((input, factor, axis) => contract(factor, input, this.stages[axis]), values);
  }

  transposed(): Separable {
    return new Separable(
      this.factors.map(({ rows, columns, entries }) =>
        factorOf(columns, rows, (row, column) => entries[column * columns + row]),
      ),
    );
  }

  /** With each entry squared. */
  squared(): Separable {
    return new Separable(
      this.factors.map((factor) => ({ ...factor, entries: factor.entries.map((entry) => entry * entry) })),
    );
  }

  /** Adds a multiple of one column to `out`. */
  addColumn(index: number, weight: number, out: Float64Array): void {
    let rest = index;
    const profiles = this.factors.map(({ rows, columns, entries }) => {
      const column = rest % columns;
      rest = (rest - column) / columns;
      const profile = new Float64Array(rows);
      for (let row = 0; row < rows; row++) profile[row] = entries[row * columns + column];
      return profile;
    });
    addProduct(profiles, weight, out);
  }
}

const ABSENT = Float64Array.of(1);

/** Adds a multiple of the outer product of one profile for each axis to `out`. */
export function addProduct(profiles: readonly Float64Array[], weight: number, out: Float64Array): void {
  const [across, up = ABSENT, deep = ABSENT] = profiles;
  let at = 0;
  for (let layer = 0; layer < deep.length; layer++) {
    for (let line = 0; line < up.length; line++) {
      const scale = weight * deep[layer] * up[line];
      for (let k = 0; k < across.length; k++) out[at++] += scale * across[k];
    }
  }
}

/** Multiplies along the fastest axis, and makes it the slowest. Two rows meet two lines at a time, to halve the loads. */
function contract({ rows, columns, entries }: Factor, input: Float64Array, out: Float64Array): Float64Array {
  const lines = input.length / columns;
  for (let row = 0; row < rows; row += 2) {
    const nextRow = Math.min(row + 1, rows - 1);
    const a = row * columns;
    const b = nextRow * columns;

    for (let line = 0; line < lines; line += 2) {
      const nextLine = Math.min(line + 1, lines - 1);
      const u = line * columns;
      const v = nextLine * columns;
      let au = 0;
      let av = 0;
      let bu = 0;
      let bv = 0;
      for (let k = 0; k < columns; k++) {
        const upper = entries[a + k];
        const lower = entries[b + k];
        const left = input[u + k];
        const right = input[v + k];
        au += upper * left;
        av += upper * right;
        bu += lower * left;
        bv += lower * right;
      }
      out[row * lines + line] = au;
      out[row * lines + nextLine] = av;
      out[nextRow * lines + line] = bu;
      out[nextRow * lines + nextLine] = bv;
    }
  }
  return out;
}
