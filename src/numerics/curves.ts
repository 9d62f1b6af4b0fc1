import { cos, sin } from "../core/maths/index.ts";

/** A function of one variable, with its derivative. */
export interface Curve {
  value(x: number): number;
  slope(x: number): number;
}

export const INTERPOLATIONS = ["linear", "cosine", "smooth"] as const;
export type Interpolation = (typeof INTERPOLATIONS)[number];

/** A curve within the interval that starts at point `k`, at the share `s` of its width. */
interface Pieces {
  value(k: number, s: number): number;
  slope(k: number, s: number): number;
}

/**
 * The curve through points whose `xs` rise. A periodic one repeats from the first point to the last; any other keeps
 * its end values beyond them.
 */
export function curveThrough(
  xs: readonly number[],
  ys: readonly number[],
  interpolation: Interpolation,
  periodic: boolean,
): Curve {
  const [first, last] = [xs[0], xs[xs.length - 1]];
  const span = last - first;
  const pieces = piecesOf(xs, ys, interpolation, periodic);

  const read = (piece: Pieces["value"], given: number): number => {
    const wrapped = periodic ? given - span * Math.floor((given - first) / span) : given;
    const x = Math.min(Math.max(wrapped, first), last);
    const k = intervalOf(xs, x);
    return piece(k, (x - xs[k]) / (xs[k + 1] - xs[k]));
  };

  return {
    value: (x) => read(pieces.value, x),
    slope: (x) => (!periodic && (x < first || x > last) ? 0 : read(pieces.slope, x)),
  };
}

function intervalOf(xs: readonly number[], x: number): number {
  let low = 0;
  let high = xs.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

function piecesOf(
  xs: readonly number[],
  ys: readonly number[],
  interpolation: Interpolation,
  periodic: boolean,
): Pieces {
  const widths = xs.slice(1).map((x, k) => x - xs[k]);
  const rises = ys.slice(1).map((y, k) => y - ys[k]);
  const secants = rises.map((rise, k) => rise / widths[k]);

  if (interpolation === "linear") return { value: (k, s) => ys[k] + rises[k] * s, slope: (k) => secants[k] };
  if (interpolation === "cosine") {
    return {
      value: (k, s) => ys[k] + (rises[k] * (1 - cos(Math.PI * s))) / 2,
      slope: (k, s) => (secants[k] * Math.PI * sin(Math.PI * s)) / 2,
    };
  }

  // Hermite cubics, as the chord plus a bulge that gives each end its slope.
  const slopes = monotoneSlopes(widths, secants, periodic);
  const atStart = secants.map((secant, k) => slopes[k] - secant);
  const atEnd = secants.map((secant, k) => slopes[k + 1] - secant);
  return {
    value: (k, s) => ys[k] + rises[k] * s + widths[k] * s * (1 - s) * (atStart[k] * (1 - s) - atEnd[k] * s),
    slope: (k, s) => secants[k] + atStart[k] * (1 - s) * (1 - 3 * s) - atEnd[k] * s * (2 - 3 * s),
  };
}

/** Slopes at the points with which no cubic overshoots: Fritsch and Butland, SIAM J. Sci. Stat. Comput. 5 (1984) 300. */
function monotoneSlopes(widths: readonly number[], secants: readonly number[], periodic: boolean): number[] {
  const last = secants.length - 1;
  const between = (before: number, after: number): number => {
    if (secants[before] * secants[after] <= 0) return 0;

    const weightBefore = widths[before] + 2 * widths[after];
    const weightAfter = 2 * widths[before] + widths[after];
    return (weightBefore + weightAfter) / (weightBefore / secants[before] + weightAfter / secants[after]);
  };

  const inner = secants.slice(1).map((_, k) => between(k, k + 1));
  return periodic ? [between(last, 0), ...inner, between(last, 0)] : [secants[0], ...inner, secants[last]];
}

export interface Harmonic {
  order: number;
  amplitude: number;
  phase: number;
}

/** a_0 + the sum of a_k sin(2 pi k x / period + phase_k). */
export function fourierSeries(harmonics: readonly Harmonic[], period: number): Curve {
  const highest = harmonics.reduce((most, { order }) => Math.max(most, order), 0);
  const ofSine = new Float64Array(highest + 1);
  const ofCosine = new Float64Array(highest + 1);
  for (const { order, amplitude, phase } of harmonics) {
    ofSine[order] += amplitude * cos(phase);
    ofCosine[order] += order === 0 ? amplitude : amplitude * sin(phase);
  }

  const frequency = (2 * Math.PI) / period;
  const slopeOfSine = ofCosine.map((weight, k) => -k * frequency * weight);
  const slopeOfCosine = ofSine.map((weight, k) => k * frequency * weight);
  return {
    value: (x) => sumHarmonics(ofSine, ofCosine, frequency * x),
    slope: (x) => sumHarmonics(slopeOfSine, slopeOfCosine, frequency * x),
  };
}

/** Each harmonic is the last one turned by the angle, so the sum takes one sine and one cosine. */
function sumHarmonics(ofSine: Float64Array, ofCosine: Float64Array, angle: number): number {
  const turnSine = sin(angle);
  const turnCosine = cos(angle);

  let sine = 0;
  let cosine = 1;
  let sum = 0;
  for (let k = 0; k < ofSine.length; k++) {
    sum += ofSine[k] * sine + ofCosine[k] * cosine;

    const nextSine = sine * turnCosine + cosine * turnSine;
    cosine = cosine * turnCosine - sine * turnSine;
    sine = nextSine;
  }
  return sum;
}
