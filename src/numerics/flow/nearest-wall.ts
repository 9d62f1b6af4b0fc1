import RBush, { type BBox } from "rbush";
import type { WallSamples } from "./walls.ts";

/** Two neighbouring samples of a wall, and the share of the way from the first to the second. */
export type WallPlace = readonly [first: number, second: number, share: number];

/** Finds the point of the walls that is nearest to a given one. */
export class NearestWall {
  private readonly index = new RBush<BBox & { sample: number }>();
  /** The samples that start and that end at each corner. */
  private readonly starting = new Map<string, number>();
  private readonly ending = new Map<string, number>();

  /** The search starts within `reach` of a point, and widens from there. */
  constructor(
    private readonly walls: WallSamples,
    private readonly reach: number,
  ) {
    const boxes = walls.segments.map(({ from, to }, sample) => {
      this.starting.set(String(from), sample);
      this.ending.set(String(to), sample);
      const [xs, ys] = [0, 1].map((axis) => [from[axis], to[axis]]);
      return {
        sample,
        minX: Math.min(...xs),
        maxX: Math.max(...xs),
        minY: Math.min(...ys),
        maxY: Math.max(...ys),
      };
    });
    this.index.load(boxes);
  }

  /** Nothing if there are no walls. Values are not blended round a corner, or where the tangent turns about. */
  locate(x: number, y: number): WallPlace | undefined {
    const { walls } = this;
    if (walls.segments.length === 0 || !Number.isFinite(x + y)) return undefined;
    const sample = this.nearestSample(x, y);
    const share = this.shareAlong(sample, x, y);
    const { from, to } = walls.segments[sample];
    const next = share > 0.5 ? this.starting.get(String(to)) : this.ending.get(String(from));
    const [tx, ty] = walls.tangent;
    if (next === undefined || tx[sample] * tx[next] + ty[sample] * ty[next] < 0.7) return [sample, sample, 0];
    const [own, other] = [sample, next].map((k) => this.length(k));
    return [sample, next, (Math.abs(2 * share - 1) * own) / (own + other)];
  }

  private nearestSample(x: number, y: number): number {
    for (let reach = this.reach; ; reach *= 1.5) {
      let [nearest, least] = [-1, reach * reach];
      for (const { sample } of this.index.search({
        minX: x - reach,
        maxX: x + reach,
        minY: y - reach,
        maxY: y + reach,
      })) {
        const { from, to } = this.walls.segments[sample];
        const share = this.shareAlong(sample, x, y);
        const dx = from[0] + share * (to[0] - from[0]) - x;
        const dy = from[1] + share * (to[1] - from[1]) - y;
        if (dx * dx + dy * dy < least) [nearest, least] = [sample, dx * dx + dy * dy];
      }
      if (nearest >= 0) return nearest;
    }
  }

  private shareAlong(sample: number, x: number, y: number): number {
    const { from, to } = this.walls.segments[sample];
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    return Math.max(0, Math.min(1, ((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy)));
  }

  private length(sample: number): number {
    const { from, to } = this.walls.segments[sample];
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    return Math.sqrt(dx * dx + dy * dy);
  }
}

export function valueAt(values: Float64Array, place: WallPlace | undefined): number {
  return place ? values[place[0]] + place[2] * (values[place[1]] - values[place[0]]) : 0;
}
