import { SparseLu } from "../linear/sparse-lu.ts";
import { buildMatrix, type FillRow, type SparseMatrix } from "../linear/sparse-matrix.ts";
import { copy } from "../vectors.ts";
import type { Equations } from "./equations.ts";

/** How much stiffer each cell is made against compression than against shear. Rounding errors grow with it. */
const STIFFENING = 1e7;

/**
 * The augmented Lagrangian preconditioner: with p = G (r_p - D u) for a large diagonal G, the velocity solves
 *
 *     (J + D^T G D) u = r + D^T G r_p
 *
 * where J is the Jacobian of the momentum equation. That matrix is factorised, so neither convection nor jumps in
 * drag slow the iteration.
 */
export class Penalty {
  private factors?: SparseLu;
  private matrix?: SparseMatrix;
  private readonly stiffness: Float64Array;

  constructor(private readonly equations: Equations) {
    this.stiffness = new Float64Array(equations.faces.mesh.cells);
  }

  /** Linearises about the velocity u, with the share `convected` of the convection. */
  prepare(u: Float64Array, convected: number): void {
    const { stiffness } = this;
    const { faces, momentum, divergence, pressureForce, convection, diagonal, space } = this.equations;
    const { starts, columns, values } = pressureForce;
    stiffness.fill(0);
    for (let face = 0; face < faces.free; face++) {
      for (let k = starts[face]; k < starts[face + 1]; k++)
        stiffness[columns[k]] += (values[k] * values[k]) / diagonal[face];
    }
    for (let cell = 0; cell < stiffness.length; cell++)
      if (stiffness[cell] > 0) stiffness[cell] = STIFFENING / stiffness[cell];

    const fillRow: FillRow = (face, row) => {
      row.addRow(1, momentum, face);
      convection?.addJacobianRow(face, u, convected, row);
      for (let k = starts[face]; k < starts[face + 1]; k++)
        row.addRow(values[k] * stiffness[columns[k]], divergence, columns[k]);
    };
    this.matrix = this.matrix?.refill(fillRow) ?? buildMatrix(space, faces.free, faces.free, fillRow);
    this.factors ??= new SparseLu(space, this.matrix, [this.indexAlong(0), this.indexAlong(1)]);
    this.factors.factorise(this.matrix);
  }

  precondition(residual: Float64Array, correction: Float64Array): void {
    const { equations, stiffness } = this;
    const pressure = equations.pressureOf(correction);
    const excess = equations.pressureOf(residual);
    copy(correction, residual);
    for (let cell = 0; cell < pressure.length; cell++) pressure[cell] *= stiffness[cell];
    equations.pressureForce.multiplyAdd(1, pressure, correction);
    this.factors?.solve(correction);
    copy(pressure, excess);
    equations.divergence.multiplyAdd(-1, correction, pressure);
    for (let cell = 0; cell < pressure.length; cell++) pressure[cell] *= stiffness[cell];
  }

  private indexAlong(direction: number): Float64Array {
    const { free, axis, along, across } = this.equations.faces;
    return Float64Array.from({ length: free }, (_, face) =>
      axis[face] === direction ? along[face] : across[face] + 0.5,
    );
  }
}
