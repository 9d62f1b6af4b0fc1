import { Moments } from "../statistics.ts";

/** Values at rising times, joined by straight lines. */
export interface Curve {
  times: readonly number[];
  values: readonly number[];
}

/** Not a number outside the curve. */
export function valueAt({ times, values }: Curve, time: number): number {
  let [low, high] = [0, times.length - 1];
  if (!(time >= times[low] && time <= times[high])) return Number.NaN;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle;
    else high = middle;
  }
  if (time === times[low]) return values[low];
  if (time === times[high]) return values[high];
  return values[low] + ((values[high] - values[low]) * (time - times[low])) / (times[high] - times[low]);
}

export function integral({ times, values }: Curve): number {
  let sum = 0;
  for (let k = 1; k < times.length; k++) sum += ((values[k - 1] + values[k]) / 2) * (times[k] - times[k - 1]);
  return sum;
}

/** The average over time. */
export function mean(curve: Curve): number {
  const { times, values } = curve;
  return times.length === 1 ? values[0] : integral(curve) / (times[times.length - 1] - times[0]);
}

/** The root mean square departure from the average over time. */
export function sd(curve: Curve): number {
  const centre = mean(curve);
  return Math.sqrt(mean({ ...curve, values: curve.values.map((v) => (v - centre) * (v - centre)) }));
}

export function lowest(values: readonly number[]): number {
  return values.reduce((a, b) => Math.min(a, b));
}

export function highest(values: readonly number[]): number {
  return values.reduce((a, b) => Math.max(a, b));
}

/** Of the least-squares line. */
export function slope(ys: readonly number[], xs: readonly number[]): number {
  const [x0, y0] = [Moments.of(xs).mean, Moments.of(ys).mean];
  const covariance = xs.reduce((sum, x, k) => sum + (x - x0) * (ys[k] - y0), 0);
  return covariance / xs.reduce((sum, x) => sum + (x - x0) * (x - x0), 0);
}

/** When the curve is first at a level, from whichever side it starts. */
export function reaches(curve: Curve, level: number): number {
  const { times, values } = curve;
  const k = values.findIndex((value) => (values[0] < level ? value >= level : value <= level));
  if (k < 0) return Number.NaN;
  return k === 0 ? times[0] : crossing(curve, k, level);
}

/** The average time between rises through the mean. A rise counts only after a dip of half an sd, so ripples do not. */
export function period(curve: Curve): number {
  const level = mean(curve);
  const dip = level - sd(curve) / 2;
  const rises: number[] = [];
  let hasDipped = false;
  for (const [k, value] of curve.values.entries()) {
    if (value < dip) hasDipped = true;
    else if (hasDipped && value >= level) {
      rises.push(crossing(curve, k, level));
      hasDipped = false;
    }
  }
  return rises.length < 2 ? Number.NaN : (rises[rises.length - 1] - rises[0]) / (rises.length - 1);
}

function crossing({ times, values }: Curve, k: number, level: number): number {
  return times[k - 1] + ((times[k] - times[k - 1]) * (level - values[k - 1])) / (values[k] - values[k - 1]);
}
