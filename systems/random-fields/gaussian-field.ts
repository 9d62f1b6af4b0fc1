import { InputError } from "../../src/core/errors.ts";
import { exp } from "../../src/core/maths/index.ts";
import type { Random } from "../../src/core/random.ts";
import { type Box, type Grid, perAxis, type Triple } from "../../src/numerics/grid.ts";

/** With this many nodes in a correlation length, and this many to each side, the covariance is right to 1e-4. */
const NODES_PER_LENGTH = 1.5;
const REACH = 4;
const MOST_NODES = 2e7;

/** The nodes along one axis that a point reads, as offsets in the lattice, with weights whose squares sum to 1. */
interface Stencil {
  offsets: number[];
  weights: number[];
}

/**
 * A Gaussian field with mean 0, variance 1 and the correlation exp(-r^2 / (2 length^2)). It is white noise on a lattice
 * of its own, smoothed with exp(-r^2 / length^2) (Higdon 2002), so it does not depend on the grid.
 */
export class GaussianField {
  private readonly counts: Triple;
  private readonly spacings: Triple;
  private readonly noise: Float64Array;

  constructor(
    private readonly box: Box,
    private readonly lengths: Triple,
    random: Random,
  ) {
    const steps = perAxis((axis) => Math.ceil((NODES_PER_LENGTH * box.size[axis]) / lengths[axis]));
    this.spacings = perAxis((axis) =>
      box.periodic[axis] ? box.size[axis] / steps[axis] : lengths[axis] / NODES_PER_LENGTH,
    );
    this.counts = perAxis((axis) => {
      if (axis >= box.dimensions) return 1;
      return box.periodic[axis] ? steps[axis] : steps[axis] + 2 * REACH + 1;
    });
    const nodes = this.counts[0] * this.counts[1] * this.counts[2];
    if (nodes > MOST_NODES) throw new InputError("this is too short for a domain of this size");
    this.noise = Float64Array.from({ length: nodes }, () => random.normal());
  }

  at(x: number, y: number, z: number): number {
    return this.smoothed(this.stencil(0, x), this.stencil(1, y), this.stencil(2, z));
  }

  /** The values at the voxels' centres. */
  onGrid(grid: Grid): Float64Array {
    const [xs, ys, zs] = [0, 1, 2].map((axis) =>
      Array.from(grid.centres[axis], (at) => this.stencil(axis, at)),
    );
    const values = new Float64Array(grid.voxels);
    let voxel = 0;
    for (const z of zs) for (const y of ys) for (const x of xs) values[voxel++] = this.smoothed(x, y, z);
    return values;
  }

  private smoothed(x: Stencil, y: Stencil, z: Stencil): number {
    let sum = 0;
    for (let k = 0; k < z.offsets.length; k++) {
      for (let j = 0; j < y.offsets.length; j++) {
        const start = z.offsets[k] + y.offsets[j];
        let line = 0;
        for (let i = 0; i < x.offsets.length; i++) line += x.weights[i] * this.noise[start + x.offsets[i]];
        sum += z.weights[k] * y.weights[j] * line;
      }
    }
    return sum;
  }

  private stencil(axis: number, coordinate: number): Stencil {
    const { box, counts, spacings, lengths } = this;
    if (axis >= box.dimensions) return { offsets: [0], weights: [1] };
    const [count, isPeriodic] = [counts[axis], box.periodic[axis]];
    const along = coordinate - box.origin[axis];
    const place = (isPeriodic ? along : Math.max(0, Math.min(along, box.size[axis]))) / spacings[axis];
    const reach = isPeriodic ? Math.min(Math.ceil((3 * lengths[axis]) / spacings[axis]), 64) : REACH;

    // On a short periodic axis a node is met more than once.
    const byNode = new Map<number, number>();
    for (let node = Math.round(place) - reach; node <= Math.round(place) + reach; node++) {
      const gap = ((node - place) * spacings[axis]) / lengths[axis];
      const index = isPeriodic ? ((node % count) + count) % count : node + REACH;
      byNode.set(index, (byNode.get(index) ?? 0) + exp(-gap * gap));
    }
    const norm = Math.sqrt([...byNode.values()].reduce((sum, weight) => sum + weight * weight, 0));
    const stride = [1, counts[0], counts[0] * counts[1]][axis];
    return {
      offsets: [...byNode.keys()].map((index) => index * stride),
      weights: [...byNode.values()].map((weight) => weight / norm),
    };
  }
}
