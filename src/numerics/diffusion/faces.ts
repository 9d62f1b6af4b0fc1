import type { Region } from "../geometry.ts";
import { type Grid, perAxis, type Triple } from "../grid.ts";
import type { Mask } from "../mask.ts";

/** A side's number is 2 axis, plus 1 at the upper end. */
export const SIDES = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"] as const;

/** A wall nearer to a voxel's centre than this share of the spacing would make its equation needlessly stiff. */
const LEAST_DEPTH = 0.05;

/** Where a voxel meets a wall. */
export interface Face {
  readonly voxel: number;
  readonly side: number;
  readonly axis: number;
  /** Along the axis, from the voxel's centre to `point` on the wall. */
  readonly depth: number;
  readonly point: Triple;
  /** The area of the voxel's own face. */
  readonly area: number;
  /** The wall's true area over that: the cosine between the wall's normal and the axis, unless this is a radius. */
  readonly slant: number;
}

export function outwardSign(side: number): number {
  return side % 2 === 0 ? -1 : 1;
}

/** The faces on one side of the box. */
export function sideFaces(grid: Grid, side: number, mask?: Mask): Face[] {
  const axis = side >> 1;
  const [step, count] = [grid.stride[axis], grid.shape[axis]];
  const faces: Face[] = [];
  for (let first = (side % 2) * (count - 1) * step; first < grid.voxels; first += step * count) {
    for (let voxel = first; voxel < first + step; voxel++) {
      if (mask && !mask.inside[voxel]) continue;
      const depth = grid.widthOf(axis, voxel) / 2;
      const point = outwards(grid, voxel, side, depth);
      faces.push({ voxel, side, axis, depth, point, area: grid.areaOf(voxel, side), slant: 1 });
    }
  }
  return faces;
}

/** The faces between voxels inside and outside a mask, each placed where the region's true edge lies. */
export function edgeFaces(mask: Mask, region: Region): Face[] {
  const { grid } = mask;
  const faces: Face[] = [];
  for (const voxel of mask.voxels) {
    for (let side = 0; side < 2 * grid.dimensions; side++) {
      const axis = side >> 1;
      const index = grid.indexAlong(axis, voxel);
      if (mask.inside[voxel + (grid.fold(axis, index + outwardSign(side)) - index) * grid.stride[axis]])
        continue;
      const depth = depthOfEdge(grid, region, voxel, side);
      const point = outwards(grid, voxel, side, depth);
      const metric = grid.metrics[axis];
      const widening = metric.sectionAt(point[axis]) / metric.sections[index + (side & 1)];
      const slant = widening * slantAt(grid, region, voxel, point, axis);
      faces.push({ voxel, side, axis, depth, point, area: grid.areaOf(voxel, side), slant });
    }
  }
  return faces;
}

function outwards(grid: Grid, voxel: number, side: number, distance: number): Triple {
  const centre = grid.centreOf(voxel);
  return perAxis((axis) => centre[axis] + (axis === side >> 1 ? outwardSign(side) * distance : 0));
}

/** By bisection between the two centres. */
function depthOfEdge(grid: Grid, region: Region, voxel: number, side: number): number {
  const spacing = grid.spanOf(voxel, side);
  let [inside, outside] = [0, spacing];
  // The neighbour lies round a periodic axis, where the region does not follow.
  if (region.contains(...outwards(grid, voxel, side, outside))) return grid.widthOf(side >> 1, voxel) / 2;
  for (let halving = 0; halving < 50; halving++) {
    const middle = (inside + outside) / 2;
    if (region.contains(...outwards(grid, voxel, side, middle))) inside = middle;
    else outside = middle;
  }
  return Math.max(inside, LEAST_DEPTH * spacing);
}

function slantAt(grid: Grid, region: Region, voxel: number, point: Triple, axis: number): number {
  const slope = perAxis((along) => {
    if (along >= grid.dimensions) return 0;
    const step = 1e-3 * grid.widthOf(along, voxel);
    const shifted = (by: number): number =>
      region.distance(...perAxis((k) => point[k] + (k === along ? by : 0)));
    return (shifted(step) - shifted(-step)) / step;
  });
  return Math.abs(slope[axis]) / Math.sqrt(slope.reduce((sum, part) => sum + part * part, 0)) || 1;
}
