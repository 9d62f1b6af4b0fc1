import { dot } from "../linear/symmetric.ts";
import { Curvature, type Secant } from "./curvature.ts";

/** A function at one point of the box from 0 to `upper`. */
export interface Sample {
  readonly point: number[];
  readonly value: number;
  readonly gradient: number[];
}

/** Gives nothing where the function has no value. Where that is above `ceiling`, the gradient may be spared. */
export type Sampler<S extends Sample> = (
  point: number[],
  ceiling: number,
) => Promise<S | { value: number } | undefined>;

const MOST_SECANTS = 100;
/** The secants together hold at most this many numbers. */
const MOST_NUMBERS = 400_000;
/** The first step moves no unknown by more than this. */
const FIRST_STEP = 0.1;
/** Wolfe's conditions: the share of the expected fall that a step must make, and of the slope that it may leave. */
const [LEAST_FALL, MOST_SLOPE] = [1e-4, 0.9];
const MOST_TRIALS = 20;
/** As a share of the function's scale, a slope that counts as none. */
const FLAT = 1e-9;
/** As shares of the box: steps for all that is flat or on a bound, and for what is flat alone. */
const NUDGES = [0.001, 0.03];
const LEAPS = [0.25, -0.25, 0.5, 1];

/** By how much the function would fall across the box if it were linear. It is 0 just where no move helps. */
export function gapOf({ point, gradient }: Sample, upper: readonly number[]): number {
  return gradient.reduce((sum, rise, i) => sum + rise * (point[i] - (rise > 0 ? 0 : upper[i])), 0);
}

/**
 * Points of which the gradient may tell nothing. It is blind on a plateau, on a saddle and at the foot of a root, all of
 * which are common at a dose of 0.
 */
export function blindSpots({ point, gradient }: Sample, upper: readonly number[], scale: number): number[][] {
  const isFlat = gradient.map((slope, i) => Math.abs(slope) * upper[i] <= FLAT * scale);
  const isPinned = point.map((x, i) => isFlat[i] || x === 0 || x === upper[i]);
  const moved = (which: readonly boolean[], share: number): number[] =>
    point.map((x, i) => {
      const inwards = 2 * x > upper[i] ? -upper[i] : upper[i];
      return which[i] ? Math.min(upper[i], Math.max(0, x + share * inwards)) : x;
    });
  const trials = [
    ...NUDGES.map((share) => moved(isPinned, share)),
    ...LEAPS.map((share) => moved(isFlat, share)),
  ];
  return trials.filter((trial) => trial.some((x, i) => x !== point[i]));
}

/**
 * One step of limited-memory BFGS within bounds. It adds to the secants, and returns nothing if no step helps. A rise
 * within `noise` is forgiven if the slopes say that it is none (Hager and Zhang, SIAM J Optim 16:170, 2005).
 */
export async function descend<S extends Sample>(
  sample: Sampler<S>,
  from: S,
  upper: readonly number[],
  secants: Secant[],
  noise: number,
): Promise<S | undefined> {
  const { point, gradient } = from;
  const [below, above] = [point.map((x) => -x), point.map((x, i) => upper[i] - x)];
  const steepest = gradient.reduce(
    (most, rise, i) => ((rise > 0 ? below : above)[i] === 0 ? most : Math.max(most, Math.abs(rise))),
    0,
  );
  const direction = new Curvature(secants, steepest / FIRST_STEP).bestStep(gradient, below, above);
  const along = (length: number): number[] =>
    point.map((x, i) =>
      length * direction[i] >= above[i] ? upper[i] : Math.max(0, x + length * direction[i]),
    );

  const to = dot(gradient, direction) < 0 ? await searchLine(sample, from, along, noise) : undefined;
  if (!to) return undefined;
  const [step, change] = [difference(to.point, point), difference(to.gradient, gradient)];
  if (dot(step, change) > 1e-10 * Math.sqrt(dot(step, step) * dot(change, change)))
    secants.push({ step, change });
  if (secants.length > Math.max(5, Math.min(MOST_SECANTS, MOST_NUMBERS / (2 * point.length))))
    secants.shift();
  return to;
}

async function searchLine<S extends Sample>(
  sample: Sampler<S>,
  from: S,
  along: (length: number) => number[],
  noise: number,
): Promise<S | undefined> {
  let best: S | undefined;
  let hasShrunk = false;
  for (let trial = 0, length = 1; trial < MOST_TRIALS; trial++) {
    const point = along(length);
    const step = difference(point, from.point);
    const expected = dot(from.gradient, step);
    if (!(expected < 0) || point.every((x, i) => x === best?.point[i])) break;

    const found = await sample(point, best?.value ?? from.value + noise);
    const to = found && "gradient" in found ? found : undefined;
    const rise = (found?.value ?? Infinity) - from.value;
    const slope = to ? dot(to.gradient, step) : Infinity;
    const isLower =
      rise <= LEAST_FALL * expected || (rise <= noise && Math.abs(slope) <= -MOST_SLOPE * expected);
    if (to && isLower && to.value <= (best?.value ?? Infinity)) {
      best = to;
      if (hasShrunk || slope >= MOST_SLOPE * expected) break;
      length *= 4;
    } else {
      if (best) break;
      hasShrunk = true;
      // The lowest point of the parabola.
      length *= Math.min(0.5, Math.max(0.1, -expected / (2 * (rise - expected))));
    }
  }
  return best;
}

function difference(a: readonly number[], b: readonly number[]): number[] {
  return a.map((entry, i) => entry - b[i]);
}
