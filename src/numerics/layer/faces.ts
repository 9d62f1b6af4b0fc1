import type { Strip } from "./strip.ts";

export const SIDES = ["low", "high", "start", "end"] as const;
export type Side = (typeof SIDES)[number];

/** The end nodes lie on the ends. A value there is tied to them across this share of their column. */
const END_GAP = 1e-4;

/** Faces that stand together. */
export interface FaceRange {
  readonly first: number;
  readonly count: number;
}

/**
 * The faces of a strip: those between columns, those between shells, and those of its four sides, which point outward.
 * The grid lines are not square to each other, so the diffusive flux through a face is
 *
 *     D (conductance (c[from] - c[to]) + skew (c[a] + c[b] - c[c] - c[d]))
 *
 * where a to d are the `flanks`, whose difference is the gradient along the face.
 */
export class Faces {
  readonly count: number;
  /** Those with a cell on both sides come first. */
  readonly inner: number;
  readonly sides: Readonly<Record<Side, FaceRange>>;
  readonly from: Int32Array;
  /** On a side, the next cell inward. */
  readonly to: Int32Array;
  readonly flanks: Int32Array;
  readonly area: Float64Array;
  readonly conductance: Float64Array;
  readonly skew: Float64Array;
  /** On a side, the value there is c[from] + reach (c[from] - c[to]). */
  readonly reach: Float64Array;

  constructor(readonly strip: Strip) {
    const { nodes, shells } = strip;
    this.inner = (nodes - 1) * shells + nodes * (shells - 1);
    this.count = this.inner + 2 * (nodes + shells);
    this.sides = {
      low: { first: this.inner, count: nodes },
      high: { first: this.inner + nodes, count: nodes },
      start: { first: this.inner + 2 * nodes, count: shells },
      end: { first: this.inner + 2 * nodes + shells, count: shells },
    };
    this.from = new Int32Array(this.count);
    this.to = new Int32Array(this.count);
    this.flanks = new Int32Array(4 * this.count);
    this.area = new Float64Array(this.count);
    this.conductance = new Float64Array(this.count);
    this.skew = new Float64Array(this.count);
    this.reach = new Float64Array(this.count);
    this.connect();
  }

  /** The face between a node's shell and the same shell of the next node. */
  along(node: number, shell: number): number {
    return node * this.strip.shells + shell;
  }

  /** The face on an edge of a node's shells, from 0 to `shells`. */
  across(node: number, edge: number): number {
    const { nodes, shells } = this.strip;
    if (edge === 0) return this.sides.low.first + node;
    if (edge === shells) return this.sides.high.first + node;
    return (nodes - 1) * shells + node * (shells - 1) + edge - 1;
  }

  /** Follows the strip's heights. */
  measure(): void {
    const { nodes, shells } = this.strip;
    for (let node = 0; node < nodes; node++) {
      for (let edge = 0; edge <= shells; edge++) this.measureAcross(node, edge);
      for (let shell = 0; shell < shells && node < nodes - 1; shell++) this.measureAlong(node, shell);
    }
    this.measureEnd(this.sides.start, 0);
    this.measureEnd(this.sides.end, nodes - 1);
  }

  /** Writes the values on a side. One that lies beside two of zero or more is so too. */
  extrapolate(values: Float64Array, side: Side, out: Float64Array): Float64Array {
    const { first, count } = this.sides[side];
    for (let k = 0, face = first; k < count; k++, face++) {
      const near = values[this.from[face]];
      const next = values[this.to[face]];
      const value = near + this.reach[face] * (near - next);
      out[k] = value < 0 && near >= 0 && next >= 0 ? 0 : value;
    }
    return out;
  }

  private connect(): void {
    const { nodes, shells } = this.strip;
    const within = (index: number, count: number): number => Math.max(0, Math.min(count - 1, index));
    const cell = (node: number, shell: number): number =>
      within(node, nodes) * shells + within(shell, shells);
    const join = (face: number, from: number, to: number, flanks: readonly number[]): void => {
      this.from[face] = from;
      this.to[face] = to;
      this.flanks.set(flanks, 4 * face);
    };

    for (let k = 0; k < nodes; k++) {
      for (let j = 0; j < shells && k < nodes - 1; j++) {
        const flanks = [cell(k, j + 1), cell(k + 1, j + 1), cell(k, j - 1), cell(k + 1, j - 1)];
        join(this.along(k, j), cell(k, j), cell(k + 1, j), flanks);
      }
      for (let j = 0; j <= shells; j++) {
        const flanks = [cell(k + 1, j - 1), cell(k + 1, j), cell(k - 1, j - 1), cell(k - 1, j)];
        const next = j === 0 ? 1 : j === shells ? j - 2 : j;
        join(this.across(k, j), cell(k, j - 1), cell(k, next), flanks);
      }
    }
    for (let j = 0; j < shells; j++) {
      const [first, last] = [cell(0, j), cell(nodes - 1, j)];
      join(this.sides.start.first + j, first, first, [first, first, first, first]);
      join(this.sides.end.first + j, last, last, [last, last, last, last]);
    }
  }

  private measureAlong(node: number, shell: number): void {
    const { strip } = this;
    const { stations } = strip.curve;
    const face = this.along(node, shell);
    const run = stations[node + 1] - stations[node];
    const [here, next] = [strip.centre(node, shell), strip.centre(node + 1, shell)];
    const width = (strip.width(node, shell) + strip.width(node + 1, shell)) / 2;
    const area = width * strip.depthAt(stations[node] + run / 2, (here + next) / 2);

    const [below, above] = [Math.max(shell - 1, 0), Math.min(shell + 1, strip.shells - 1)];
    const span = (k: number): number => strip.centre(k, above) - strip.centre(k, below);
    this.area[face] = area;
    this.conductance[face] = area / run;
    this.skew[face] = (area * (next - here)) / run / (span(node) + span(node + 1));
  }

  private measureAcross(node: number, edge: number): void {
    const { strip } = this;
    const { nodes, shells, curve } = strip;
    const face = this.across(node, edge);
    const height = strip.edge(node, edge);
    const slope = strip.slope(node, edge);
    const flatArea = curve.weights[node] * strip.depthAt(curve.stations[node], height);
    const below = edge > 0 ? strip.centre(node, edge - 1) : height;
    const above = edge < shells ? strip.centre(node, edge) : height;
    const run = curve.stations[Math.min(node + 1, nodes - 1)] - curve.stations[Math.max(node - 1, 0)];

    this.area[face] = flatArea * Math.sqrt(1 + slope * slope);
    this.conductance[face] = (flatArea * (1 + slope * slope)) / (above - below);
    this.skew[face] = ((edge === 0 ? -1 : 1) * flatArea * slope) / (2 * run);
    if (edge > 0 && edge < shells) return;

    const [near, next] = edge === 0 ? [0, 1] : [shells - 1, shells - 2];
    this.reach[face] = strip.width(node, near) / (strip.width(node, near) + strip.width(node, next));
  }

  private measureEnd({ first }: FaceRange, node: number): void {
    const { strip } = this;
    const { stations, weights } = strip.curve;
    for (let shell = 0; shell < strip.shells; shell++) {
      const area = strip.width(node, shell) * strip.depthAt(stations[node], strip.centre(node, shell));
      this.area[first + shell] = area;
      this.conductance[first + shell] = area / (END_GAP * weights[node]);
    }
  }
}
