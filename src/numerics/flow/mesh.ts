import type { Pair } from "./options.ts";

/** The cells along one axis of a mesh. */
export class Axis {
  readonly cells: number;
  readonly centres: Float64Array;
  readonly widths: Float64Array;
  readonly start: number;
  readonly end: number;

  constructor(
    readonly edges: Float64Array,
    readonly periodic: boolean = false,
  ) {
    this.cells = edges.length - 1;
    this.centres = edges.subarray(1).map((edge, i) => (edges[i] + edge) / 2);
    this.widths = edges.subarray(1).map((edge, i) => edge - edges[i]);
    this.start = edges[0];
    this.end = edges[this.cells];
  }

  static uniform(start: number, end: number, cells: number, periodic: boolean = false): Axis {
    const edge = (i: number): number => (i === cells ? end : start + ((end - start) * i) / cells);
    return new Axis(
      Float64Array.from({ length: cells + 1 }, (_, i) => edge(i)),
      periodic,
    );
  }

  /** The fewest cells whose widths are in proportion to `spacing` and no larger than it. */
  static graded(
    start: number,
    end: number,
    spacing: (at: number) => number,
    periodic: boolean = false,
  ): Axis {
    const samples = 1 << 14;
    const step = (end - start) / samples;
    const count = new Float64Array(samples + 1);
    for (let k = 0; k < samples; k++) count[k + 1] = count[k] + step / spacing(start + (k + 0.5) * step);
    const cells = Math.max(2, Math.ceil(count[samples] - 1e-6));
    const edges = Float64Array.from({ length: cells + 1 }, (_, i) => {
      const wanted = (count[samples] * i) / cells;
      const k = interval(count, wanted);
      return i === cells ? end : start + step * (k + (wanted - count[k]) / (count[k + 1] - count[k]));
    });
    return new Axis(edges, periodic);
  }

  /** A cell's index, taken round a periodic axis; -1 beyond the ends of any other. */
  wrap(i: number): number {
    if (i >= 0 && i < this.cells) return i;
    return this.periodic ? ((i % this.cells) + this.cells) % this.cells : -1;
  }

  /** Brings a coordinate on to the axis: round it if periodic, or else to the nearer end. */
  fold(at: number): number {
    const { start, end } = this;
    if (at >= start && at <= end) return at;
    if (this.periodic) return at - (end - start) * Math.floor((at - start) / (end - start));
    return at < start ? start : end;
  }

  cellAt(at: number): number {
    return interval(this.edges, this.fold(at));
  }

  /** The cell whose centre is next below a coordinate (-1 before the first), and the share of the way to the next. */
  straddle(at: number): Pair {
    const cell = this.cellAt(at);
    const offset = this.fold(at) - this.centres[cell];
    return offset < 0 ? [cell - 1, 1 + offset / this.spanOf(cell)] : [cell, offset / this.spanOf(cell + 1)];
  }

  /** The distance between the centres on either side of an edge; half a cell at a closed end. */
  spanOf(edge: number): number {
    return ((this.widths[this.wrap(edge - 1)] ?? 0) + (this.widths[this.wrap(edge)] ?? 0)) / 2;
  }
}

/** The i for which points[i] <= at < points[i + 1], or the nearest such. */
export function interval(points: Float64Array, at: number): number {
  const last = points.length - 1;
  // Right at once if the points are evenly spaced.
  const guess = (((at - points[0]) / (points[last] - points[0])) * last) | 0;
  if (guess >= 0 && guess < last && points[guess] <= at && at < points[guess + 1]) return guess;
  let low = 0;
  for (let high = last; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if (points[middle] <= at) low = middle;
    else high = middle;
  }
  return low;
}

/**
 * A rectangle of cells. If it is axisymmetric, y is the radius.
 * Methods that take an axis count `along` and `across` it, so that one piece of code serves both directions.
 */
export class Mesh {
  readonly axes: Pair<Axis>;
  readonly cells: number;
  readonly nodes: number;

  constructor(
    readonly x: Axis,
    readonly y: Axis,
    readonly axisymmetric: boolean = false,
  ) {
    this.axes = [x, y];
    this.cells = x.cells * y.cells;
    this.nodes = (x.cells + 1) * (y.cells + 1);
  }

  /** The length of the third dimension at a height: a circle's circumference, or a unit depth. */
  depth(y: number): number {
    return this.axisymmetric ? 2 * Math.PI * y : 1;
  }

  /** The index i + nx j of a cell, or -1 outside the mesh. */
  cell(axis: number, along: number, across: number): number {
    const i = this.x.wrap(axis ? across : along);
    const j = this.y.wrap(axis ? along : across);
    return i < 0 || j < 0 ? -1 : i + this.x.cells * j;
  }

  cellAt(x: number, y: number): number {
    return this.x.cellAt(x) + this.x.cells * this.y.cellAt(y);
  }

  /** The index i + (nx + 1) j of a node. A face normal to `axis` has the index of the node at its lower end. */
  node(axis: number, along: number, across: number): number {
    return axis ? across + (this.x.cells + 1) * along : along + (this.x.cells + 1) * across;
  }

  /** Visits the faces normal to an axis, x fastest. Both copies of a periodic end are visited. */
  forEachFace(axis: number, visit: (along: number, across: number, face: number) => void): void {
    for (let j = 0; j < this.y.cells + axis; j++) {
      for (let i = 0; i < this.x.cells + 1 - axis; i++) visit(axis ? j : i, axis ? i : j, this.node(0, i, j));
    }
  }
}

/** The x and y of a point that is given along and across an axis. */
export function point(axis: number, along: number, across: number): Pair {
  return axis ? [across, along] : [along, across];
}
