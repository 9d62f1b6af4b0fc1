import { RunError } from "../../core/errors.ts";
import { exp, log } from "../../core/maths/index.ts";
import type { Random } from "../../core/random.ts";
import { dot } from "../../numerics/linear/symmetric.ts";
import { Cloud, logSumExp, normalPoint, type Point } from "./cloud.ts";
import { differenceStep, Mixture } from "./proposal.ts";

/** A posterior, in coordinates in which the prior is a standard normal distribution. */
export interface Target<State> {
  dimensions: number;
  /** Cuts the prior. */
  allows?(point: Point): boolean;
  /** The dear part of the likelihood; nothing for a point that has none. */
  evaluate(points: Point[]): Promise<(State | undefined)[]>;
  logLikelihood(state: State): number;
  /** Before each step in temperature, lets the likelihood learn from the population. */
  adapt?(states: State[]): void;
}

export interface Particle<State> {
  point: Point;
  state: State;
  logLikelihood: number;
}

/** One step in temperature. */
export interface Level {
  /** The power of the likelihood, which rises from 0 to 1. */
  exponent: number;
  /** The effective number of particles before resampling. */
  effective: number;
  sweeps: number;
  /** The share of the moves that were accepted. */
  acceptance: number;
  /** The largest correlation between where the particles were before the moves and after them. */
  memory: number;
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
const MOST_SWEEPS = 25;
/** The moves go on until the particles' memory is below this, on the way and at the end. */
const MEMORY = { passing: 0.45, last: 0.2 };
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
    if (particles.length > 0) target.adapt?.(particles.map(({ state }) => state));
    if (target.adapt || levels.length === 0) particles = rescored(particles, target);
    if (particles.length < target.dimensions + 2)
      throw new RunError(`only ${particles.length} of ${count} draws from the prior gave values at the data`);

    const scores = particles.map(({ logLikelihood }) => logLikelihood);
    const rise = largestRise(scores, 1 - exponent);
    exponent = rise === 1 - exponent ? 1 : exponent + rise;
    const logWeights = scores.map((score) => rise * score);
    logEvidence += logSumExp(logWeights) - log(count);

    particles = resample(particles, logWeights, count, random);
    const moves = await mover.move(particles, exponent, exponent < 1 ? MEMORY.passing : MEMORY.last);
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

/** Metropolis-Hastings moves: fresh draws from a mixture, or short steps where those are seldom accepted. */
class Mover<State> {
  private freshShare = 0.8;

  constructor(
    private readonly target: Target<State>,
    private readonly random: Random,
  ) {}

  async move(
    particles: Particle<State>[],
    exponent: number,
    wantedMemory: number,
  ): Promise<Pick<Level, "sweeps" | "acceptance" | "memory">> {
    const before = particles.map(({ point }) => point);
    let [sweeps, accepted, memory] = [0, 0, 1];
    while (sweeps < MOST_SWEEPS && memory > wantedMemory) {
      accepted += await this.sweep(particles, exponent);
      sweeps++;
      memory = memoryOf(
        before,
        particles.map(({ point }) => point),
      );
    }
    return { sweeps, acceptance: accepted / (sweeps * particles.length), memory };
  }

  /** Each half of the population takes its proposals from the other, so no particle is drawn towards itself. */
  private async sweep(particles: Particle<State>[], exponent: number): Promise<number> {
    const { target, random } = this;
    const points = particles.map(({ point }) => point);
    const middle = points.length >> 1;
    const others = [points.slice(middle), points.slice(0, middle)];
    const mixtures = others.map((half) => new Mixture(half));

    const proposals = points
      .map((from, index) => {
        const side = index < middle ? 0 : 1;
        const isFresh = random.uniform() < this.freshShare;
        const point = isFresh ? mixtures[side].draw(random) : differenceStep(from, others[side], random);
        const asymmetry = isFresh ? mixtures[side].logDensity(from) - mixtures[side].logDensity(point) : 0;
        return { index, point, isFresh, logOdds: asymmetry + (dot(from, from) - dot(point, point)) / 2 };
      })
      .filter(({ point }) => target.allows?.(point) ?? true);
    const states = await target.evaluate(proposals.map(({ point }) => point));

    const taken = proposals.filter(({ index, point, logOdds }, k) => {
      const state = states[k];
      const threshold = -random.exponential();
      if (state === undefined) return false;
      const logLikelihood = target.logLikelihood(state);
      const isTaken = logOdds + exponent * (logLikelihood - particles[index].logLikelihood) > threshold;
      if (isTaken) particles[index] = { point, state, logLikelihood };
      return isTaken;
    });
    const freshRate = taken.filter(({ isFresh }) => isFresh).length / (this.freshShare * points.length);
    this.freshShare = Math.min(0.9, 0.3 + 3 * freshRate);
    return taken.length;
  }
}

/** Over the whitened axes, the largest of 1 - mean((after - before)^2) / (2 variance). */
function memoryOf(before: readonly Point[], after: readonly Point[]): number {
  const cloud = new Cloud(after);
  const travel = new Float64Array(cloud.mean.length);
  for (const [index, point] of after.entries()) {
    const [from, to] = [cloud.whiten(before[index]), cloud.whiten(point)];
    for (let k = 0; k < travel.length; k++) travel[k] += (to[k] - from[k]) * (to[k] - from[k]);
  }
  return Math.max(0, 1 - Math.min(...travel) / (2 * after.length));
}
