import { brief, InputError } from "../../core/errors.ts";

/** The sides of a layered body, each a bit of `Vertex.sides`, and then the cut that a shape makes. */
export const BODY_SIDES = ["xmin", "xmax", "ymin", "ymax", "edge"] as const;
export type BodySide = (typeof BODY_SIDES)[number];

export interface Vertex {
  x: number;
  y: number;
  sides: number;
  /** Its place among the lines of the grid, by which unknowns are ordered. */
  readonly column: number;
  readonly row: number;
}

/** Anticlockwise. */
export type Triangle = readonly [Vertex, Vertex, Vertex];

/** A body that spans some intervals of one axis, and lies between curves over that axis. */
export interface Layers {
  readonly axis: 0 | 1;
  readonly breaks: readonly number[];
  readonly curves: readonly ((along: number) => number)[];
  /** The number of cells in each interval, and across each layer. */
  readonly along: readonly number[];
  readonly across: readonly number[];
}

/** A vertex that is within this share of a side from the edge of a shape moves onto it, which avoids slivers. */
const SNAP = 0.25;
/** One that cannot move counts as on the edge within this share. */
const TOUCH = 0.02;

export function areaOf([a, b, c]: Triangle): number {
  return ((b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y)) / 2;
}

function distance(a: Vertex, b: Vertex): number {
  return Math.sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

function subdivide(breaks: readonly number[], counts: readonly number[]): number[] {
  const starts = counts.flatMap((count, k) =>
    Array.from({ length: count }, (_, i) => breaks[k] + ((breaks[k + 1] - breaks[k]) * i) / count),
  );
  return [...starts, breaks[counts.length]];
}

/** Splits along the shorter diagonal. Where the two are equal, `isEven` chooses. */
function split(a: Vertex, b: Vertex, c: Vertex, d: Vertex, isEven: boolean): Triangle[] {
  const halves: Triangle[] =
    distance(a, c) < distance(b, d) * (isEven ? 1 + 1e-9 : 1 - 1e-9)
      ? [
          [a, b, c],
          [a, c, d],
        ]
      : [
          [a, b, d],
          [b, c, d],
        ];
  return halves.filter((corners) => new Set(corners).size === 3);
}

/** Two triangles for each cell. Where a layer has no thickness, its vertices are one and it has no triangles. */
export function triangulateLayers({ axis, breaks, curves, along, across }: Layers): Triangle[] {
  const stations = subdivide(breaks, along);
  const heights = stations.map((station) => curves.map((curve) => curve(station)));
  const slack = 1e-9 * heights.flat().reduce((most, height) => Math.max(most, Math.abs(height) || 0), 0);
  const [first, second] = axis === 0 ? [0, 2] : [2, 0];

  const lines = stations.map((station, i) => {
    if (
      !heights[i].every(
        (height, k, all) => Number.isFinite(height) && height >= (all[k - 1] ?? height) - slack,
      )
    ) {
      const found = heights[i].map((height) => brief(height)).join(", ");
      throw new InputError(`these must not fall, but at ${"xy"[axis]} = ${station} they are ${found}`);
    }
    const levels = subdivide(heights[i], across);
    const line: Vertex[] = [];
    for (const [j, level] of levels.entries()) {
      const [x, y] = axis === 0 ? [station, level] : [level, station];
      const isMerged = j > 0 && level - levels[j - 1] <= slack;
      const vertex = isMerged ? line[j - 1] : { x, y, sides: 0, column: i, row: j };
      if (i === 0) vertex.sides |= 1 << first;
      if (i === stations.length - 1) vertex.sides |= 2 << first;
      if (j === 0) vertex.sides |= 1 << second;
      if (j === levels.length - 1) vertex.sides |= 2 << second;
      line.push(vertex);
    }
    return line;
  });

  return lines.slice(1).flatMap((right, i) =>
    right.slice(1).flatMap((_, j) => {
      const [a, b, c, d] = [lines[i][j], right[j], right[j + 1], lines[i][j + 1]];
      const isEven = (i + j) % 2 === 0;
      return axis === 0 ? split(a, b, c, d, isEven) : split(a, d, c, b, isEven);
    }),
  );
}

/** The part of some triangles that lies in a shape, after Labelle and Shewchuk's isosurface stuffing. It moves vertices. */
export function cutTriangles(
  triangles: readonly Triangle[],
  contains: (x: number, y: number) => boolean,
): Triangle[] {
  // 1 inside, -1 outside, 0 on the edge.
  const signs = new Map<Vertex, number>();
  for (const vertex of new Set(triangles.flat())) signs.set(vertex, contains(vertex.x, vertex.y) ? 1 : -1);
  const signOf = (vertex: Vertex): number => signs.get(vertex) ?? 0;

  const crossings = new Map<Vertex, Map<Vertex, Vertex>>();
  for (const corners of triangles) {
    for (const inner of corners.filter((vertex) => signOf(vertex) > 0)) {
      for (const outer of corners.filter((vertex) => signOf(vertex) < 0)) {
        if (crossings.get(inner)?.has(outer)) continue;
        const crossing = bisect(inner, outer, contains);
        crossings.set(inner, (crossings.get(inner) ?? new Map()).set(outer, crossing));
        crossings.set(outer, (crossings.get(outer) ?? new Map()).set(inner, crossing));
      }
    }
  }

  for (const [vertex, ends] of crossings) {
    const near = [...ends]
      .filter(([end]) => signOf(end) !== 0)
      .map(([end, crossing]) => ({ crossing, share: distance(vertex, crossing) / distance(vertex, end) }))
      .sort((a, b) => a.share - b.share);
    // A vertex on a side of the body may only slide along it.
    const target = near.find(({ crossing, share }) => share < SNAP && crossing.sides === vertex.sides);
    if (target) [vertex.x, vertex.y] = [target.crossing.x, target.crossing.y];
    if (target || near[0]?.share < TOUCH) signs.set(vertex, 0);
  }

  return triangles.flatMap((corners): Triangle[] => {
    const [a, b, c] = corners;
    if (corners.every((vertex) => signOf(vertex) === 0)) {
      const longest = Math.max(distance(a, b), distance(b, c), distance(c, a));
      const isKept = contains((a.x + b.x + c.x) / 3, (a.y + b.y + c.y) / 3);
      return isKept && areaOf(corners) > 1e-3 * longest * longest ? [corners] : [];
    }
    const kept = corners.flatMap((vertex, k) => {
      const next = corners[(k + 1) % 3];
      const crossing = signOf(vertex) * signOf(next) < 0 ? crossings.get(vertex)?.get(next) : undefined;
      return [signOf(vertex) >= 0 ? vertex : [], crossing ?? []].flat();
    });
    if (kept.length === 4) return split(kept[0], kept[1], kept[2], kept[3], true);
    return kept.length === 3 ? [[kept[0], kept[1], kept[2]]] : [];
  });
}

function bisect(inner: Vertex, outer: Vertex, contains: (x: number, y: number) => boolean): Vertex {
  const at = (share: number): [number, number] => [
    inner.x + share * (outer.x - inner.x),
    inner.y + share * (outer.y - inner.y),
  ];
  let share = 0;
  for (let step = 1 / 2; step > 1e-12; step /= 2) if (contains(...at(share + step))) share += step;
  const [x, y] = at(share);
  const [column, row] = [(inner.column + outer.column) / 2, (inner.row + outer.row) / 2];
  return { x, y, sides: inner.sides & outer.sides, column, row };
}

/** The sets of triangles that hang together by their sides. */
export function connectedParts(triangles: readonly Triangle[]): Triangle[][] {
  const round = new Map<Vertex, Triangle[]>();
  for (const triangle of triangles) {
    for (const vertex of triangle) round.set(vertex, [...(round.get(vertex) ?? []), triangle]);
  }
  const left = new Set(triangles);
  const parts: Triangle[][] = [];
  for (const seed of left) {
    const part = [seed];
    left.delete(seed);
    for (const corners of part) {
      for (const [k, vertex] of corners.entries()) {
        for (const other of round.get(vertex) ?? []) {
          if (other.includes(corners[(k + 1) % 3]) && left.delete(other)) part.push(other);
        }
      }
    }
    parts.push(part);
  }
  return parts;
}
