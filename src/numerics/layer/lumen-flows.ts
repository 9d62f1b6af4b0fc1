import type { MovingWall } from "../flow/moving/wall.ts";
import type { Faces } from "./faces.ts";

/** Within this many of the flow's cells from the wall, its stream function is too coarse to use. */
const NEAR_WALL = 2;

/**
 * Takes a flow on to a strip between a wall's line, which is the side ymin, and the wall. The strip's shells may be far
 * thinner than the flow's cells. So at a distance d near the wall, the flow that passes within d is a d^2 + b d^3, where
 * a comes from the wall's shear rate and b meets the stream function further in.
 */
export class LumenFlows {
  /** By cell, the volume that gathers in unit time. It is zero unless the wall is pushing the fluid. */
  readonly gathering: Float64Array;
  /** What passes through each shell of a column's two sections. */
  private entering: Float64Array;
  private leaving: Float64Array;

  constructor(
    private readonly faces: Faces,
    private readonly wall: MovingWall,
    private readonly streamFunction: (x: number, y: number) => number,
  ) {
    const { cells, shells } = faces.strip;
    this.gathering = new Float64Array(cells);
    this.entering = new Float64Array(shells);
    this.leaving = new Float64Array(shells);
  }

  /** Writes the volume that crosses each face in unit time. `filtrate` is what leaves through the wall at each node. */
  find(filtrate: (node: number) => number, flows: Float64Array): void {
    const { faces, gathering } = this;
    const { strip, sides } = faces;
    const { nodes, shells, curve } = strip;
    let lost = 0;
    this.section(0, lost, this.entering);
    for (let shell = 0; shell < shells; shell++) flows[sides.start.first + shell] = -this.entering[shell];

    for (let node = 0; node < nodes; node++) {
      const { entering, leaving } = this;
      const isLast = node === nodes - 1;
      lost += filtrate(node);
      this.section(
        isLast ? curve.length : (curve.stations[node] + curve.stations[node + 1]) / 2,
        lost,
        leaving,
      );
      flows.set(leaving, isLast ? sides.end.first : faces.along(node, 0));

      let [surplus, volume] = [-filtrate(node), 0];
      for (let shell = 0; shell < shells; shell++) {
        surplus += entering[shell] - leaving[shell];
        volume += strip.volume(node, shell);
      }
      let rising = filtrate(node);
      for (let shell = shells - 1; shell >= 0; shell--) {
        flows[faces.across(node, shell + 1)] = rising;
        gathering[node * shells + shell] = (surplus * strip.volume(node, shell)) / volume;
        rising += leaving[shell] - entering[shell] + gathering[node * shells + shell];
      }
      [this.entering, this.leaving] = [leaving, entering];
    }
  }

  /** The flow through each shell at a station, less what has been `lost` upstream. */
  private section(station: number, lost: number, out: Float64Array): void {
    const { strip } = this.faces;
    const { curve, state, mesh } = this.wall;
    const [x, bottom] = strip.point(station, 0);
    const [node, share] = curve.locate(station);
    const slopeAt = (k: number): number => curve.slope(curve.rest, k) + curve.slope(state.cut, k);
    const slope = (1 - share) * slopeAt(node) + share * slopeAt(node + 1);
    // The flow belongs to the wall as it was last cut.
    const height = curve.valueAt(curve.rest, station) + curve.valueAt(state.cut, station);

    const total = this.streamFunction(x, mesh.y.end);
    const sampled = (distance: number): number => total - this.streamFunction(x, bottom + height - distance);
    const cell =
      mesh.y.widths[mesh.y.cellAt(bottom + height)] + (Math.abs(slope) * mesh.x.widths[mesh.x.cellAt(x)]) / 2;
    const near = Math.min(NEAR_WALL * cell, height);
    const shearRate = curve.valueAt(state.shearRate, station);
    const a = (strip.depthAt(station, height) * shearRate) / (2 * (1 + slope * slope));
    const b = (sampled(near) / (near * near) - a) / near;

    let outside = 0;
    for (let shell = strip.shells - 1; shell >= 0; shell--) {
      const depth = 1 - strip.edge(node, shell) / strip.edge(node, strip.shells);
      const d = depth * height;
      const within = (d < near ? d * d * (a + b * d) : sampled(d)) - lost * depth * depth * (3 - 2 * depth);
      out[shell] = within - outside;
      outside = within;
    }
  }
}
