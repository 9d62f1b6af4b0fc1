import { erfc, exp, log, log1p } from "../core/maths/index.ts";

export const LOG_ROOT_TWO_PI = 0.9189385332046728;
const TINY = 1e-300;
const MOST_TERMS = 100_000;

/** For x > 0, by Stirling's series after a shift to x >= 15. */
export function logGamma(x: number): number {
  let [z, product] = [x, 1];
  for (; z < 15; z++) product *= z;
  const w = 1 / (z * z);
  const series = (1 / 12 - w * (1 / 360 - w * (1 / 1260 - w * (1 / 1680 - w / 1188)))) / z;
  return (z - 0.5) * log(z) - z + LOG_ROOT_TWO_PI + series - log(product);
}

export function logBeta(a: number, b: number): number {
  return logGamma(a) + logGamma(b) - logGamma(a + b);
}

export function normalCdf(z: number): number {
  return erfc(-z * Math.SQRT1_2) / 2;
}

/** Halley's iteration from the estimate 26.2.22 of Abramowitz and Stegun. */
export function normalQuantile(p: number): number {
  if (p > 0.5) return -normalQuantile(1 - p);
  if (p === 0) return Number.NEGATIVE_INFINITY;
  if (p === 0.5) return 0;
  const t = Math.sqrt(-2 * log(p));
  let z = (2.30753 + 0.27061 * t) / (1 + t * (0.99229 + 0.04481 * t)) - t;
  for (let round = 0; round < 3; round++) {
    const step = (normalCdf(z) - p) / exp(-0.5 * z * z - LOG_ROOT_TWO_PI);
    z -= step / (1 + 0.5 * z * step);
  }
  return z;
}

/** The regularised lower incomplete gamma function P(a, x) (DLMF 8.7.1 and 8.9.2). */
export function gammaShare(a: number, x: number): number {
  if (x <= 0) return 0;
  if (x === Number.POSITIVE_INFINITY) return 1;
  const front = exp(a * log(x) - x - logGamma(a));
  if (x > a + 1) return 1 - front / continuedFraction(x + 1 - a, (n) => [n * (a - n), x + 2 * n + 1 - a]);
  let [sum, term] = [1 / a, 1 / a];
  for (let n = 1; term > 1e-17 * sum; n++) {
    term *= x / (a + n);
    sum += term;
  }
  return front * sum;
}

/** The regularised incomplete beta function I_x(a, b) (DLMF 8.17.22). */
export function betaShare(a: number, b: number, x: number): number {
  if (x <= 0 || x >= 1) return x <= 0 ? 0 : 1;
  const lowerTail = (p: number, q: number, y: number): number => {
    const fraction = continuedFraction(1, (n) => {
      const m = n >> 1;
      const above = n % 2 === 0 ? m * (q - m) : -(p + m) * (p + q + m);
      return [(above * y) / ((p + n - 1) * (p + n)), 1];
    });
    return exp(p * log(y) + q * log1p(-y) - logBeta(p, q)) / (p * fraction);
  };
  return x < (a + 1) / (a + b + 2) ? lowerTail(a, b, x) : 1 - lowerTail(b, a, 1 - x);
}

/** The chance that Student's t is at least this far from 0. */
export function studentTails(t: number, freedom: number): number {
  return betaShare(freedom / 2, 0.5, freedom / (freedom + t * t));
}

/** Where a rising function on x > 0 has a value, by bisection of the logarithm. */
export function invertRising(rising: (x: number) => number, value: number, highest = 1e300): number {
  let [low, high] = [TINY, highest];
  for (let round = 0; round < 64; round++) {
    const middle = Math.sqrt(low) * Math.sqrt(high);
    if (rising(middle) < value) low = middle;
    else high = middle;
  }
  return high;
}

/** b0 + a1 / (b1 + a2 / (b2 + ...)) by Lentz's method, where `terms` gives a_n and b_n. */
function continuedFraction(first: number, terms: (n: number) => [number, number]): number {
  let [value, upper, lower] = [first, first, 0];
  for (let n = 1; n < MOST_TERMS; n++) {
    const [a, b] = terms(n);
    lower = 1 / (b + a * lower || TINY);
    upper = b + a / upper || TINY;
    value *= upper * lower;
    if (!(Math.abs(upper * lower - 1) > 1e-15)) break;
  }
  return value;
}

const reaches = new Map<string, number>();

/** How far to either side of 0 Student's t stays with the chance `level`. */
export function studentReach(level: number, freedom: number): number {
  if (freedom < 1) return Number.NaN;
  const key = `${level} ${freedom}`;
  const reach = reaches.get(key) ?? invertRising((t) => 1 - studentTails(t, freedom), level, 1e100);
  reaches.set(key, reach);
  return reach;
}
