import { erfc, exp, log1p } from "../../core/maths/index.ts";
import type { Box, Grid } from "../grid.ts";
import { factorOf, Separable } from "./separable.ts";

/** Responses below this are 0, or their products would be subnormal numbers, on which arithmetic is slow. */
const NEGLIGIBLE = 1e-50;

export interface CameraSettings {
  /** The centres of the bins along each axis. */
  readonly bins: readonly Float64Array[];
  /** The standard deviation of the blur along each axis. */
  readonly blur: readonly number[];
  /** The mean count of a bin that looks at a source of 1. */
  readonly gain: number;
  /** The mean count of a bin with no source. */
  readonly background: number;
}

/** What the bins along an axis see of a lump of height 1, and how that changes with its centre and its variance. */
export interface LumpProfile {
  value: Float64Array;
  byCentre: Float64Array;
  byVariance: Float64Array;
}

/** Bins whose mean counts are gain x (a Gaussian blur of the source in a box) + background. */
export class Camera {
  readonly count: number;

  constructor(
    readonly box: Box,
    readonly settings: CameraSettings,
  ) {
    this.count = settings.bins.reduce((count, { length }) => count * length, 1);
  }

  /** From values on a grid to mean counts, less the background. The blur is integrated over each voxel. */
  ofVoxels(grid: Grid): Separable {
    const { bins, blur } = this.settings;
    return new Separable(
      bins.map((centres, axis) => {
        const { edges, cells } = grid.axes[axis];
        return factorOf(centres.length, cells, (bin, cell) => {
          const [low, high] = [edges[cell] - centres[bin], edges[cell + 1] - centres[bin]];
          return this.withGain(axis, normalShare(low / blur[axis], high / blur[axis]));
        });
      }),
    );
  }

  /** The same from the heights of lumps on a lattice, whose centres are given along each axis. */
  ofLattice(lattice: readonly Float64Array[], variance: number): Separable {
    return new Separable(
      lattice.map((centres, axis) => {
        const profiles = Array.from(centres, (centre) => this.ofLump(axis, centre, variance).value);
        return factorOf(profiles[0].length, centres.length, (bin, lump) => profiles[lump][bin]);
      }),
    );
  }

  /**
   * A lump of variance v under a blur of variance s is sqrt(v / (v + s)) exp(-(x - c)^2 / (2 (v + s))), times the share
   * that lies in the box of a normal distribution with mean (c s + x v) / (v + s) and variance v s / (v + s).
   */
  ofLump(axis: number, centre: number, v: number): LumpProfile {
    const bins = this.settings.bins[axis];
    const s = this.settings.blur[axis] * this.settings.blur[axis];
    const [start, length] = [this.box.origin[axis], this.box.size[axis]];
    const total = v + s;
    const width = Math.sqrt((v * s) / total);
    const [value, byCentre, byVariance] = [0, 1, 2].map(() => new Float64Array(bins.length));

    for (const [bin, x] of bins.entries()) {
      const gap = x - centre;
      const whole = this.withGain(axis, Math.sqrt(v / total) * exp((-gap * gap) / (2 * total)));
      if (whole === 0) continue;

      const low = (start - (centre * s + x * v) / total) / width;
      const high = low + length / width;
      const share = normalShare(low, high);
      const byMean = (normalDensity(low) - normalDensity(high)) / width;
      const byLogWidth = low * normalDensity(low) - high * normalDensity(high);

      value[bin] = whole * share;
      byCentre[bin] = (whole * (share * gap + byMean * s)) / total;
      byVariance[bin] =
        whole *
        (((share + byLogWidth) * s) / (2 * v * total) +
          ((share * gap) / 2 + byMean * s) * (gap / total / total));
    }
    return { value, byCentre, byVariance };
  }

  /** The first axis carries the gain. */
  private withGain(axis: number, response: number): number {
    if (response < NEGLIGIBLE) return 0;
    return axis === 0 ? this.settings.gain * response : response;
  }
}

/** Twice the log-likelihood that a bin's Poisson count loses against a perfect fit. It is about 1 for the true mean. */
export function deviance(count: number, mean: number): number {
  if (count === 0) return 2 * mean;
  const excess = count - mean;
  return Math.max(0, 2 * (count * log1p(excess / mean) - excess));
}

/** The probability that a standard normal draw lies between two values, accurate in both tails. */
function normalShare(low: number, high: number): number {
  if (low + high < 0) return normalShare(-high, -low);
  return (erfc(low * Math.SQRT1_2) - erfc(high * Math.SQRT1_2)) / 2;
}

function normalDensity(at: number): number {
  return exp((-at * at) / 2) / Math.sqrt(2 * Math.PI);
}
