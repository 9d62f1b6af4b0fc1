import { Spot, type Strip } from "./strip.ts";

/** A path that is still not over after this many pieces ends where it has got to. */
const MOST_PIECES = 100_000;

/** Follows straight paths in a strip, which its sides and ends reflect as mirrors do. */
export class Mirrors {
  /** Where the last path ended. */
  station = 0;
  height = 0;
  private readonly spot = new Spot();

  constructor(private readonly strip: Strip) {}

  /** From a point inside, by a step along the line and away from it. */
  follow(station: number, height: number, along: number, outward: number): void {
    const { strip, spot } = this;
    const { stations } = strip.curve;
    strip.locateStation(station, spot);
    let { node } = spot;
    let [s, h, ds, dh] = [station, height, along, outward];

    for (let piece = 0; piece < MOST_PIECES; piece++) {
      const run = stations[node + 1] - stations[node];
      const toNode = ds === 0 ? Infinity : (stations[ds > 0 ? node + 1 : node] - s) / ds;
      let share = Math.min(1, toNode);
      let mirror: number | undefined;
      for (let edge = 0; edge <= strip.shells; edge += strip.shells) {
        const slope = (strip.edge(node + 1, edge) - strip.edge(node, edge)) / run;
        const climb = dh - slope * ds;
        if (edge === 0 ? climb >= 0 : climb <= 0) continue;
        const toSide = (strip.edge(node, edge) + slope * (s - stations[node]) - h) / climb;
        if (toSide < share) [share, mirror] = [toSide, slope];
      }

      share = Math.max(0, share);
      s += share * ds;
      h += share * dh;
      if (share === 1) break;
      ds *= 1 - share;
      dh *= 1 - share;

      if (mirror !== undefined) {
        const rebound = (2 * (dh - mirror * ds)) / (1 + mirror * mirror);
        ds += rebound * mirror;
        dh -= rebound;
      } else if (ds > 0 ? node === strip.nodes - 2 : node === 0) ds = -ds;
      else node += Math.sign(ds);
    }
    this.station = s;
    this.height = h;
  }
}
