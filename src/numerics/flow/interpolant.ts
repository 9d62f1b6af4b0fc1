import { type Axis, interval } from "../axis.ts";
import { buildMatrix, type RowSum, type SparseMatrix } from "../linear/sparse-matrix.ts";
import type { Equations } from "./equations.ts";
import type { Fit, LocalFits } from "./local-fit.ts";
import { point } from "./mesh.ts";
import type { Pair } from "./options.ts";

/**
 * Bilinear interpolation of the pressure or of one velocity component, on the lattice where it is stored.
 * Points of the lattice on a side of the box, or at or just inside a wall, take their values from local fits,
 * so the result is of second order right up to the wall.
 */
export class Interpolant {
  private readonly stations: Pair<Float64Array>;
  private readonly values: Float64Array;
  private readonly fromUnknowns: SparseMatrix;

  /** `component` is an axis, or undefined for the pressure. */
  constructor(
    private readonly equations: Equations,
    private readonly fits: LocalFits,
    private readonly component?: number,
  ) {
    const [x, y] = equations.faces.mesh.axes.map((axis, index) =>
      index === component ? axis.edges : centres(axis),
    );
    this.stations = [x, y];
    this.values = equations.space.float64(x.length * y.length);
    this.fromUnknowns = buildMatrix(equations.space, this.values.length, equations.unknowns, (site, row) =>
      this.addSite(site % x.length, Math.floor(site / x.length), row),
    );
  }

  update(unknowns: Float64Array): void {
    this.fromUnknowns.multiply(unknowns, this.values);
  }

  at(x: number, y: number): number {
    const { values, stations } = this;
    const { mesh } = this.equations.faces;
    const xs = stations[0];
    const ys = stations[1];
    const foldedX = mesh.x.fold(x);
    const foldedY = mesh.y.fold(y);
    const i = interval(xs, foldedX);
    const j = interval(ys, foldedY);
    const s = (foldedX - xs[i]) / (xs[i + 1] - xs[i]);
    const site = i + xs.length * j;
    const lower = values[site] + s * (values[site + 1] - values[site]);
    const upper = values[site + xs.length] + s * (values[site + xs.length + 1] - values[site + xs.length]);
    return lower + ((foldedY - ys[j]) / (ys[j + 1] - ys[j])) * (upper - lower);
  }

  private addSite(column: number, line: number, row: RowSum): void {
    const { component, stations, fits } = this;
    const { faces, links } = this.equations;
    const [i, j] = [component === 0 ? column : column - 1, component === 1 ? line : line - 1];
    const at: Pair = [stations[0][column], stations[1][line]];
    const add = ({ indices, value }: Fit, offset: number): void => {
      for (let k = 0; k < indices.length; k++) row.add(offset + indices[k], value[k]);
    };
    if (component === undefined) {
      const cell = faces.mesh.cell(0, i, j);
      if (cell >= 0 && faces.cut.fraction[cell] > 0.999) row.add(links.size + cell, 1);
      else for (const host of this.hostOf(i, j, at)) add(fits.pressure(host, at), links.size);
      return;
    }
    const stored = this.storedAt(component, ...point(component, i, j));
    if (stored !== undefined) row.add(stored, 1);
    else for (const host of this.hostOf(i, j, at)) add(fits.velocity(component, host, at), 0);
  }

  /** The entry of the velocity vector that lies at a point of the lattice, if there is one. */
  private storedAt(axis: number, along: number, across: number): number | undefined {
    const { faces, links } = this.equations;
    const { mesh, cut } = faces;
    const { cells, periodic } = mesh.axes[1 - axis];
    const inside = periodic ? mesh.axes[1 - axis].wrap(across) : Math.max(0, Math.min(across, cells - 1));
    if (cut.openLength(axis, mesh.node(axis, along, inside)) < 0.999 * mesh.axes[1 - axis].widths[inside])
      return undefined;
    const face = faces.at(axis, along, inside);
    if (periodic || inside === across || face === faces.closed) return face;
    const link = links.ofFace[4 * face + (across < 0 ? 2 : 3)];
    return link === links.none ? undefined : (across < 0 ? links.from : links.to)[link];
  }

  /** The nearest cell with fluid in it, if one adjoins this place. */
  private hostOf(i: number, j: number, [x, y]: Pair): number[] {
    const { mesh, cut } = this.equations.faces;
    let nearest: number[] = [];
    let least = Infinity;
    for (let dj = -1; dj <= 1; dj++) {
      for (let di = -1; di <= 1; di++) {
        const cell = mesh.cell(0, i + di, j + dj);
        if (cell < 0 || cut.volume[cell] === 0) continue;
        const [dx, dy] = [cut.centroid[0][cell] - x, cut.centroid[1][cell] - y];
        if (dx * dx + dy * dy < least) [nearest, least] = [[cell], dx * dx + dy * dy];
      }
    }
    return nearest;
  }
}

/** The centres, and at each end either the side itself or the centre that lies beyond it on a periodic axis. */
function centres({ centres, widths, start, end, cells, periodic }: Axis): Float64Array {
  const [before, after] = periodic ? [start - widths[cells - 1] / 2, end + widths[0] / 2] : [start, end];
  return Float64Array.from([before, ...centres, after]);
}
