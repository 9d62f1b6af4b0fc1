import { exp, expm1, expOfSum, LN2_HEAD, LN2_TAIL } from "./exponential.ts";
import { log, log1p } from "./logarithm.ts";

/** e^x / 2 for x > 20, which stays finite a little longer than e^x. */
function halfExp(x: number): number {
  return expOfSum(x - LN2_HEAD, -LN2_TAIL);
}

export function sinh(x: number): number {
  const size = Math.abs(x);
  if (size > 20) return Math.sign(x) * halfExp(size);
  if (size < 1e-8) return x;
  const grown = expm1(size);
  return Math.sign(x) * 0.5 * (grown + grown / (grown + 1));
}

export function cosh(x: number): number {
  const size = Math.abs(x);
  if (size > 20) return halfExp(size);
  const grown = exp(size);
  return 0.5 * (grown + 1 / grown);
}

export function tanh(x: number): number {
  const size = Math.abs(x);
  if (size > 20) return Math.sign(x);
  if (size < 1e-8) return x;
  const grown = expm1(2 * size);
  return Math.sign(x) * (size < 0.55 ? grown / (grown + 2) : 1 - 2 / (grown + 2));
}

export function asinh(x: number): number {
  const size = Math.abs(x);
  if (size > 1e9) return Math.sign(x) * (log(size) + Math.LN2);
  return Math.sign(x) * log1p(size + (x * x) / (1 + Math.sqrt(1 + x * x)));
}

export function acosh(x: number): number {
  if (x < 1) return NaN;
  if (x > 1e9) return log(x) + Math.LN2;
  const excess = x - 1;
  return log1p(excess + Math.sqrt(2 * excess + excess * excess));
}

export function atanh(x: number): number {
  const size = Math.abs(x);
  if (size > 1) return NaN;
  return Math.sign(x) * 0.5 * log1p(2 * size + (2 * x * x) / (1 - size));
}
