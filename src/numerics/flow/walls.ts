import { buildMatrix, type SparseMatrix } from "../linear/sparse-matrix.ts";
import type { WallSegment } from "./cut-cells.ts";
import type { Equations } from "./equations.ts";
import type { Faces } from "./faces.ts";
import type { LocalFits } from "./local-fit.ts";
import { point } from "./mesh.ts";
import type { Pair, Sites } from "./options.ts";

/** One sample for each piece of wall within a cell, embedded or on a side of the box. */
export class WallSamples implements Sites {
  readonly segments: readonly WallSegment[];
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly cell: Int32Array;
  readonly length: Float64Array;
  readonly area: Float64Array;
  /** The unit normal, into the fluid. */
  readonly normal: Pair<Float64Array>;
  /** The unit tangent, towards larger x; on a wall that is square to x, towards larger y. */
  readonly tangent: Pair<Float64Array>;
  /** The fluid's pull on the wall along the tangent. */
  readonly shearStress: Float64Array;
  /** The same over the viscosity. */
  readonly signedShearRate: Float64Array;
  readonly pressure: Float64Array;
  private readonly shearRate: Float64Array;
  private readonly viscosity: Float64Array;
  private readonly shearFromVelocity: SparseMatrix;
  private readonly pressureFromCells: SparseMatrix;

  constructor(
    private readonly equations: Equations,
    fits: LocalFits,
  ) {
    const { faces, links, space } = equations;
    const segments = [...faces.cut.segments, ...sideWalls(faces)];
    const each = (value: (segment: WallSegment, k: number) => number): Float64Array =>
      Float64Array.from(segments, value);
    const step = ({ from, to }: WallSegment, axis: number): number => to[axis] - from[axis];
    const length = each((segment) =>
      Math.sqrt(step(segment, 0) * step(segment, 0) + step(segment, 1) * step(segment, 1)),
    );
    const sense = each((segment, k) =>
      Math.sign(step(segment, Math.abs(step(segment, 0)) > 1e-9 * length[k] ? 0 : 1)),
    );
    const unit = (axis: number, sign: (k: number) => number): Float64Array =>
      each((segment, k) => (sign(k) * step(segment, axis)) / length[k]);
    this.segments = segments;
    this.x = each(({ from, to }) => (from[0] + to[0]) / 2);
    this.y = each(({ from, to }) => (from[1] + to[1]) / 2);
    this.cell = Int32Array.from(segments, ({ cell }) => cell);
    this.length = length;
    this.area = each((_, k) => length[k] * faces.mesh.depth(this.y[k]));
    this.normal = [unit(1, () => -1), unit(0, () => 1)];
    this.tangent = [unit(0, (k) => sense[k]), unit(1, (k) => sense[k])];
    this.shearStress = space.float64(segments.length);
    this.signedShearRate = space.float64(segments.length);
    this.pressure = space.float64(segments.length);
    this.shearRate = space.float64(segments.length);
    this.viscosity = space.float64(segments.length);

    // 2 t . D n = sum over i and j of (t_i n_j + n_i t_j) du_i/dx_j
    const { normal, tangent } = this;
    this.shearFromVelocity = buildMatrix(space, segments.length, links.size, (k, row) => {
      for (const i of [0, 1]) {
        const { indices, slope } = fits.velocity(i, this.cell[k], [this.x[k], this.y[k]]);
        for (const j of [0, 1]) {
          const factor = tangent[i][k] * normal[j][k] + normal[i][k] * tangent[j][k];
          for (let m = 0; m < indices.length; m++) row.add(indices[m], factor * slope[j][m]);
        }
      }
    });
    this.pressureFromCells = buildMatrix(space, segments.length, faces.mesh.cells, (k, row) => {
      const { indices, value } = fits.pressure(this.cell[k], [this.x[k], this.y[k]]);
      for (let m = 0; m < indices.length; m++) row.add(indices[m], value[m]);
    });
  }

  update(unknowns: Float64Array, t: number): void {
    const { shearStress, signedShearRate, shearRate, viscosity, equations } = this;
    this.pressureFromCells.multiply(equations.pressureOf(unknowns), this.pressure);
    this.shearFromVelocity.multiply(unknowns, signedShearRate);
    for (let k = 0; k < shearRate.length; k++) shearRate[k] = Math.abs(signedShearRate[k]);
    equations.stress.viscosityAt(this, shearRate, t, viscosity);
    for (let k = 0; k < shearRate.length; k++) shearStress[k] = viscosity[k] * signedShearRate[k];

    const { surface } = equations.options;
    for (let k = 0; surface && k < shearRate.length; k++)
      shearStress[k] *= Math.min(
        1,
        Math.max(0, 0.5 + (surface.heightAt(this.x[k]) - this.y[k]) / this.length[k]),
      );
  }

  /** The fluid's force on one sample, along an axis. */
  force(k: number, axis: number): number {
    return (
      this.area[k] * (this.shearStress[k] * this.tangent[axis][k] - this.pressure[k] * this.normal[axis][k])
    );
  }
}

function sideWalls(faces: Faces): WallSegment[] {
  const { mesh, cut } = faces;
  const segments: WallSegment[] = [];
  for (const axis of [0, 1]) {
    const { cells, edges } = mesh.axes[axis];
    for (const along of [0, cells]) {
      for (let across = 0; across < mesh.axes[1 - axis].cells; across++) {
        const face = mesh.node(axis, along, across);
        if (cut.openLength(axis, face) === 0 || faces.boundaryOf(axis, along, across)?.kind !== "wall")
          continue;
        const [low, high] = [cut.low, cut.high].map((ends) => point(axis, edges[along], ends[axis][face]));
        const cell = mesh.cell(axis, Math.min(along, cells - 1), across);
        const ascending = (along === 0) === (axis === 1);
        segments.push(ascending ? { cell, from: low, to: high } : { cell, from: high, to: low });
      }
    }
  }
  return segments;
}
