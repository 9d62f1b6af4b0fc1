import { interval } from "../axis.ts";
import type { WallCurve } from "../flow/moving/curve.ts";
import type { Pair } from "../flow/options.ts";

/** A point within this share of a shell beyond a strip counts as in it. */
const SLACK = 1e-6;

/** The area that a unit of a strip's line sweeps at a height y of the plane: `flat + round * y`. */
export interface Depth {
  readonly flat: number;
  readonly round: number;
}

/** A point in a strip's own coordinates. */
export class Spot {
  /** The node before it, and the share of the way to the next. */
  node = 0;
  share = 0;
  /** The shells below it, with their fraction: from 0 on the low side to `shells` on the high one. */
  level = 0;
}

/** The four cells round a spot, with weights that sum to 1. */
export class Hat {
  readonly cells = new Int32Array(4);
  readonly weights = new Float64Array(4);
}

/**
 * A mapped grid between two heights above a wall's line. Each node of the wall has a column of cells, as wide as the
 * length that the node stands for. Shell j of node k is cell k shells + j, and heights rise with j.
 */
export class Strip {
  readonly nodes: number;
  readonly cells: number;
  /** The shells + 1 heights that bound each node's shells. */
  readonly heights: Float64Array;

  constructor(
    readonly curve: WallCurve,
    readonly shells: number,
    readonly depth: Depth,
  ) {
    this.nodes = curve.nodes;
    this.cells = this.nodes * shells;
    this.heights = new Float64Array(this.nodes * (shells + 1));
  }

  edge(node: number, edge: number): number {
    return this.heights[node * (this.shells + 1) + edge];
  }

  centre(node: number, shell: number): number {
    return (this.edge(node, shell) + this.edge(node, shell + 1)) / 2;
  }

  width(node: number, shell: number): number {
    return this.edge(node, shell + 1) - this.edge(node, shell);
  }

  depthAt(station: number, height: number): number {
    return this.depth.flat + this.depth.round * this.curve.coordinate(1, station, height);
  }

  volume(node: number, shell: number): number {
    const { stations, weights } = this.curve;
    return weights[node] * this.width(node, shell) * this.depthAt(stations[node], this.centre(node, shell));
  }

  /** The slope of the line through one edge of all nodes. */
  slope(node: number, edge: number): number {
    const { stations } = this.curve;
    const [before, after] = [Math.max(node - 1, 0), Math.min(node + 1, this.nodes - 1)];
    return (this.edge(after, edge) - this.edge(before, edge)) / (stations[after] - stations[before]);
  }

  point(station: number, height: number): Pair {
    return [this.curve.coordinate(0, station, height), this.curve.coordinate(1, station, height)];
  }

  /** Piles up a node's shells with these volumes, from a height on one side. What would cross the axis gets NaN. */
  stack(node: number, volumes: Float64Array, from: "low" | "high", height: number): void {
    const { shells, heights, curve } = this;
    const sign = from === "low" ? 1 : -1;
    const widening = this.depth.round * curve.outward[1];
    let edge = from === "low" ? 0 : shells;
    let at = height;
    heights[node * (shells + 1) + edge] = at;
    for (let count = 0; count < shells; count++) {
      const section = (sign * volumes[node * shells + (sign > 0 ? edge : edge - 1)]) / curve.weights[node];
      const depth = this.depthAt(curve.stations[node], at);
      at += (2 * section) / (depth + Math.sqrt(depth * depth + 2 * widening * section));
      edge += sign;
      heights[node * (shells + 1) + edge] = at;
    }
  }

  /** Finds a point, or else the nearest place straight across from it. Returns whether it lies in the strip. */
  locate(x: number, y: number, spot: Spot): boolean {
    const { curve, shells } = this;
    const station = curve.stationOf(x, y);
    const height = curve.heightOf(x, y);
    this.locateStation(station, spot);

    let shell = 0;
    let low = this.edgeAt(spot, 0);
    let high = this.edgeAt(spot, 1);
    while (height > high && shell < shells - 1) {
      low = high;
      high = this.edgeAt(spot, ++shell + 1);
    }
    const level = shell + (height - low) / (high - low);
    spot.level = Math.max(0, Math.min(shells, level));
    return Math.abs(level - spot.level) <= SLACK && curve.spans(station);
  }

  locateStation(station: number, spot: Spot): void {
    const { stations } = this.curve;
    const node = interval(stations, station);
    spot.node = node;
    spot.share = Math.max(0, Math.min(1, (station - stations[node]) / (stations[node + 1] - stations[node])));
  }

  stationAt({ node, share }: Spot): number {
    const { stations } = this.curve;
    return stations[node] + share * (stations[node + 1] - stations[node]);
  }

  heightAt(spot: Spot): number {
    return this.atSpot(this.heights, spot);
  }

  /** Interpolates values that are laid out as `heights` is. */
  atSpot(values: Float64Array, { node, share, level }: Spot): number {
    const shell = Math.min(Math.floor(level), this.shells - 1);
    const here = node * (this.shells + 1) + shell;
    const next = here + this.shells + 1;
    const low = values[here] + share * (values[next] - values[here]);
    const high = values[here + 1] + share * (values[next + 1] - values[here + 1]);
    return low + (level - shell) * (high - low);
  }

  /** Bilinear between the centres of cells, and level across the half shell on either side. */
  spread({ node, share, level }: Spot, { cells, weights }: Hat): void {
    const { shells } = this;
    const shell = Math.max(0, Math.min(shells - 2, Math.floor(level - 0.5)));
    const rise = Math.max(0, Math.min(1, level - 0.5 - shell));
    cells[0] = node * shells + shell;
    cells[1] = cells[0] + 1;
    cells[2] = cells[0] + shells;
    cells[3] = cells[2] + 1;
    weights[0] = (1 - share) * (1 - rise);
    weights[1] = (1 - share) * rise;
    weights[2] = share * (1 - rise);
    weights[3] = share * rise;
  }

  private edgeAt({ node, share }: Spot, edge: number): number {
    const before = this.edge(node, edge);
    return before + share * (this.edge(node + 1, edge) - before);
  }
}
