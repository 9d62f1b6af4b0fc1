import { buildMatrix, type SparseMatrix } from "../../linear/sparse-matrix.ts";
import type { Workspace } from "../../linear/workspace.ts";
import { smoothingWeights } from "../local-fit.ts";
import type { WallSamples } from "../walls.ts";
import type { WallContact } from "./contact.ts";

/** A node's value is fitted to the samples within this many cells along the wall. */
const REACH = 4;

/**
 * Reads the flow at a wall's nodes. The samples of single cut cells scatter, so each node takes its value from a
 * parabola through those near it, which evens out the scatter and keeps the peaks.
 */
export class WallGauge {
  private readonly smoothing: SparseMatrix;
  /** The same for values whose sign follows the tangent, which here points along the wall's line. */
  private readonly signedSmoothing: SparseMatrix;
  private readonly reading: Float64Array;

  constructor(
    space: Workspace,
    private readonly contact: WallContact,
    samples: WallSamples,
  ) {
    const { wall, segments } = contact;
    const { curve } = wall;
    const stations = segments.map((k) => curve.stationOf(samples.x[k], samples.y[k]));
    this.reading = space.float64(curve.nodes);

    this.smoothing = buildMatrix(space, curve.nodes, samples.x.length, (node, row) => {
      const reach = REACH * Math.max(wall.cellSize(node, curve.along), curve.weights[node]);
      const near = stations.flatMap((station, n) => {
        const offset = (station - curve.stations[node]) / reach;
        const bell = 1 - offset * offset;
        const index = segments[n];
        return bell > 0 ? [{ index, offset, weight: bell * bell * samples.length[index] }] : [];
      });
      for (const [n, weight] of smoothingWeights(near).entries()) row.add(near[n].index, weight);
    });

    const { starts, columns, values } = this.smoothing;
    const [tx, ty] = samples.tangent;
    this.signedSmoothing = buildMatrix(space, curve.nodes, samples.x.length, (node, row) => {
      for (let entry = starts[node]; entry < starts[node + 1]; entry++) {
        const k = columns[entry];
        row.add(k, Math.sign(tx[k] * curve.along[0] + ty[k] * curve.along[1]) * values[entry]);
      }
    });
  }

  /** Writes the shear and the pressure into the wall's state. */
  read(samples: WallSamples): void {
    const { state } = this.contact.wall;
    state.shearRate.set(this.apply(this.signedSmoothing, samples.signedShearRate));
    state.shear.set(this.apply(this.signedSmoothing, samples.shearStress));
    state.pressure.set(this.apply(this.smoothing, samples.pressure));
    this.carryShearToWall();
  }

  /** The samples lie on the cut. Across the gap to the wall, the shear changes as dtau/dn = -dp/ds - tau / r. */
  private carryShearToWall(): void {
    const { curve, state, mesh } = this.contact.wall;
    for (let node = 0; node < curve.nodes; node++) {
      const slope = curve.slope(curve.rest, node) + curve.slope(state.cut, node);
      const gap = (state.displacement[node] - state.cut[node]) / (1 + slope * slope);
      const hoop = mesh.axisymmetric ? curve.outward[1] / curve.position(node, state.cut[node])[1] : 0;
      state.shear[node] -= gap * (curve.slope(state.pressure, node) + hoop * state.shear[node]);
    }
  }

  private apply(smoothing: SparseMatrix, values: Float64Array): Float64Array {
    smoothing.multiply(values, this.reading);
    return this.reading;
  }
}
