import { clear } from "../vectors.ts";
import { buildMatrix, type SparseMatrix } from "./sparse-matrix.ts";
import type { Workspace } from "./workspace.ts";

/** Adds `weight` times one of the coefficients to a column of the present row. */
export type AddTerm = (column: number, coefficient: number, weight: number) => void;

/** A matrix that is linear in some coefficients, such as viscosities. Its terms are listed once, then summed quickly. */
export class Assembler {
  readonly matrix: SparseMatrix;
  private readonly places: Int32Array;
  private readonly sources: Int32Array;
  private readonly weights: Float64Array;

  /** Columns beyond `width` are left out. */
  constructor(
    private readonly space: Workspace,
    rows: number,
    width: number,
    listRow: (row: number, add: AddTerm) => void,
  ) {
    let count = 0;
    const tally: AddTerm = (column) => {
      if (column < width) count++;
    };
    for (let row = 0; row < rows; row++) listRow(row, tally);
    const [places, sources, weights] = [space.int32(count), space.int32(count), space.float64(count)];
    let term = 0;
    this.matrix = buildMatrix(space, rows, width, (row, sum) =>
      listRow(row, (column, coefficient, weight) => {
        if (column >= width) return;
        sum.add(column, 0);
        places[term] = sum.placeOf(column);
        sources[term] = coefficient;
        weights[term++] = weight;
      }),
    );
    this.places = places;
    this.sources = sources;
    this.weights = weights;
  }

  /** The coefficients lie in the heap. */
  assemble(coefficients: Float64Array): SparseMatrix {
    const { places, sources, weights } = this;
    const { values } = this.matrix;
    clear(values);
    this.space.kernel.scatter(
      places.length,
      places.byteOffset,
      sources.byteOffset,
      weights.byteOffset,
      coefficients.byteOffset,
      values.byteOffset,
    );
    return this.matrix;
  }
}
