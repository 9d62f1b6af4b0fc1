import { productError, sumError } from "./extended.ts";

/** Head and tail of the angle that the latest `reduce` left, kept here so that nothing is allocated. */
const angle = new Float64Array(2);

/** Writes x - k pi/2, within about pi/4 of zero, to `angle`, and returns k modulo 4. */
function reduce(x: number): number {
  if (!(Math.abs(x) < 1e6)) return reduceLarge(x);
  const k = Math.floor(x * (2 / Math.PI) + 0.5);
  // pi/2 in three parts. The first two have 33 bits, so their multiples are exact.
  const first = x - k * 1.5707963267341256;
  const second = k * -6.077100506303966e-11;
  angle[0] = first + second;
  angle[1] = first - angle[0] + second - k * 2.0222662487959506e-21;
  return k & 3;
}

/** The same with exact products. Past 1e14, where doubles lie 1/64 apart, the phase is only approximate. */
function reduceLarge(large: number): number {
  const x = Math.abs(large) < 1e14 ? large : large % (2 * Math.PI);
  const k = Math.floor(x * (2 / Math.PI) + 0.5);
  const first = x - k * (Math.PI / 2) - productError(k, Math.PI / 2);
  const part = -6.123233995736766e-17;
  const head = first + k * part;
  const tail = sumError(first, k * part) + productError(k, part) + k * 1.4973849048591698e-33;
  angle[0] = head + tail;
  angle[1] = sumError(head, tail);
  return k & 3;
}

/** Taylor's series for the sine of `angle`. */
function reducedSine(): number {
  const r = angle[0];
  const z = r * r;
  const z2 = z * z;
  const late = -1 / 39916800 + z * (1 / 6227020800) + z2 * (-1 / 1307674368000 + z * (1 / 355687428096000));
  const rest = 1 / 120 + z * (-1 / 5040) + z2 * (1 / 362880 + z * late);
  return r + (r * z * (-1 / 6 + z * rest) + angle[1] * (1 - 0.5 * z));
}

/** Taylor's series for the cosine of `angle`. */
function reducedCosine(): number {
  const r = angle[0];
  const z = r * r;
  const z2 = z * z;
  const late = 1 / 479001600 + z * (-1 / 87178291200) + z2 * (1 / 20922789888000);
  const rest = 1 / 24 + z * (-1 / 720) + z2 * (1 / 40320 + z * (-1 / 3628800) + z2 * late);
  const head = 1 - 0.5 * z;
  return head + (1 - head - 0.5 * z + (z2 * rest - r * angle[1]));
}

/** sin(`angle` + quarters pi/2) */
function turnedSine(quarters: number): number {
  return (1 - (quarters & 2)) * (quarters & 1 ? reducedCosine() : reducedSine());
}

export function sin(x: number): number {
  return x === 0 ? x : turnedSine(reduce(x));
}

export function cos(x: number): number {
  return turnedSine(reduce(x) + 1);
}

export function tan(x: number): number {
  if (x === 0) return x;
  return reduce(x) & 1 ? -reducedCosine() / reducedSine() : reducedSine() / reducedCosine();
}
