import { RunError } from "../../core/errors.ts";
import { exp, log } from "../../core/maths/index.ts";
import type { Random } from "../../core/random.ts";
import {
  covarianceOf,
  type ExactGradient,
  type LeastSquaresFit,
  leastSquaresInBatches,
} from "../../numerics/least-squares.ts";
import { dot, eigenpairs, type Matrix } from "../../numerics/linear/symmetric.ts";
import { meanOf } from "../statistics.ts";
import { correlationOf } from "./identifiability.ts";
import { type Draw, type InferenceOptions, seedsFrom } from "./inference.ts";
import { Likelihood, type NoiseGroup } from "./likelihood.ts";
import type { Unknown } from "./prior.ts";
import { type Ensemble, measuredSites, type Noise, type Problem } from "./problem.ts";
import { drawFromPrior } from "./sampler.ts";

/** A least-squares fit, with the uncertainty of the model linearised there. */
export interface Estimate {
  values: Float64Array;
  covariance: Matrix;
  noise: Map<Noise, number>;
  /** From that linearised model, within the bounds. */
  draws: Omit<Draw, "point">[];
  /** For each start, the sum of squares after each step. */
  histories: number[][];
  doubts: string[];
}

const TRIES_PER_START = 8;
const MOST_REWEIGHTINGS = 5;
const MOST_DRAWS = 100;
/** The steps of the differences: above the solvers' own error, and for a random model above its luck. */
const DIFFERENCE = { smooth: 1e-3, random: 0.1 };

/** An unknown as the search sees it: by its logarithm if it cannot be 0, which makes the valley of a product straight. */
class Axis {
  readonly isLog: boolean;

  constructor(private readonly unknown: Unknown) {
    const { low, high } = unknown.distribution;
    this.isLog = low > 0 || (low === 0 && high === Number.POSITIVE_INFINITY);
  }

  get typical(): number {
    const { quantile } = this.unknown.distribution;
    return this.isLog ? 1 : (quantile(0.84) - quantile(0.16)) / 100;
  }

  get start(): number {
    const { value, distribution } = this.unknown;
    return value > distribution.low && value < distribution.high ? value : distribution.quantile(0.5);
  }
}

