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
        // Near a wall the scheme's error is h^2 u'' / 8 on whole faces, falls with the square of a cut face's
        // aperture, and is 0 on the wall. So the fit takes the last two as means over two points astride them.
        const open = faces.aperture[face];
        const spread = Math.sqrt(Math.max(0, 1 - open * open)) / 2;
        data.push({ index: face, terms: meanTerms(offset, 1 - axis, spread), weight: nearness(offset) });
        for (const { index, position: wall } of this.wallPointsOf.get(face) ?? []) {
          const foot = this.offset(wall, at, widths);
          data.push({ index, terms: meanTerms(foot, 1 - axis, 0.5), weight: nearness(foot) });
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

/** The mean of the terms at the two points that lie `spread` to either side of an offset, along an axis. */
function meanTerms(offset: Pair, axis: number, spread: number): number[] {
  const mean = terms(offset);
  mean[axis ? 5 : 3] += spread * spread;
  return mean;
}

function nearness([x, y]: Pair): number {
  const spread = 1 + x * x + y * y;
  return 1 / (spread * spread * spread * spread);
}

/** Solves the normal equations by Gauss-Jordan elimination. Terms that the data do not determine are left out. */
function leastSquares(data: readonly Datum[], widths: Pair): Fit {
  const width = TERMS + data.length;
  const rows = new Float64Array(TERMS * width);
  for (let k = 0; k < data.length; k++) {
    const { terms, weight } = data[k];
    for (let i = 0; i < TERMS; i++) {
      const weighted = weight * terms[i];
      rows[i * width + TERMS + k] = weighted;
      for (let j = 0; j < TERMS; j++) rows[i * width + j] += weighted * terms[j];
    }
  }

  const negligible = 1e-9 * rows[0];
  for (let i = 0; i < TERMS; i++) {
    const pivotRow = i * width;
    const scale = rows[pivotRow + i] > negligible ? 1 / rows[pivotRow + i] : 0;
    for (let j = 0; j < width; j++) rows[pivotRow + j] *= scale;
    for (let row = 0; row < rows.length; row += width) {
      const factor = row === pivotRow ? 0 : rows[row + i];
      for (let j = i; j < width; j++) rows[row + j] -= factor * rows[pivotRow + j];
    }
  }
  const weights = (term: number, length: number): number[] =>
    data.map((_, k) => rows[term * width + TERMS + k] / length);
  return {
    indices: data.map(({ index }) => index),
    value: weights(0, 1),
    slope: [weights(1, widths[0]), weights(2, widths[1])],
  };
}
