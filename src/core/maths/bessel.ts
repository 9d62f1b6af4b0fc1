/** Bessel functions of the first kind, to an absolute error of about 1e-15. */
import { cos, sin } from "./trigonometric.ts";

type Order = 0 | 1;

function powerSeries(order: Order, x: number): number {
  let sum = 1;
  for (let k = 12; k > 0; k--) sum = 1 - (sum * x * x) / (4 * k * (k + order));
  return order === 0 ? sum : (x / 2) * sum;
}

/** Miller's downward recurrence, scaled by J0 + 2 (J2 + J4 + ...) = 1. */
function recurrence(order: Order, x: number): number {
  let even = 1;
  let odd = 0;
  let sum = 0;
  for (let n = 2 * Math.floor(0.75 * x + 13); n > 0; n -= 2) {
    sum += 2 * even;
    odd = ((2 * n) / x) * even - odd;
    even = ((2 * (n - 1)) / x) * odd - even;
  }
  return (order === 0 ? even : odd) / (sum + even);
}

/** Hankel's expansion: J = sqrt(2 / (pi x)) (P cos w - Q sin w), with w = x - (2 order + 1) pi / 4. */
function asymptotic(order: Order, x: number): number {
  let p = 0;
  let q = 0;
  let term = 1;
  for (let k = 1; k < 24; k += 2) {
    p += term;
    term *= (4 * order - (2 * k - 1) * (2 * k - 1)) / (8 * k * x);
    q += term;
    term *= ((2 * k + 1) * (2 * k + 1) - 4 * order) / (8 * (k + 1) * x);
  }
  const sine = sin(x);
  const cosine = cos(x);
  const wave = order === 0 ? (p + q) * cosine + (p - q) * sine : (p + q) * sine - (p - q) * cosine;
  return wave / Math.sqrt(Math.PI * x);
}

function bessel(order: Order, x: number): number {
  if (x < 2) return powerSeries(order, x);
  if (x < 25) return recurrence(order, x);
  return x === Infinity ? 0 : asymptotic(order, x);
}

export function besselJ0(x: number): number {
  return bessel(0, Math.abs(x));
}

export function besselJ1(x: number): number {
  return Math.sign(x) * bessel(1, Math.abs(x));
}
