import { interval } from "../../axis.ts";
import type { Pair } from "../options.ts";

/** A point within this share of the line's length beyond an end counts as on it. */
const END_SLACK = 1e-9;

/**
 * A stretch of wall, as a height above a straight line through the lumen. Each node has a station along the line,
 * and moves square to it. Values between nodes lie on straight lines.
 */
export class WallCurve {
  readonly nodes: number;
  /** The length of line that each node stands for. */
  readonly weights: Float64Array;

  constructor(
    readonly origin: Pair,
    /** Unit vectors: along the line, and from it towards the wall. */
    readonly along: Pair,
    readonly outward: Pair,
    /** Rising from 0. */
    readonly stations: Float64Array,
    /** The height of each node when it is not displaced. */
    readonly rest: Float64Array,
  ) {
    const last = stations.length - 1;
    this.nodes = stations.length;
    this.weights = stations.map(
      (_, k) => (stations[Math.min(k + 1, last)] - stations[Math.max(k - 1, 0)]) / 2,
    );
  }

  get length(): number {
    return this.stations[this.nodes - 1];
  }

  stationOf(x: number, y: number): number {
    return (x - this.origin[0]) * this.along[0] + (y - this.origin[1]) * this.along[1];
  }

  heightOf(x: number, y: number): number {
    return (x - this.origin[0]) * this.outward[0] + (y - this.origin[1]) * this.outward[1];
  }

  /** One coordinate of a point. */
  coordinate(axis: number, station: number, height: number): number {
    return this.origin[axis] + station * this.along[axis] + height * this.outward[axis];
  }

  /** Where a node lies when it is displaced so far. */
  position(node: number, displacement: number): Pair {
    const height = this.rest[node] + displacement;
    return [this.coordinate(0, this.stations[node], height), this.coordinate(1, this.stations[node], height)];
  }

  spans(station: number): boolean {
    return station >= -END_SLACK * this.length && station <= (1 + END_SLACK) * this.length;
  }

  /** The node before a station, and the share of the way to the next. Beyond an end, that end. */
  locate(station: number): Pair {
    const { stations } = this;
    const node = interval(stations, station);
    const share = (station - stations[node]) / (stations[node + 1] - stations[node]);
    return [node, Math.max(0, Math.min(1, share))];
  }

  valueAt(values: Float64Array, station: number): number {
    const [node, share] = this.locate(station);
    return values[node] + share * (values[node + 1] - values[node]);
  }

  /** The first derivative along the line. */
  slope(values: Float64Array, node: number): number {
    const before = Math.max(node - 1, 0);
    const after = Math.min(node + 1, this.nodes - 1);
    return (values[after] - values[before]) / (this.stations[after] - this.stations[before]);
  }

  /** The weight of the node before (-1) or after (1) in the second derivative. An end mirrors its neighbour. */
  bendWeight(node: number, side: number): number {
    const neighbour = node + side;
    if (neighbour < 0 || neighbour === this.nodes) return 0;
    return 1 / (this.weights[node] * Math.abs(this.stations[neighbour] - this.stations[node]));
  }

  /** The second derivative along the line. */
  bend(values: Float64Array, node: number): number {
    const before = node > 0 ? values[node - 1] - values[node] : 0;
    const after = node + 1 < this.nodes ? values[node + 1] - values[node] : 0;
    return this.bendWeight(node, -1) * before + this.bendWeight(node, 1) * after;
  }

  /**
   * Where a point lay before the wall was displaced, so that any resting shape can be carried along. Space is
   * stretched evenly between the line and the wall, and is back in place as far again beyond it.
   */
  undisplace(displacement: Float64Array, x: number, y: number): Pair {
    const station = this.stationOf(x, y);
    const height = this.heightOf(x, y);
    if (height <= 0 || !this.spans(station)) return [x, y];

    const rest = this.valueAt(this.rest, station);
    const moved = this.valueAt(displacement, station);
    const wall = rest + moved;
    const far = 2 * Math.max(rest, wall);
    const shift = moved * (height < wall ? height / wall : Math.max(0, far - height) / (far - wall));
    return [x - shift * this.outward[0], y - shift * this.outward[1]];
  }
}