/** Bounded least squares from several starts. Outputs are weighted by their noise, which is estimated with them. */
export async function estimate(
  problem: Problem,
  unknowns: readonly Unknown[],
  { random, replicates, particles, starts, onProgress }: InferenceOptions & { starts: number },
): Promise<Estimate> {
  const { prior, tracks, isRandom } = problem;
  const axes = unknowns.map((unknown) => new Axis(unknown));
  // A logarithm is counted from the start, so that the size of the differences does not depend on the unit.
  const toSearch = (values: ArrayLike<number>): Float64Array =>
    Float64Array.from(axes, ({ isLog, start }, k) => (isLog ? log(values[k] / start) : values[k]));
  const [lows, highs] = (["low", "high"] as const).map((end) =>
    unknowns.map(({ distribution }) => distribution[end]),
  );
  const toValues = (point: Float64Array): Float64Array =>
    point.map((x, k) => Math.max(lows[k], Math.min(highs[k], axes[k].isLog ? axes[k].start * exp(x) : x)));

  const box = { lower: toSearch(lows), upper: toSearch(highs) };
  const seeds = seedsFrom(random, replicates);
  const { groups } = new Likelihood(tracks);
  let sds = groups.map(({ noise }) => (typeof noise.sd === "number" ? noise.sd : sizeOf(problem, noise)));
  /** A gradient is asked for at the point that was tried last. */
  let latest: Ensemble | undefined;
  const predict = async (points: Float64Array[]): Promise<(Ensemble | undefined)[]> => {
    const ensembles = await problem.predict(points.map(toValues), () => seeds);
    latest = ensembles.at(-1);
    return ensembles;
  };
  const weighted = ({ mean }: Ensemble): number[] =>
    groups.flatMap(({ misfits }, k) =>
      misfits.flatMap((own) => Array.from(own.residuals(mean), (r) => r / sds[k])),
    );
  const residuals = async (points: Float64Array[]): Promise<(number[] | undefined)[]> =>
    (await predict(points)).map((ensemble) => ensemble && weighted(ensemble));
  const gradient: ExactGradient = async (point, own) => {
    const [values, { mean }] = [toValues(point), latest as Ensemble];
    const weights = new Float64Array(mean.length);
    let row = 0;
    for (const [k, { misfits }] of groups.entries())
      for (const { site, slope } of misfits.flatMap(({ slopes = [] }) => slopes))
        weights[site] += (own[row++] * slope) / sds[k];
    const found = await problem.gradient?.(values, mean, weights, seeds[0]);
    return found?.map((slope, k) => slope * (axes[k].isLog ? values[k] : 1));
  };
  const descend = (start: Float64Array): Promise<LeastSquaresFit> =>
    leastSquaresInBatches(
      residuals,
      {
        start,
        ...box,
        typical: axes.map(({ typical }) => typical),
        difference: isRandom ? DIFFERENCE.random : DIFFERENCE.smooth,
        tolerance: isRandom ? 1e-3 : 1e-7,
      },
      problem.gradient && gradient,
    );

  const tries = Array.from({ length: TRIES_PER_START * (starts - 1) }, () =>
    toSearch(prior.valuesAt(drawFromPrior(prior, random))),
  );
  const sums = (await residuals(tries)).map((own) => (own ? dot(own, own) : Number.MAX_VALUE));
  const promising = [...tries.keys()].sort((a, b) => sums[a] - sums[b]).map((k) => tries[k]);
  const fits: LeastSquaresFit[] = [];
  for (const start of [toSearch(axes.map((axis) => axis.start)), ...promising.slice(0, starts - 1)]) {
    onProgress?.((starts - fits.length) * 20 * axes.length, `start ${fits.length + 1} of ${starts}`);
    fits.push(await descend(start));
  }
  let best = fits.reduce((least, fit) => (fit.sumOfSquares < least.sumOfSquares ? fit : least));
  if (!Number.isFinite(best.sumOfSquares)) throw new RunError("no start gave values at the data");

  const readings = groups.reduce((sum, { count }) => sum + count, 0);
  let variance = 1;
  for (let round = 0; round < MOST_REWEIGHTINGS; round++) {
    const [ensemble] = (await predict([best.point])) as Ensemble[];
    const found = groups.map((group) => noiseOf(group, ensemble, 1 - axes.length / readings));
    const changes = found.map((sd, k) => sd / sds[k]);
    sds = found;
    variance = meanOf(changes) * meanOf(changes);
    if (Math.max(...changes) < 1.01 * Math.min(...changes) || round === MOST_REWEIGHTINGS - 1) break;
    best = await descend(best.point);
  }

  const values = toValues(best.point);
  const searched = covarianceOf(best, variance);
  const slopes = values.map((value, k) => (axes[k].isLog ? value : 1));
  const noise = new Map(groups.map((group, k) => [group.noise, sds[k]]));
  const [lower, upper] = [0.02, 0.98].map((share) =>
    toSearch(unknowns.map(({ distribution }) => distribution.quantile(share))),
  );
  const widths = upper.map((high, k) => high - lower[k]);
  const points = scatter(best, variance, widths, particles, random, (point) =>
    point.every((x, k) => x >= box.lower[k] && x <= box.upper[k]),
  );
  const draws = points.map((point) => ({ values: toValues(point), noise }));
  return {
    values,
    covariance: searched.map((row, i) => row.map((entry, j) => entry * slopes[i] * slopes[j])),
    noise,
    draws,
    histories: fits.map(({ history }) => history),
    doubts: best.converged ? [] : [`the search had not converged after ${best.history.length - 1} steps`],
  };
}

/** Draws from the linearised model, inside the bounds if some tries allow. A direction that the data leave open is as wide as the priors. */
function scatter(
  fit: LeastSquaresFit,
  variance: number,
  widths: Float64Array,
  count: number,
  random: Random,
  isInside: (point: Float64Array) => boolean,
): Float64Array[] {
  const jacobian = fit.jacobian.map((column, k) =>
    Float64Array.from([...column, ...widths.map((width, j) => (j === k ? Math.sqrt(variance) / width : 0))]),
  );
  const covariance = covarianceOf({ ...fit, jacobian }, variance);
  const patterns = eigenpairs(correlationOf(covariance));
  const draw = (): Float64Array => {
    const sizes = patterns.map(({ value }) => random.normal() * Math.sqrt(Math.max(0, value)));
    const offsetOf = (k: number): number =>
      patterns.reduce((sum, { vector }, j) => sum + sizes[j] * vector[k], 0);
    return fit.point.map((x, k) => x + Math.sqrt(covariance[k][k]) * offsetOf(k));
  };
  return Array.from({ length: count }, () => {
    let point = draw();
    for (let attempt = 1; attempt < MOST_DRAWS && !isInside(point); attempt++) point = draw();
    return point;
  });
}

/** The root mean square of the readings that share a noise, as a first guess at their relative weight. */
function sizeOf({ tracks }: Problem, noise: Noise): number {
  if (noise.compare !== "value") return 1;
  const sites = tracks.filter((track) => track.noise === noise).flatMap(measuredSites);
  const values = sites.flatMap(({ readings }) => readings.map(({ value, sd = 1 }) => value / sd));
  return Math.sqrt(dot(values, values) / values.length) || 1;
}

/** `freedom` is the share of the degrees of freedom that the fit leaves. */
function noiseOf(group: NoiseGroup, { mean }: Ensemble, freedom: number): number {
  const { sd } = group.noise;
  if (typeof sd === "number") return sd;
  const squares = group.squares(mean).reduce((sum, own) => sum + own, 0);
  return Math.max(sd.low, Math.min(sd.high, Math.sqrt(squares / (Math.max(0, freedom) * group.count)) || 0));
}
