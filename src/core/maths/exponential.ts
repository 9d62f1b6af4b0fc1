import { multiply, ratio, series, tabulate } from "./extended.ts";

/** ln 2 in two parts. The head has 32 bits, so its whole multiples are exact. */
export const LN2_HEAD = 0.6931471803691238;
export const LN2_TAIL = 1.9082149292705877e-10;

/** 2^(j / 128) */
const ROOTS_OF_TWO = tabulate(128, (j) => {
  const x = multiply([Math.LN2, 2.3190468138462996e-17], [j / 128, 0]);
  return series([1, 0], (n) => multiply(x, ratio(1, n)));
});

const POWERS_OF_TWO = new Float64Array(2048);
for (let i = 2047, power = 8.98846567431158e307; i >= 0; i--, power /= 2) POWERS_OF_TWO[i] = power;

/** 2^k for whole k from -1024 to 1023. */
export function powerOfTwo(k: number): number {
  return POWERS_OF_TWO[k + 1024];
}

/** e^r - 1 for |r| <= ln 2 / 256, by Taylor's series. */
function nearZero(r: number): number {
  const r2 = r * r;
  return r + r2 * (1 / 2 + r * (1 / 6) + r2 * (1 / 24 + r * (1 / 120) + r2 * (1 / 720)));
}

/** e^(x + tail) for |x| < 746, as 2^(k / 128) e^r. The two-step scaling reaches subnormals and overflow. */
function expInRange(x: number, tail: number): number {
  const k = Math.floor(x * (128 * Math.LOG2E) + 0.5) | 0;
  const r = x - k * (LN2_HEAD / 128) + (tail - k * (LN2_TAIL / 128));
  const j = 2 * (k & 127);
  const root = ROOTS_OF_TWO[j];
  const mantissa = root + (ROOTS_OF_TWO[j + 1] + root * nearZero(r));
  const half = k >> 8;
  return mantissa * powerOfTwo(half) * powerOfTwo((k >> 7) - half);
}

/** e^(x + tail), where the tail holds bits that did not fit in x. */
export function expOfSum(x: number, tail: number): number {
  if (Math.abs(x) < 746) return expInRange(x, tail);
  return x < 0 ? 0 : x * Infinity;
}

export function exp(x: number): number {
  return expOfSum(x, 0);
}

/** e^x - 1, accurate near 0. */
export function expm1(x: number): number {
  if (!(Math.abs(x) < 40)) return exp(x) - 1;
  if (x === 0) return x;
  const k = Math.floor(x * (128 * Math.LOG2E) + 0.5) | 0;
  const rest = nearZero(x - k * (LN2_HEAD / 128) - k * (LN2_TAIL / 128));
  const j = 2 * (k & 127);
  const scale = powerOfTwo(k >> 7);
  const root = ROOTS_OF_TWO[j];
  return scale * root - 1 + scale * (ROOTS_OF_TWO[j + 1] + root * rest);
}
