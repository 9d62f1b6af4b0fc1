import { log } from "../../core/maths/index.ts";
import { type Random, replicateSeed } from "../../core/random.ts";
import { logSumExp, type Point, thinned } from "./cloud.ts";
import { Likelihood } from "./likelihood.ts";
import type { Ensemble, Noise, Prediction, Problem } from "./problem.ts";
import { type Level, type Population, temper } from "./sampler.ts";
import type { Target } from "./target.ts";

/** One draw from a posterior. */
export interface Draw {
  point: Point;
  values: Float64Array;
  noise: Map<Noise, number>;
}

/** One round of runs for an emulator. */
export interface Wave {
  /** The points that it was fitted to. */
  points: number;
  /** How far the posterior moved, in its standard deviations; absent in the first wave. */
  shift?: number;
  /** The share of the posterior that stays if the emulator is taken to be exact. */
  fidelity: number;
}

export interface Inference {
  /** Populations that were sampled apart from each other. */
  populations: { draws: Draw[]; levels: Level[] }[];
  logEvidence?: number;
  waves?: Wave[];
  /** Why the result is not to be trusted. */
  doubts: string[];
}

export interface InferenceOptions {
  particles: number;
  /** The runs of a random model at each point. */
  replicates: number;
  random: Random;
  /** Says how many more evaluations are expected. */
  onProgress?(evaluations: number, label: string): void;
}

export const POPULATIONS = 2;
/** The covariance of a random run comes from so many deviations, among so many runs with fresh seeds at each point. */
const DEVIATIONS = 300;
const SCATTER_RUNS = 5;

/** Samples the posterior with runs of the model at every point. */
export async function inferDirectly(problem: Problem, options: InferenceOptions): Promise<Inference> {
  const { prior, tracks, isRandom } = problem;
  const { replicates, random, onProgress } = options;
  const particles = Math.ceil(options.particles / POPULATIONS);
  const populations: Inference["populations"] = [];
  const evidences: number[] = [];
  // All points share their seeds, so that they differ by their parameters and not by their luck.
  const seeds = seedsFrom(random, replicates);

  for (let index = 0; index < POPULATIONS; index++) {
    let likelihood = new Likelihood(tracks);
    const target: Target<Ensemble> = {
      dimensions: prior.dimensions,
      allows: prior.allows,
      charts: prior.charts,
      evaluate: (points) => problem.predict(points.map(prior.valuesAt), () => seeds),
      logLikelihood: ({ mean }) => likelihood.logOf(mean),
    };
    if (isRandom) {
      target.adapt = async (points) => {
        const values = thinned(points, DEVIATIONS / (SCATTER_RUNS - 1)).map(prior.valuesAt);
        const ensembles = await problem.predict(values, () => seedsFrom(random, SCATTER_RUNS));
        const deviations = deviationsOf(ensembles.flatMap((own) => own ?? []));
        likelihood = new Likelihood(tracks, { deviations, ofRun: 1, common: 1 / replicates });
      };
    }
    const onLevel = ({ exponent, sweeps }: Level): void => {
      const levels = (exponent < 1 ? 1 - 2 * log(exponent) : 0) + 10 * (POPULATIONS - 1 - index);
      onProgress?.(Math.round(levels * sweeps * particles), `population ${index + 1} of ${POPULATIONS}`);
    };
    const population = await temper(target, { particles, random, onLevel });
    evidences.push(population.logEvidence);
    populations.push(drawsOf(population, problem, likelihood, random, ({ mean }) => mean));
  }
  const logEvidence = isRandom ? undefined : logSumExp(evidences) - log(POPULATIONS);
  return { populations, logEvidence, doubts: [] };
}

export function seedsFrom(random: Random, count: number): number[] {
  const first = random.bits();
  return Array.from({ length: count }, (_, index) => replicateSeed(first, index));
}

/** Helmert's contrasts: n runs give n - 1 independent deviations with the covariance of a single run. */
export function deviationsOf(ensembles: readonly Ensemble[]): Prediction[] {
  return ensembles.flatMap(({ runs: [first, ...others] }) => {
    const sum = first.slice();
    return others.map((run, k) => {
      const deviation = run.map(
        (value, site) => ((k + 1) * value - sum[site]) / Math.sqrt((k + 1) * (k + 2)),
      );
      for (const [site, value] of run.entries()) sum[site] += value;
      return deviation;
    });
  });
}

export function drawsOf<State>(
  { particles, levels }: Population<State>,
  { prior }: Problem,
  likelihood: Likelihood,
  random: Random,
  predictionOf: (state: State) => Prediction,
): Inference["populations"][number] {
  const draws = particles.map(({ point, state }) => ({
    point,
    values: prior.valuesAt(point),
    noise: likelihood.drawNoise(predictionOf(state), random),
  }));
  return { draws, levels };
}
