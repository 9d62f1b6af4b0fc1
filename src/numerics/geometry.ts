import { type Box, type Grid, perAxis, type Triple } from "./grid.ts";
import { Mask } from "./mask.ts";

export type PointFunction = (x: number, y: number, z: number) => number;

/** A part of space. */
export interface Region {
  /** From the edge, negative inside. Exact for one shape; for joined shapes and level sets, near the edge. */
  readonly distance: PointFunction;
  /** The edge counts as inside. */
  contains(x: number, y: number, z: number): boolean;
  /** Corners of a box that holds the region; infinite where nothing is known. */
  readonly low: Triple;
  readonly high: Triple;
}

const FAR = Number.POSITIVE_INFINITY;

export function fromDistance(
  distance: PointFunction,
  low: readonly number[] = [],
  high: readonly number[] = [],
): Region {
  return {
    distance,
    contains: (x, y, z) => distance(x, y, z) <= 0,
    low: perAxis((axis) => low[axis] ?? -FAR),
    high: perAxis((axis) => high[axis] ?? FAR),
  };
}

/** Where f < 0, with the distance estimated as f / |grad f|. */
export function fromLevelSet(f: PointFunction, { size, dimensions }: Box): Region {
  const extent = Math.max(...size.slice(0, dimensions));
  const h = 1e-6 * extent;
  return fromDistance((x, y, z) => {
    const gx = f(x + h, y, z) - f(x - h, y, z);
    const gy = dimensions > 1 ? f(x, y + h, z) - f(x, y - h, z) : 0;
    const gz = dimensions > 2 ? f(x, y, z + h) - f(x, y, z - h) : 0;
    const value = f(x, y, z);
    const distance = (2 * h * value) / Math.sqrt(gx * gx + gy * gy + gz * gz);
    return Math.abs(distance) < extent ? distance : Math.sign(value) * extent;
  });
}

/** Round in as many axes as `centre` has, and endless along the others. */
export function ball(centre: readonly number[], radius: number): Region {
  const [cx, cy, cz] = centre;
  const axes = centre.length;
  const distance: PointFunction = (x, y, z) => {
    const dx = x - cx;
    const dy = axes > 1 ? y - cy : 0;
    const dz = axes > 2 ? z - cz : 0;
    return Math.sqrt(dx * dx + dy * dy + dz * dz) - radius;
  };
  const shifted = (by: number): number[] => centre.map((coordinate) => coordinate + by);
  return fromDistance(distance, shifted(-radius), shifted(radius));
}

export function box(from: readonly number[], to: readonly number[]): Region {
  const beyond = (axis: number, at: number): number =>
    axis < from.length ? Math.max(from[axis] - at, at - to[axis]) : -FAR;
  const distance: PointFunction = (x, y, z) => {
    const [a, b, c] = [beyond(0, x), beyond(1, y), beyond(2, z)];
    const furthest = Math.max(a, b, c);
    if (furthest <= 0) return furthest;
    return Math.sqrt(Math.max(a, 0) * a + (b > 0 ? b * b : 0) + (c > 0 ? c * c : 0));
  };
  return fromDistance(distance, from, to);
}

/** In x and y, with the corners in either order. Where edges cross, the even-odd rule holds. */
export function polygon(corners: readonly (readonly number[])[]): Region {
  const xs = Float64Array.from(corners, (corner) => corner[0]);
  const ys = Float64Array.from(corners, (corner) => corner[1]);
  const distance: PointFunction = (x, y) => {
    let nearest = FAR;
    let inside = false;
    for (let k = 0, previous = xs.length - 1; k < xs.length; previous = k++) {
      const ex = xs[previous] - xs[k];
      const ey = ys[previous] - ys[k];
      const px = x - xs[k];
      const py = y - ys[k];
      const along = Math.min(1, Math.max(0, (px * ex + py * ey) / (ex * ex + ey * ey) || 0));
      const dx = px - along * ex;
      const dy = py - along * ey;
      nearest = Math.min(nearest, dx * dx + dy * dy);
      if (ys[k] > y !== ys[previous] > y && px < (ex * py) / ey) inside = !inside;
    }
    return inside ? -Math.sqrt(nearest) : Math.sqrt(nearest);
  };
  return fromDistance(distance, [Math.min(...xs), Math.min(...ys)], [Math.max(...xs), Math.max(...ys)]);
}

export function outside(region: Region): Region {
  return fromDistance((x, y, z) => -region.distance(x, y, z));
}

export function union(regions: readonly Region[]): Region {
  return {
    distance: (x, y, z) => regions.reduce((least, region) => Math.min(least, region.distance(x, y, z)), FAR),
    contains: (x, y, z) => regions.some((region) => region.contains(x, y, z)),
    low: perAxis((axis) => Math.min(...regions.map((region) => region.low[axis]))),
    high: perAxis((axis) => Math.max(...regions.map((region) => region.high[axis]))),
  };
}

export function intersection(regions: readonly Region[]): Region {
  return {
    distance: (x, y, z) => regions.reduce((most, region) => Math.max(most, region.distance(x, y, z)), -FAR),
    contains: (x, y, z) => regions.every((region) => region.contains(x, y, z)),
    low: perAxis((axis) => Math.max(...regions.map((region) => region.low[axis]))),
    high: perAxis((axis) => Math.min(...regions.map((region) => region.high[axis]))),
  };
}

/** A voxel is inside if its centre is. `inside` is the array to fill. */
export function maskOf(region: Region, grid: Grid, inside: Uint8Array = new Uint8Array(grid.voxels)): Mask {
  const [xs, ys, zs] = grid.centres;
  let voxel = 0;
  for (const z of zs)
    for (const y of ys) for (const x of xs) inside[voxel++] = region.contains(x, y, z) ? 1 : 0;
  return new Mask(grid, inside);
}
