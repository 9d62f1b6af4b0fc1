import type { Region } from "../geometry.ts";
import { type Grid, perAxis, type Triple } from "../grid.ts";
import type { Face } from "./faces.ts";

/** A face is searched for the ends of a patch at this many places along each of its axes. */
const SAMPLES = 16;
/** A smaller share of a face is taken for rounding. */
export const SLIVER = 1e-9;

/** The part of a face that lies in a region, with its own area and centroid. Nothing if they do not meet. */
export function partOf(grid: Grid, face: Face, region: Region): Face | undefined {
  const [along, across] = [0, 1, 2].filter((axis) => axis !== face.axis);
  const ends = (axis: number): [number, number] => {
    const half = axis < grid.dimensions ? grid.widthOf(axis, face.voxel) / 2 : 0;
    return [face.point[axis] - half, face.point[axis] + half];
  };
  const pointAt = (u: number, v: number): Triple =>
    perAxis((axis) => (axis === along ? u : axis === across ? v : face.point[axis]));
  if (grid.dimensions === 1) return region.contains(...face.point) ? face : undefined;

  // Each line along the face is cut exactly. In three dimensions there are several, side by side.
  const metric = grid.metrics[along];
  const [[from, to], [low, high]] = [ends(along), ends(across)];
  const lines = grid.dimensions === 3 ? SAMPLES : 1;
  let [measure, momentAlong, momentAcross] = [0, 0, 0];
  for (let line = 0; line < lines; line++) {
    const v = low + ((line + 0.5) * (high - low)) / lines;
    for (const [start, end] of stretchesWhere((u) => region.contains(...pointAt(u, v)), from, to)) {
      const part = ((end - start) * metric.meanSection(start, end)) / lines;
      measure += part;
      momentAlong += (part * (start + end)) / 2;
      momentAcross += part * v;
    }
  }

  const share = measure / ((to - from) * metric.meanSection(from, to));
  if (share < SLIVER) return undefined;
  if (share > 1 - SLIVER) return face;
  return { ...face, area: share * face.area, point: pointAt(momentAlong / measure, momentAcross / measure) };
}

/** What some parts leave of a face, if anything. */
export function restOf(face: Face, parts: readonly Face[]): Face | undefined {
  if (parts.length === 0) return face;
  const area = parts.reduce((left, part) => left - part.area, face.area);
  if (area < SLIVER * face.area) return undefined;
  const offset = (axis: number): number =>
    parts.reduce((sum, part) => sum + part.area * (face.point[axis] - part.point[axis]), 0) / area;
  return { ...face, area, point: perAxis((axis) => face.point[axis] + offset(axis)) };
}

function stretchesWhere(holds: (at: number) => boolean, from: number, to: number): [number, number][] {
  const sample = (k: number): number => from + (k * (to - from)) / SAMPLES;
  const stretches: [number, number][] = [];
  let start = holds(from) ? from : undefined;
  for (let k = 1; k <= SAMPLES; k++) {
    const isInside = start !== undefined;
    if (holds(sample(k)) === isInside) continue;

    let [before, after] = [sample(k - 1), sample(k)];
    for (let halving = 0; halving < 50; halving++) {
      const middle = (before + after) / 2;
      if (holds(middle) === isInside) before = middle;
      else after = middle;
    }
    if (start !== undefined) stretches.push([start, after]);
    start = isInside ? undefined : after;
  }
  if (start !== undefined) stretches.push([start, to]);
  return stretches;
}
