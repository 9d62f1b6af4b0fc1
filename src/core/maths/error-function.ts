import { exp, expm1, expOfSum } from "./exponential.ts";
import { productError } from "./extended.ts";

/** Node spacing h of the trapezoid rule, whose error is about exp(-pi^2 / h^2). */
const SPACING = 7 / 16;
const NODES_SQUARED = Float64Array.from({ length: 15 }, (_, n) => n * SPACING * (n * SPACING));
const WEIGHTS = NODES_SQUARED.map((square, n) => (n === 0 ? 0.5 : exp(-square)));

/** Taylor's series for erf, for |x| < 1. */
function nearZero(x: number): number {
  let sum = 0;
  for (let n = 18; n > 0; n--) sum = ((-x * x) / n) * (1 / (2 * n + 1) + sum);
  const slopeLessOne = 0.1283791670955126; // 2 / sqrt(pi) - 1
  return x + x * (slopeLessOne + (1 + slopeLessOne) * sum);
}

/**
 * erfc x = (2 x / pi) exp(-x^2) int_0^inf exp(-t^2) / (t^2 + x^2) dt for x >= 1/2, by the trapezoid rule
 * with a correction for the pole (Matta and Reichel 1971).
 */
function upperTail(x: number): number {
  if (x > 28) return 0;
  let sum = 0;
  for (let n = WEIGHTS.length - 1; n >= 0; n--) sum += WEIGHTS[n] / (NODES_SQUARED[n] + x * x);
  const pole = x < Math.PI / SPACING ? 2 / expm1(((2 * Math.PI) / SPACING) * x) : 0;
  return ((2 * SPACING) / Math.PI) * x * sum * expOfSum(-x * x, -productError(x, x)) - pole;
}

export function erf(x: number): number {
  return Math.abs(x) < 1 ? nearZero(x) : Math.sign(x) * (1 - upperTail(Math.abs(x)));
}

/** 1 - erf x, accurate for large x. */
export function erfc(x: number): number {
  return x < 0.5 ? 1 - erf(x) : upperTail(x);
}
