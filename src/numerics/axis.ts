/** The cells along one axis of a grid or a mesh. */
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
    const axis = new Axis(
      Float64Array.from({ length: cells + 1 }, (_, i) => edge(i)),
      periodic,
    );
    // Differences of edges would differ by rounding.
    axis.widths.fill((end - start) / cells);
    return axis;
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
  straddle(at: number): [cell: number, share: number] {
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
