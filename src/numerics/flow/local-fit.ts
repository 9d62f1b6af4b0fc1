import type { Links, WallPoint } from "./links.ts";
import { point } from "./mesh.ts";
import type { Pair } from "./options.ts";

/** A fit looks this many cells each way. */
const REACH = 3;
const TERMS = 6;

/** The weights that turn stored values into a value and its two derivatives at a point. */
export interface Fit {
  readonly indices: readonly number[];
  readonly value: readonly number[];
  readonly slope: Pair<readonly number[]>;
}

interface Datum {
  readonly index: number;
  readonly terms: readonly number[];
  readonly weight: number;
}

/**
 * Weighted least-squares quadratics through the values near a point, for use beside walls. A fit takes its data
 * from the cells that it can reach through open faces, so it never looks through a thin wall.
 */
export class LocalFits {
  private readonly wallPointsOf = new Map<number, WallPoint[]>();

  constructor(private readonly links: Links) {
    for (const wallPoint of links.wallPoints) {
      this.wallPointsOf.set(wallPoint.face, [...(this.wallPointsOf.get(wallPoint.face) ?? []), wallPoint]);
    }
  }

  /** A velocity component at a point in or near `cell`. */
  velocity(axis: number, cell: number, at: Pair): Fit {
    const { from, to, faces } = this.links;
    const { mesh, position } = faces;
    const widths = this.widthsOf(cell);
    const data: Datum[] = [];
    const seen = new Set([faces.closed]);
    for (const near of this.cellsNear(cell)) {
      const link = axis * mesh.cells + near;
      for (const face of [from[link], to[link]]) {
        if (seen.has(face)) continue;
        seen.add(face);
        const offset = this.offset([position[0][face], position[1][face]], at, widths);
        data.push({ index: face, terms: terms(offset), weight: nearness(offset) });
        // The scheme holds the mean of a face and its mirror image to the wall's velocity; so does the fit.
        for (const { index, position: wall } of this.wallPointsOf.get(face) ?? []) {
          const foot = this.offset(wall, at, widths);
          const image = terms([2 * foot[0] - offset[0], 2 * foot[1] - offset[1]]);
          data.push({
            index,
            terms: terms(offset).map((term, k) => (term + image[k]) / 2),
            weight: nearness(foot),
          });
        }
      }
      // A wall that lies along a closed face has no wall points of this component, yet the fluid moves with it.
      for (const end of [0, 1]) {
        if ((end ? to : from)[link] !== faces.closed || faces.cut.fraction[near] < 0.999) continue;
        const [along, across] = point(axis, near % mesh.x.cells, Math.floor(near / mesh.x.cells));
        const middle = point(axis, mesh.axes[axis].edges[along + end], mesh.axes[1 - axis].centres[across]);
        const offset = this.offset(middle, at, widths);
        data.push({ index: this.links.wall[link], terms: terms(offset), weight: nearness(offset) });
      }
    }
    return leastSquares(data, widths);
  }

  /** The pressure at a point in or near `cell`. A small cut cell's pressure is less sure, and counts for less. */
  pressure(cell: number, at: Pair): Fit {
    const { mesh, cut } = this.links.faces;
    const widths = this.widthsOf(cell);
    const data = this.cellsNear(cell).map((near) => {
      const centre: Pair = [
        mesh.x.centres[near % mesh.x.cells],
        mesh.y.centres[Math.floor(near / mesh.x.cells)],
      ];
      const offset = this.offset(centre, at, widths);
      const fraction = cut.fraction[near];
      return {
        index: near,
        terms: terms(offset),
        weight: Math.sqrt(nearness(offset)) * fraction * fraction * fraction,
      };
    });
    return leastSquares(data, widths);
  }

  private widthsOf(cell: number): Pair {
    const { x, y } = this.links.faces.mesh;
    return [x.widths[cell % x.cells], y.widths[Math.floor(cell / x.cells)]];
  }

  /** In cell widths, by the shorter way round a periodic axis. */
  private offset(place: Pair, origin: Pair, widths: Pair): Pair {
    const [x, y] = this.links.faces.mesh.axes.map(({ periodic, start, end }, axis) => {
      const difference = place[axis] - origin[axis];
      return (
        (difference - (periodic ? (end - start) * Math.round(difference / (end - start)) : 0)) / widths[axis]
      );
    });
    return [x, y];
  }

  private cellsNear(start: number): number[] {
    const { from, to, faces } = this.links;
    const steps = new Map([[start, 0]]);
    for (const [cell, count] of steps) {
      if (count > REACH) break;
      for (const link of [cell, faces.mesh.cells + cell]) {
        if (from[link] < faces.free && !steps.has(faces.below[from[link]]))
          steps.set(faces.below[from[link]], count + 1);
        if (to[link] < faces.free && !steps.has(faces.above[to[link]]))
          steps.set(faces.above[to[link]], count + 1);
      }
    }
    return [...steps.keys()];
  }
}

/** The weights that give the value at offset 0 of a least-squares parabola through values along a line. */
export function smoothingWeights(
  data: readonly { index: number; offset: number; weight: number }[],
): readonly number[] {
  const alongLine = data.map(({ index, offset, weight }) => ({ index, terms: terms([offset, 0]), weight }));
  return leastSquares(alongLine, [1, 1]).value;
}

function terms([x, y]: Pair): number[] {
  return [1, x, y, x * x, x * y, y * y];
}

function nearness([x, y]: Pair): number {
  const spread = 1 + x * x + y * y;
  return 1 / (spread * spread * spread * spread);
}

/** Solves the normal equations by Gauss-Jordan elimination. Terms that the data do not determine are left out. */
function leastSquares(data: readonly Datum[], widths: Pair): Fit {
  const rows = Array.from({ length: TERMS }, (_, i) => {
    const row = new Float64Array(TERMS + data.length);
    data.forEach(({ terms, weight }, k) => {
      row[TERMS + k] = weight * terms[i];
      for (let j = 0; j < TERMS; j++) row[j] += weight * terms[i] * terms[j];
    });
    return row;
  });
  const negligible = 1e-9 * rows[0][0];
  rows.forEach((pivotRow, i) => {
    const scale = pivotRow[i] > negligible ? 1 / pivotRow[i] : 0;
    for (let j = 0; j < pivotRow.length; j++) pivotRow[j] *= scale;
    for (const row of rows) {
      const factor = row === pivotRow ? 0 : row[i];
      for (let j = i; j < row.length; j++) row[j] -= factor * pivotRow[j];
    }
  });
  const weights = (term: number, width: number): number[] =>
    data.map((_, k) => rows[term][TERMS + k] / width);
  return {
    indices: data.map(({ index }) => index),
    value: weights(0, 1),
    slope: [weights(1, widths[0]), weights(2, widths[1])],
  };
}
