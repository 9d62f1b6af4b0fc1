import { expOfSum, LN2_HEAD, LN2_TAIL, powerOfTwo } from "./exponential.ts";
import { leadingHalf, multiply, productError, ratio, series, sumError, tabulate } from "./extended.ts";

const SMALLEST_NORMAL = 2.2250738585072014e-308;
const TWO_TO_54 = 18014398509481984;

/** ln c at the centres c = (96 + j) / 128 from 0.75 to 1.5, as 2 atanh((c - 1) / (c + 1)). */
const LOG_OF_CENTRE = tabulate(97, (j) => {
  const s = ratio(j - 32, j + 224);
  const s2 = multiply(s, s);
  return series(multiply([2, 0], s), (n) => multiply(s2, ratio(2 * n - 1, 2 * n + 1)));
});

const bits = new DataView(new ArrayBuffer(8));

/** Head and tail of the latest `extendedLog`, kept here so that nothing is allocated. */
const ln = new Float64Array(2);

/** (ln(1 + r) - r + r^2 / 2) / r^3 for |r| <= 1 / 192, by Taylor's series. */
function higherTerms(r: number): number {
  const r2 = r * r;
  return 1 / 3 - r * (1 / 4) + r2 * (1 / 5 - r * (1 / 6) + r2 * (1 / 7 - r * (1 / 8) + r2 * (1 / 9)));
}

/** The k for which x / 2^k lies in [0.75, 1.5), for positive normal x. */
function octave(x: number): number {
  bits.setFloat64(0, x, true);
  return (bits.getInt32(4, true) - 0x3fe80000) >> 20;
}

/** Puts ln x in `ln` to about 68 bits, for finite x > 0, from x = 2^k c (1 + r). */
function extendedLog(x: number): void {
  const subnormal = x < SMALLEST_NORMAL;
  const normal = subnormal ? x * TWO_TO_54 : x;
  const shift = octave(normal);
  const k = subnormal ? shift - 54 : shift;
  const mantissa = normal * powerOfTwo(-shift);
  const nearest = (mantissa * 128 + 0.5) | 0;
  const centre = nearest / 128;
  const r = (mantissa - centre) / centre;
  const rHead = leadingHalf(r);
  const rTail = (mantissa - centre - rHead * centre) / centre;

  // The four leading terms are exact and fall in size, so each sum's rounding error can be recovered.
  const octaves = k * LN2_HEAD;
  const tabled = LOG_OF_CENTRE[2 * (nearest - 96)];
  const quadratic = -0.5 * rHead * rHead;
  const two = octaves + tabled;
  const three = two + rHead;
  const four = three + quadratic;
  const dropped = octaves - two + tabled + (two - three + rHead) + (three - four + quadratic);
  const tails = k * LN2_TAIL + LOG_OF_CENTRE[2 * (nearest - 96) + 1] + rTail * (1 - 0.5 * (r + rHead));
  const rest = dropped + tails + r * r * r * higherTerms(r);
  ln[0] = four + rest;
  ln[1] = four - ln[0] + rest;
}

/** The logarithm, to any base, of an x that is not finite and positive. */
function logAtLimit(x: number): number {
  if (x === 0) return -Infinity;
  return x > 0 ? x : NaN;
}

/** The method of `extendedLog` in plain doubles. */
export function log(x: number): number {
  if (!(x >= SMALLEST_NORMAL && x < Infinity)) return scaledLog(x, 1, 0);
  const k = octave(x);
  const scaled = 128 * (x * powerOfTwo(-k));
  const nearest = (scaled + 0.5) | 0;
  const r = (scaled - nearest) / nearest;
  const j = 2 * (nearest - 96);
  const tails = k * LN2_TAIL + LOG_OF_CENTRE[j + 1];
  return k * LN2_HEAD + LOG_OF_CENTRE[j] + (r + (tails + r * r * (r * higherTerms(r) - 0.5)));
}

/** ln(1 + x), accurate near 0. */
export function log1p(x: number): number {
  if (Math.abs(x) < 1 / 192) return x - x * x * (0.5 - x * higherTerms(x));
  const sum = 1 + x;
  if (!(sum > 0 && sum < Infinity)) return logAtLimit(sum);
  extendedLog(sum);
  return ln[0] + (ln[1] + sumError(1, x) / sum);
}

/** (head + tail) ln x, rounded once. */
function scaledLog(x: number, head: number, tail: number): number {
  if (!(x > 0 && x < Infinity)) return logAtLimit(x);
  extendedLog(x);
  return ln[0] * head + (productError(ln[0], head) + ln[0] * tail + ln[1] * head);
}

export function log2(x: number): number {
  return scaledLog(x, Math.LOG2E, 2.0355273740931033e-17);
}

export function log10(x: number): number {
  return scaledLog(x, Math.LOG10E, 1.098319650216765e-17);
}

/** x^y for the bases and exponents that e^(y ln x) does not cover. */
function powAtLimit(x: number, y: number): number {
  if (y === 0) return 1;
  if (Number.isNaN(x) || Number.isNaN(y)) return NaN;
  const size = Math.abs(x);
  if (size === 1 && !Number.isFinite(y)) return NaN;
  const sign = (x < 0 || 1 / x < 0) && Math.abs(y % 2) === 1 ? -1 : 1;
  if (size === 1 && Number.isInteger(y)) return sign;
  if (size === 0 || size === Infinity || Math.abs(y) >= 1e299) {
    return sign * (size > 1 === y > 0 ? Infinity : 0);
  }
  return Number.isInteger(y) ? sign * pow(size, y) : NaN;
}

/** x^y. A result that a double can hold exactly is exact. */
export function pow(x: number, y: number): number {
  if (y === 2) return x * x;
  if (!(x > 0 && x < Infinity && Math.abs(y) < 1e299)) return powAtLimit(x, y);
  extendedLog(x);
  return expOfSum(y * ln[0], productError(y, ln[0]) + y * ln[1]);
}

export function cbrt(x: number): number {
  if (x === 0 || !Number.isFinite(x)) return x;
  extendedLog(Math.abs(x));
  const third = ln[0] / 3;
  return Math.sign(x) * expOfSum(third, (ln[0] - 2 * third - third + ln[1]) / 3);
}
