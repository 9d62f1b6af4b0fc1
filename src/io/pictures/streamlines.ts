import type { VectorLayer } from "../../model/frame.ts";
import { type Box, Grid } from "../../numerics/grid.ts";

export interface StreamlineOptions {
  /** The distance between lines. Default: about 24 lines across the box. */
  spacing?: number;
  /** In three dimensions, the two axes of the plane (default x and y) and its coordinate on the third. */
  axes?: readonly [number, number];
  at?: number;
  /** Lines are evenly spaced when the second axis is stretched by this factor. Default: 1. */
  stretch?: number;
}

/** Points along the flow, in the plane's coordinates: u1, v1, u2, v2 ... */
export type Streamline = Float64Array;

type Point = readonly [number, number];

/** A line ends this share of the spacing from another. */
const CLOSEST = 0.5;
const STEPS_PER_SPACING = 4;
/** So many points along a line are its own neighbourhood, and not the line coming round again. */
const NEIGHBOURS = 2 * STEPS_PER_SPACING;
/** Below this share of the top speed the fluid counts as still. */
const STILL = 1e-5;

/** Evenly spaced streamlines, after Jobard and Lefer (1997): each new line starts one spacing beside an earlier one. */
export function streamlines(box: Box, layer: VectorLayer, options: StreamlineOptions = {}): Streamline[] {
  if (box.dimensions < 2) return [];
  const plane = new FlowPlane(box, layer, options);
  const [width, height] = plane.size;
  const spacing = options.spacing ?? Math.min(Math.sqrt(width * height) / 24, Math.min(width, height) / 8);
  const taken = new PointBins(plane, spacing);
  const lines: Point[][] = [];
  const startAt = (seed: Point): void => {
    if (!plane.direction(seed) || taken.isNear(seed, 0.99 * spacing)) return;
    const line = trace(plane, seed, spacing, taken);
    if (line.length <= NEIGHBOURS) return;
    for (const point of line) taken.add(point);
    lines.push(line);
  };
  let flanked = 0;
  // The scan over the plane reaches regions that no line runs beside.
  for (const seed of plane.scan(spacing)) {
    startAt(seed);
    for (; flanked < lines.length; flanked++) {
      for (const beside of flanks(plane, lines[flanked], spacing)) startAt(beside);
    }
  }
  return lines.map((line) => Float64Array.from(line.flatMap(([u, v]) => [u, v / plane.stretch])));
}

function* flanks(plane: FlowPlane, line: readonly Point[], spacing: number): Iterable<Point> {
  for (let k = 0; k < line.length; k += 2) {
    const [du, dv] = plane.direction(line[k]) ?? [0, 0];
    for (const side of [spacing, -spacing]) yield [line[k][0] - side * dv, line[k][1] + side * du];
  }
}

/** Follows the flow both ways from a seed by the midpoint rule, until it stops or nears a line, itself included. */
function trace(plane: FlowPlane, seed: Point, spacing: number, taken: PointBins): Point[] {
  const follow = (step: number, otherHalf: readonly Point[]): Point[] => {
    const own = new PointBins(plane, spacing);
    for (const point of otherHalf.slice(NEIGHBOURS)) own.add(point);
    const points: Point[] = [];
    for (let point = seed; ; ) {
      const first = plane.direction(point);
      const middle = first && plane.direction(along(point, first, step / 2));
      if (!middle) return points;
      point = along(point, middle, step);
      if (!plane.direction(point) || [taken, own].some((bins) => bins.isNear(point, CLOSEST * spacing)))
        return points;
      points.push(point);
      if (points.length >= NEIGHBOURS) own.add(points[points.length - NEIGHBOURS]);
    }
  };
  const downstream = follow(spacing / STEPS_PER_SPACING, []);
  const upstream = follow(-spacing / STEPS_PER_SPACING, downstream);
  return [...upstream.reverse(), seed, ...downstream];
}

function along([u, v]: Point, [du, dv]: Point, distance: number): Point {
  return [u + distance * du, v + distance * dv];
}

/** The part of a flow that lies in one plane. */
class FlowPlane {
  readonly origin: Point;
  readonly size: Point;
  readonly stretch: number;

  private readonly grid: Grid;
  private readonly axes: readonly [number, number];
  private readonly position: [number, number, number];
  private readonly still: number;

  constructor(
    box: Box,
    private readonly layer: VectorLayer,
    { axes = [0, 1], at, stretch = 1 }: StreamlineOptions,
  ) {
    const normal = 3 - axes[0] - axes[1];
    const level = at ?? box.origin[normal] + box.size[normal] / 2;
    this.grid = new Grid(box, layer.shape);
    this.axes = axes;
    this.stretch = stretch;
    this.origin = [box.origin[axes[0]], stretch * box.origin[axes[1]]];
    this.size = [box.size[axes[0]], stretch * box.size[axes[1]]];
    this.position = [level, level, level];
    let top = 0;
    for (const component of layer.components) {
      for (const value of component) if (Math.abs(value) > top) top = Math.abs(value);
    }
    this.still = STILL * top;
  }

  /** The unit vector along the flow; undefined outside the fluid and where it is still. */
  direction([u, v]: Point): Point | undefined {
    const { axes, grid, layer, origin, position, size, stretch } = this;
    if (!(u >= origin[0] && u <= origin[0] + size[0] && v >= origin[1] && v <= origin[1] + size[1])) return;
    position[axes[0]] = u;
    position[axes[1]] = v / stretch;
    if (layer.inside?.[grid.voxelAt(...position)] === 0) return;
    const du = grid.interpolate(layer.components[axes[0]], ...position);
    const dv = stretch * grid.interpolate(layer.components[axes[1]], ...position);
    const speed = Math.sqrt(du * du + dv * dv);
    return speed > this.still ? [du / speed, dv / speed] : undefined;
  }

  /** The centre, then a lattice of points. */
  *scan(spacing: number): Iterable<Point> {
    const { origin, size } = this;
    yield [origin[0] + size[0] / 2, origin[1] + size[1] / 2];
    for (let v = spacing / 2; v < size[1]; v += spacing) {
      for (let u = spacing / 2; u < size[0]; u += spacing) yield [origin[0] + u, origin[1] + v];
    }
  }
}

/** Points in square bins, for asking about distances of up to one bin. */
class PointBins {
  private readonly bins = new Map<number, Point[]>();
  private readonly columns: number;

  constructor(
    private readonly plane: FlowPlane,
    private readonly width: number,
  ) {
    this.columns = Math.ceil(plane.size[0] / width) + 3;
  }

  add(point: Point): void {
    const key = this.keyOf(point);
    const bin = this.bins.get(key);
    if (bin) bin.push(point);
    else this.bins.set(key, [point]);
  }

  isNear(point: Point, distance: number): boolean {
    const key = this.keyOf(point);
    for (let row = -1; row <= 1; row++) {
      for (let column = -1; column <= 1; column++) {
        for (const other of this.bins.get(key + row * this.columns + column) ?? []) {
          const du = other[0] - point[0];
          const dv = other[1] - point[1];
          if (du * du + dv * dv < distance * distance) return true;
        }
      }
    }
    return false;
  }

  private keyOf([u, v]: Point): number {
    const { origin } = this.plane;
    return Math.floor((u - origin[0]) / this.width) + this.columns * Math.floor((v - origin[1]) / this.width);
  }
}
