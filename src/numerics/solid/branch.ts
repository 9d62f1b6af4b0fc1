import { expm1 } from "../../core/maths/index.ts";
import { resistVolume } from "./laws.ts";
import type { Spring } from "./tensor.ts";

/*
 * A one-term Ogden spring in series with a dashpot (Reese and Govindjee, 1998). Along the spring's axes its strain
 * relaxes at the rate dev(tau) / (2 T mu alpha) + p / (2 T K).
 *
 * A step is an explicit part, before the body moves, and an implicit part after it. Their shares make the step exact
 * for small strains that change at a steady rate. It is of second order, and stable however long it is.
 */

/** The constants of a branch, from their first position. */
const BULK = 0;
const MU = 1;
const ALPHA = 2;
const TIME = 3;
export const BRANCH_CONSTANTS = 4;

const MOST_ITERATIONS = 60;

/** The spring's strain at constant volume, l^alpha - 1 for it, and the inverse of a diagonal in Newton's method. */
const shape = new Float64Array(3);
const powers = new Float64Array(3);
const yielding = new Float64Array(3);

/** The share of a step of so many decay times that is taken explicitly. */
function explicitShare(decays: number): number {
  return decays < 1e-3 ? 1 / 2 - decays / 12 : 1 / decays - 1 / expm1(decays);
}

function raiseShape(alpha: number): number {
  for (let i = 0; i < 3; i++) powers[i] = expm1(alpha * shape[i]);
  return (powers[0] + powers[1] + powers[2]) / 3;
}

/**
 * The explicit part of a step of length `dt`: relaxes the spring's strain, and gives the energy lost. What is left of
 * the step, in decay times, goes to `rest[to]` for the shape and `rest[to + 1]` for the volume.
 */
export function beginRelaxing(
  constants: Float64Array,
  at: number,
  dt: number,
  spring: Spring,
  rest: Float64Array,
  to: number,
): number {
  const { strain } = spring;
  const alpha = constants[at + ALPHA];
  const decays = dt / (2 * constants[at + TIME]);
  const volume = strain[0] + strain[1] + strain[2];
  for (let i = 0; i < 3; i++) shape[i] = strain[i] - volume / 3;
  const mean = raiseShape(alpha);
  resistVolume(1, volume, spring);

  // A stretched spring is stiffer, and so decays sooner. Going by its stiffest axis rules out an overshoot.
  const ofShape = decays * explicitShare(decays * (1 + Math.max(powers[0], powers[1], powers[2])));
  const ofVolume = 3 * decays * explicitShare(3 * decays * spring.stiffness[0]);
  rest[to] = decays - ofShape;
  rest[to + 1] = 3 * decays - ofVolume;

  const swelling = spring.stress[0];
  let lost = constants[at + BULK] * ofVolume * swelling * swelling;
  for (let i = 0; i < 3; i++) {
    const flow = (ofShape * (powers[i] - mean)) / alpha;
    lost += constants[at + MU] * (powers[i] - mean) * flow;
    strain[i] -= flow + (ofVolume * swelling) / 3;
  }
  return lost;
}

/**
 * The implicit part. The spring's strain is the one that it would have without this flow, and its derivatives are by
 * that strain. The relaxed strain goes to `relaxed`. Gives the energy lost, or NaN if there is no solution.
 */
export function finishRelaxing(
  constants: Float64Array,
  at: number,
  ofShape: number,
  ofVolume: number,
  spring: Spring,
  relaxed: Float64Array,
): number {
  const { strain, stress, stiffness, release } = spring;
  const bulk = constants[at + BULK];
  const mu = constants[at + MU];
  const alpha = constants[at + ALPHA];
  const volume = relaxVolume(strain[0] + strain[1] + strain[2], ofVolume, spring);
  const mean = relaxShape(strain, alpha, ofShape);

  const swelling = stress[0];
  const volumeKept = 1 / (1 + ofVolume * stiffness[0]);
  const volumeStiffness = bulk * stiffness[0] * volumeKept;
  spring.energy = bulk * spring.energy + (3 * mean * mu) / alpha;

  // The relaxed shape follows the strain by diag(y) - y y^T / sum(y), where y is `yielding`.
  const total = yielding[0] + yielding[1] + yielding[2];
  let meanPower = 0;
  for (let i = 0; i < 3; i++) meanPower += (yielding[i] * powers[i]) / total;

  let lost = bulk * ofVolume * swelling * swelling;
  for (let j = 0; j < 3; j++) {
    const deviation = powers[j] - mean;
    const common = yielding[j] * (powers[j] - meanPower);
    relaxed[j] = shape[j] + volume / 3;
    stress[j] = bulk * swelling + mu * deviation;
    release[j] = bulk * swelling * volumeKept + mu * common;
    lost += (mu * ofShape * deviation * deviation) / alpha;
    for (let i = 0; i < 3; i++) {
      const follows = yielding[i] * ((i === j ? 1 : 0) - yielding[j] / total);
      stiffness[3 * i + j] = volumeStiffness + mu * alpha * ((1 + powers[i]) * follows - common / 3);
    }
  }
  return lost;
}

/** Solves v + decays p(v) / K = trial for v = ln J, and leaves the spring as one of unit bulk modulus there. */
function relaxVolume(trial: number, decays: number, spring: Spring): number {
  let volume = trial / (1 + decays);
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    resistVolume(1, volume, spring);
    const change = (trial - volume - decays * spring.stress[0]) / (1 + decays * spring.stiffness[0]);
    if (Math.abs(change) <= 1e-13 * Math.abs(volume)) return volume;
    volume += change;
  }
  spring.stress[0] = Number.NaN;
  return Number.NaN;
}

/** Solves x + decays dev(exp(alpha x)) / alpha = dev(trial) for x, the `shape`. Gives the mean of `powers`. */
function relaxShape(trial: Float64Array, alpha: number, decays: number): number {
  const volume = (trial[0] + trial[1] + trial[2]) / 3;
  const size = Math.abs(trial[0]) + Math.abs(trial[1]) + Math.abs(trial[2]);
  for (let i = 0; i < 3; i++) shape[i] = (trial[i] - volume) / (1 + decays);

  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const mean = raiseShape(alpha);
    for (let i = 0; i < 3; i++) yielding[i] = 1 / (1 + decays * (1 + powers[i]));
    const first = trial[0] - volume - shape[0] - (decays * (powers[0] - mean)) / alpha;
    const second = trial[1] - volume - shape[1] - (decays * (powers[1] - mean)) / alpha;
    const third = -first - second;
    const shift =
      (first * yielding[0] + second * yielding[1] + third * yielding[2]) /
      (yielding[0] + yielding[1] + yielding[2]);
    const a = (first - shift) * yielding[0];
    const b = (second - shift) * yielding[1];
    const largest = Math.max(Math.abs(a), Math.abs(b), Math.abs(a + b));
    if (largest <= 1e-12 * size) return mean;

    // No step may raise l^alpha by more than a factor of e^2.
    const damping = Math.min(1, 2 / Math.abs(alpha * largest));
    shape[0] += damping * a;
    shape[1] += damping * b;
    shape[2] -= damping * (a + b);
  }
  return Number.NaN;
}
