import type { Random } from "../../core/random.ts";
import { dot } from "../../numerics/linear/symmetric.ts";
import { Moments, meanOf } from "../statistics.ts";
import { Cloud, type Point, thinned } from "./cloud.ts";
import { differenceStep, Mixture } from "./proposal.ts";
import { type Chart, type Particle, PLAIN, type Target } from "./target.ts";

export interface Moves {
  sweeps: number;
  /** The share of the moves that were accepted. */
  acceptance: number;
  /** The largest correlation between where the particles were before the moves and after them. */
  memory: number;
}

/** When the moves may stop: on the way to the posterior, and at it. */
const ENOUGH = { passing: { sweeps: 1, memory: 0.4 }, last: { sweeps: 3, memory: 0.15 } };
const MOST_SWEEPS = 25;
const CHART_SAMPLE = 100;

/** Metropolis-Hastings moves: fresh draws from a mixture, or short steps where those are seldom accepted. */
export class Mover<State> {
  private freshShare = 0.8;

  constructor(
    private readonly target: Target<State>,
    private readonly random: Random,
  ) {}

  /** Replaces particles in the list, until they have forgotten where they were. */
  async move(particles: Particle<State>[], exponent: number): Promise<Moves> {
    const enough = exponent < 1 ? ENOUGH.passing : ENOUGH.last;
    const before = particles.map(({ point }) => point);
    let [sweeps, accepted, memory] = [0, 0, 1];
    for (let isDone = false; !isDone && sweeps < MOST_SWEEPS; ) {
      const scores = particles.map(({ logLikelihood }) => logLikelihood);
      accepted += await this.sweep(particles, exponent);
      sweeps++;
      memory = memoryOf(
        before,
        particles.map(({ point }) => point),
      );

      // A population that is still climbing has not reached its target, however far it has moved.
      const gain = Moments.of(particles.map(({ logLikelihood }, k) => logLikelihood - scores[k]));
      const isClimbing = gain.mean > (2 * gain.sd) / Math.sqrt(gain.count);
      isDone = !isClimbing && memory <= enough.memory && sweeps >= enough.sweeps;
    }
    return { sweeps, acceptance: accepted / (sweeps * particles.length), memory };
  }

  /** Each half of the population takes its proposals from the other, so no particle is drawn towards itself. */
  private async sweep(particles: Particle<State>[], exponent: number): Promise<number> {
    const { target, random } = this;
    const points = particles.map(({ point }) => point);
    const chart = straightest([PLAIN, ...(target.charts ?? [])], thinned(points, CHART_SAMPLE));
    const logPrior = (point: Point, image: Point): number =>
      chart.logJacobian(point, image) - dot(point, point) / 2;
    const images = points.map(chart.to);
    const middle = images.length >> 1;
    const others = [images.slice(middle), images.slice(0, middle)];
    const mixtures = others.map((half) => new Mixture(half));

    const proposals = images.flatMap((from, index) => {
      const side = index < middle ? 0 : 1;
      const isFresh = random.uniform() < this.freshShare;
      const image = isFresh ? mixtures[side].draw(random) : differenceStep(from, others[side], random);
      const point = chart.from(image);
      if (!point.every(Number.isFinite) || target.allows?.(point) === false) return [];
      const asymmetry = isFresh ? mixtures[side].logDensity(from) - mixtures[side].logDensity(image) : 0;
      return {
        index,
        point,
        isFresh,
        logOdds: asymmetry + logPrior(point, image) - logPrior(points[index], from),
      };
    });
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

/** The chart in which one Gaussian fits the points best. */
function straightest(charts: readonly Chart[], points: readonly Point[]): Chart {
  const losses = charts.map((chart) => {
    const images = points.map(chart.to);
    const stretch = meanOf(images.map((image, k) => chart.logJacobian(points[k], image)));
    return Number.isFinite(stretch) ? new Cloud(images).logVolume + stretch : Number.POSITIVE_INFINITY;
  });
  return charts[losses.indexOf(Math.min(...losses))];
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
