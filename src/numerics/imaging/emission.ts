import { log1p } from "../../core/maths/index.ts";
import type { Random } from "../../core/random.ts";
import type { Separable } from "./separable.ts";

/** A height that has fallen to this share of the largest counts for nothing, and would soon be a slow subnormal number. */
const VANISHED = 1e-100;
/** The best step of a Gaussian random walk in one dimension, in standard deviations (Gelman, Roberts and Gilks 1996). */
const BEST_STEP = 2.38;

export interface Walk {
  moves: number;
  /** How many heights change in a move. */
  together: number;
  /** The standard deviation of a change. By default each height has its own, from the likelihood at the start. */
  step?: number;
  /** The prior is uniform from 0 to this. */
  most: number;
}

/** Poisson counts g with means H a + background, and what they say of the heights a >= 0. */
export class Emission {
  private readonly backward: Separable;
  /** The sums of H's columns. */
  private readonly sensitivity: Float64Array;

  constructor(
    private readonly forward: Separable,
    private readonly counts: Float64Array,
    private readonly background: number,
  ) {
    this.backward = forward.transposed();
    this.sensitivity = this.backward.times(new Float64Array(forward.rows).fill(1)).slice();
  }

  means(heights: Float64Array): Float64Array {
    return this.forward.times(heights).map((mean) => mean + this.background);
  }

  /** Maximum likelihood by expectation-maximisation (Shepp and Vardi 1982), from a = H^T g. */
  mlem(iterations: number): Float64Array {
    const { forward, backward, counts, background, sensitivity } = this;
    const heights = backward.times(counts).slice();

    for (let iteration = 0; iteration < iterations; iteration++) {
      const ratios = forward.times(heights);
      for (let bin = 0; bin < ratios.length; bin++) {
        const mean = ratios[bin] + background;
        ratios[bin] = mean > 0 ? counts[bin] / mean : 0;
      }

      const gains = backward.times(ratios);
      let largest = 0;
      for (let lump = 0; lump < heights.length; lump++) {
        if (heights[lump] > 0) heights[lump] *= gains[lump] / sensitivity[lump];
        largest = Math.max(largest, heights[lump]);
      }
      for (let lump = 0; lump < heights.length; lump++)
        if (heights[lump] < VANISHED * largest) heights[lump] = 0;
    }
    return heights;
  }

  /** Moves the heights by Metropolis's method; a move out of the prior is rejected. Returns the share of moves accepted. */
  walk(heights: Float64Array, { moves, together, step, most }: Walk, random: Random): number {
    const means = this.means(heights);
    const steps = step ? heights.map(() => step) : this.naturalSteps(means, together);
    const change = new Float64Array(means.length);
    let accepted = 0;

    for (let move = 0; move < moves; move++) {
      const proposed = new Map<number, number>();
      while (proposed.size < together) {
        const lump = random.below(heights.length);
        proposed.set(lump, heights[lump] + steps[lump] * random.normal());
      }
      if ([...proposed.values()].some((height) => height < 0 || height > most)) continue;

      change.fill(0);
      for (const [lump, height] of proposed) this.forward.addColumn(lump, height - heights[lump], change);
      if (!(this.gainInLogLikelihood(means, change) > -random.exponential())) continue;

      for (const [lump, height] of proposed) heights[lump] = height;
      for (let bin = 0; bin < means.length; bin++) means[bin] += change[bin];
      accepted++;
    }
    return accepted / moves;
  }

  /** A bin that no lump reaches says nothing of the heights. */
  private gainInLogLikelihood(means: Float64Array, change: Float64Array): number {
    const { counts } = this;
    let gain = 0;
    for (let bin = 0; bin < means.length; bin++) {
      gain -= change[bin];
      if (counts[bin] > 0 && change[bin] !== 0) gain += counts[bin] * log1p(change[bin] / means[bin]);
    }
    return gain;
  }

  /** The curvature of log L sets the scale of a height, or its slope does for one that is pressed against 0. */
  private naturalSteps(means: Float64Array, together: number): Float64Array {
    const ratios = means.map((mean, bin) => (mean > 0 ? this.counts[bin] / mean : 0));
    const slopes = this.backward.times(ratios).map((gain, lump) => gain - this.sensitivity[lump]);
    const weights = ratios.map((ratio, bin) => (ratio > 0 ? ratio / means[bin] : 0));

    return this.backward
      .squared()
      .times(weights)
      .map((curvature, lump) => {
        const information = together * (curvature + slopes[lump] * slopes[lump]);
        return information > 0 ? BEST_STEP / Math.sqrt(information) : 0;
      });
  }
}
