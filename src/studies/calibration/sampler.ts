import { RunError } from "../../core/errors.ts";
import { exp, log } from "../../core/maths/index.ts";
import type { Random } from "../../core/random.ts";
import { logSumExp, normalPoint, type Point } from "./cloud.ts";
import { Mover, type Moves } from "./mover.ts";
import type { Particle, Target } from "./target.ts";

/** One step in temperature. */
export interface Level extends Moves {
  /** The power of the likelihood, which rises from 0 to 1. */
  exponent: number;
  /** The effective number of particles before resampling. */
  effective: number;
}

export interface Population<State> {
  /** Of equal weight. */
  particles: Particle<State>[];
  levels: Level[];
  logEvidence: number;
}

export interface SamplerOptions {
  particles: number;
  random: Random;
  onLevel?(level: Level): void;
}

const EFFECTIVE_SHARE = 0.5;
const MOST_LEVELS = 200;
const MOST_PRIOR_DRAWS = 1000;

/** Tempered sequential Monte Carlo (Del Moral, Doucet and Jasra 2006), with adaptive temperatures and moves. */
export async function temper<State>(
  target: Target<State>,
  options: SamplerOptions,
): Promise<Population<State>> {
  const { particles: count, random, onLevel } = options;
  const points = Array.from({ length: count }, () => drawFromPrior(target, random));
  const states = await target.evaluate(points);
  let particles: Particle<State>[] = points.flatMap((point, k) => {
    const state = states[k];
    return state === undefined ? [] : [{ point, state, logLikelihood: 0 }];
  });

  const levels: Level[] = [];
  const mover = new Mover(target, random);
  let logEvidence = 0;
  for (let exponent = 0; exponent < 1 && levels.length < MOST_LEVELS; ) {
    if (particles.length > 0) await target.adapt?.(particles.map(({ point }) => point));
    if (target.adapt || levels.length === 0) particles = rescored(particles, target);
    if (particles.length < target.dimensions + 2)
      throw new RunError(`only ${particles.length} of ${count} draws from the prior gave values at the data`);

    const scores = particles.map(({ logLikelihood }) => logLikelihood);
    const rise = largestRise(scores, 1 - exponent);
    exponent = rise === 1 - exponent ? 1 : exponent + rise;
    const logWeights = scores.map((score) => rise * score);
    logEvidence += logSumExp(logWeights) - log(count);

    particles = resample(particles, logWeights, count, random);
    const moves = await mover.move(particles, exponent);
    const level = { exponent, effective: effectiveSize(logWeights), ...moves };
    levels.push(level);
    onLevel?.(level);
  }
  return { particles, levels, logEvidence };
}

export function drawFromPrior(target: Pick<Target<unknown>, "dimensions" | "allows">, random: Random): Point {
  for (let attempt = 0; attempt < MOST_PRIOR_DRAWS; attempt++) {
    const point = normalPoint(target.dimensions, random);
    if (target.allows?.(point) ?? true) return point;
  }
  throw new RunError("the prior has almost no weight within its bounds");
}

function rescored<State>(particles: Particle<State>[], target: Target<State>): Particle<State>[] {
  return particles
    .map((particle) => ({ ...particle, logLikelihood: target.logLikelihood(particle.state) }))
    .filter(({ logLikelihood }) => Number.isFinite(logLikelihood));
}

function effectiveSize(logWeights: readonly number[]): number {
  return exp(2 * logSumExp(logWeights) - logSumExp(logWeights.map((weight) => 2 * weight)));
}

/** The greatest rise in the exponent that leaves enough effective particles. */
function largestRise(scores: readonly number[], most: number): number {
  const isSafe = (rise: number): boolean =>
    effectiveSize(scores.map((score) => rise * score)) >= EFFECTIVE_SHARE * scores.length;
  if (isSafe(most)) return most;
  let safe = most;
  while (!isSafe(safe) && safe > 1e-300) safe /= 8;
  let unsafe = Math.min(8 * safe, most);
  for (let halving = 0; halving < 10; halving++) {
    const middle = (safe + unsafe) / 2;
    if (isSafe(middle)) safe = middle;
    else unsafe = middle;
  }
  return safe;
}

/** Systematic resampling, which keeps the copies of an item side by side. */
function resample<T>(items: readonly T[], logWeights: readonly number[], count: number, random: Random): T[] {
  const total = logSumExp(logWeights);
  const offset = random.uniform();
  let [index, reach] = [0, exp(logWeights[0] - total)];
  return Array.from({ length: count }, (_, k) => {
    while ((k + offset) / count >= reach && index < items.length - 1)
      reach += exp(logWeights[++index] - total);
    return items[index];
  });
}
