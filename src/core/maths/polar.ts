/** Lengths and angles from coordinates. */
import { ratio, series, tabulate } from "./extended.ts";

const HALF_PI_TAIL = 6.123233995736766e-17;
const TWO_TO_600 = 4.149515568880993e180;

/** atan(j / 16), by Euler's series. */
const ARCTANGENTS = tabulate(17, (j) =>
  series(ratio(16 * j, 256 + j * j), (n) => ratio(2 * n * j * j, (2 * n + 1) * (256 + j * j))),
);

/** quarters pi/2 + sign atan(t) for 0 <= t <= 1, from atan t = atan c + atan((t - c) / (1 + t c)). */
function turnedArctangent(quarters: number, sign: number, t: number): number {
  const j = Math.floor(16 * t);
  const r = (t - j / 16) / (1 + t * (j / 16));
  const z = r * r;
  const higher = 1 / 3 - z * (1 / 5 - z * (1 / 7 - z * (1 / 9 - z * (1 / 11 - z * (1 / 13)))));
  const rest = r + (ARCTANGENTS[2 * j + 1] - r * z * higher);
  const turn = quarters * (Math.PI / 2);
  const tabled = sign * ARCTANGENTS[2 * j];
  const head = turn + tabled;
  return head + (turn - head + tabled + quarters * HALF_PI_TAIL + sign * rest);
}

function signBit(x: number): boolean {
  return x < 0 || (x === 0 && 1 / x < 0);
}

export function atan2(y: number, x: number): number {
  if (Number.isNaN(x) || Number.isNaN(y)) return NaN;
  const rise = Math.abs(y);
  const run = Math.abs(x);
  const leftwards = signBit(x);
  let angle: number;
  if (rise > run) {
    angle = turnedArctangent(1, leftwards ? 1 : -1, run / rise);
  } else {
    // Two zeros count as level, two infinities as diagonal.
    const slope = rise === run ? Math.sign(rise) : rise / run;
    angle = leftwards ? turnedArctangent(2, -1, slope) : turnedArctangent(0, 1, slope);
  }
  return signBit(y) ? -angle : angle;
}

export function atan(x: number): number {
  const rise = Math.abs(x);
  if (!(rise > 0)) return x;
  const angle = rise > 1 ? turnedArctangent(1, -1, 1 / rise) : turnedArctangent(0, 1, rise);
  return x < 0 ? -angle : angle;
}

/** sqrt(1 - x^2) without cancellation. */
function otherLeg(x: number): number {
  return Math.sqrt(Math.abs(x) < 0.7 ? 1 - x * x : (1 - x) * (1 + x));
}

export function asin(x: number): number {
  return atan2(x, otherLeg(x));
}

export function acos(x: number): number {
  return atan2(otherLeg(x), x);
}

/** The length of a vector of two or three components, safe from overflow and underflow of the squares. */
export function hypot(x: number, y: number, z: number = 0): number {
  const squares = x * x + y * y + z * z;
  if (squares > 1e-280 && squares < Infinity) return Math.sqrt(squares);
  if (Math.abs(x) === Infinity || Math.abs(y) === Infinity || Math.abs(z) === Infinity) return Infinity;
  const scale = squares > 1 ? 1 / TWO_TO_600 : TWO_TO_600;
  const a = x * scale;
  const b = y * scale;
  const c = z * scale;
  return Math.sqrt(a * a + b * b + c * c) / scale;
}
