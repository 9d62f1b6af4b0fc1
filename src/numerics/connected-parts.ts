import type { Grid, Triple } from "./grid.ts";

/** A set of voxels that are joined by their faces. */
export interface Part {
  readonly voxels: readonly number[];
  /** Its true length, area or volume. */
  readonly size: number;
  readonly centre: Triple;
  /** The corners of the box round it. */
  readonly low: Triple;
  readonly high: Triple;
}

/** The connected parts of some voxels, largest first. They join across a periodic side, where `centre` ignores the wrap. */
export function connectedParts(grid: Grid, voxels: Iterable<number>): Part[] {
  const left = new Set(voxels);
  const parts: Part[] = [];
  for (const seed of left) {
    const members = [seed];
    left.delete(seed);
    for (const voxel of members) {
      for (let axis = 0; axis < grid.dimensions; axis++) {
        const index = grid.indexAlong(axis, voxel);
        for (let side = -1; side <= 1; side += 2) {
          const neighbour = voxel + (grid.fold(axis, index + side) - index) * grid.stride[axis];
          if (left.delete(neighbour)) members.push(neighbour);
        }
      }
    }
    parts.push(partOf(grid, members));
  }
  return parts.sort((a, b) => b.size - a.size);
}

/** The measures of any set of voxels. Those of an empty one are NaN, but for its size. */
export function partOf(grid: Grid, voxels: readonly number[]): Part {
  const moment: [number, number, number] = [0, 0, 0];
  const low: [number, number, number] = [NaN, NaN, NaN];
  const high: [number, number, number] = [NaN, NaN, NaN];
  let size = 0;
  for (const voxel of voxels) {
    const volume = grid.volumeOf(voxel);
    size += volume;
    for (let axis = 0; axis < grid.dimensions; axis++) {
      const index = grid.indexAlong(axis, voxel);
      const { edges } = grid.axes[axis];
      moment[axis] += volume * grid.centres[axis][index];
      if (!(low[axis] <= edges[index])) low[axis] = edges[index];
      if (!(high[axis] >= edges[index + 1])) high[axis] = edges[index + 1];
    }
  }
  return { voxels, size, centre: [moment[0] / size, moment[1] / size, moment[2] / size], low, high };
}
