import { SparseLu } from "../linear/sparse-lu.ts";
import { buildMatrix, type SparseMatrix } from "../linear/sparse-matrix.ts";
import type { Workspace } from "../linear/workspace.ts";
import type { Equations } from "./equations.ts";
import type { Loads } from "./loads.ts";

/** The factors of the derivative of a body's equations, in which each held unknown has the equation u = its value. */
export class Tangent {
  private readonly matrix: SparseMatrix;
  private readonly slots: Int32Array;
  private readonly factors: SparseLu;

  constructor(
    space: Workspace,
    private readonly equations: Equations,
    private readonly held: readonly number[],
  ) {
    const { size, width, motions, unknownsOf, mesh } = equations;
    const uses = Array.from({ length: size }, (): number[] => []);
    for (const [k, unknown] of unknownsOf.entries()) uses[unknown].push(k);

    this.slots = new Int32Array(width * unknownsOf.length);
    this.matrix = buildMatrix(space, size, size, (row, sum) => {
      for (const use of uses[row]) {
        const own = use % width;
        for (let k = use - own; k < use - own + width; k++) {
          sum.add(unknownsOf[k], 0);
          this.slots[width * k + own] = sum.placeOf(unknownsOf[k]);
        }
      }
    });
    const coordinates = mesh.cells.map((cells) =>
      uses.map((_, k) => cells[k < motions ? k >> 1 : k - motions]),
    );
    this.factors = new SparseLu(space, this.matrix, coordinates);
  }

  /** For the state that the equations were last evaluated in. */
  factorise(u: Float64Array, loads: Loads): void {
    const { starts, columns, values } = this.matrix;
    this.equations.differentiate(u, loads, this.slots, values);
    for (const row of this.held) {
      for (let k = starts[row]; k < starts[row + 1]; k++) values[k] = columns[k] === row ? 1 : 0;
    }
    this.factors.factorise(this.matrix);
  }

  solve(b: Float64Array): void {
    this.factors.solve(b);
  }
}
