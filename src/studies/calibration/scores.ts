import { quantileOf } from "../quantiles.ts";
import { Moments, meanOf } from "../statistics.ts";

export interface Summary {
  mean: number;
  sd: number;
  median: number;
  /** The ends of the central 90 % interval. */
  low: number;
  high: number;
}

export function sorted(values: ArrayLike<number>): Float64Array {
  return Float64Array.from(values).sort();
}

export function summaryOf(draws: readonly number[]): Summary {
  const { mean, sd } = Moments.of(draws);
  const rising = sorted(draws);
  const [low, median, high] = [0.05, 0.5, 0.95].map((probability) => quantileOf(rising, probability));
  return { mean, sd, median, low, high };
}

/** The area between two samples' cumulative distributions, which is Wasserstein's first distance. */
export function cdfDistance(first: ArrayLike<number>, second: ArrayLike<number>): number {
  const [a, b] = [sorted(first), sorted(second)];
  let [i, j, area, at] = [0, 0, 0, Math.min(a[0], b[0])];
  while (i < a.length || j < b.length) {
    const isFirst = j === b.length || a[i] <= b[j];
    const next = isFirst ? a[i] : b[j];
    area += Math.abs(i / a.length - j / b.length) * (next - at);
    at = next;
    if (isFirst) i++;
    else j++;
  }
  return area;
}

/** Gelman and Rubin's ratio of the pooled spread to the spread within samples. It is 1 if they agree. */
export function spreadRatio(samples: readonly (readonly number[])[]): number {
  const moments = samples.map((sample) => Moments.of(sample));
  const within = meanOf(moments.map(({ sd }) => sd * sd));
  const between = Moments.of(moments.map(({ mean }) => mean)).sd;
  return Math.sqrt(1 + (between * between) / within);
}
