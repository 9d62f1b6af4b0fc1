import { RunError } from "../../core/errors.ts";
import { exp, log } from "../../core/maths/index.ts";
import { dot } from "../../numerics/linear/symmetric.ts";
import { Cloud, logSumExp, meanOf, type Point, thinned } from "./cloud.ts";
import { Emulator, meanSquare, termsOf } from "./emulator.ts";
import {
  deviationsOf,
  drawsOf,
  type Inference,
  type InferenceOptions,
  POPULATIONS,
  seedsFrom,
  type Wave,
} from "./inference.ts";
import { Likelihood } from "./likelihood.ts";
import type { Ensemble, Prediction, Problem } from "./problem.ts";
import { drawFromPrior, type Population, temper } from "./sampler.ts";

/** A point, and its runs unless they gave no values. */
interface Trial {
  point: Point;
  ensemble?: Ensemble;
}

interface Emulated {
  point: Point;
  prediction: Prediction;
}

export interface WaveOptions extends InferenceOptions {
  /** The points of each wave. */
  points?: number;
}

const MOST_WAVES = 16;
/** The posterior has settled when it moves by less than this many standard deviations. The luck of a wave's runs alone moves it by about half of one. */
const SETTLED = { exact: 0.35, random: 0.6 };
const FAITHFUL = 0.6;
/** With this power of the likelihood, a design is twice as wide as the posterior. */
const WIDENING = 0.25;
/** Unknown noise gives a posterior the tails of Student's t. A design keeps at least this many degrees of freedom. */
const LEAST_FREEDOM = 6;
const STRETCH = 1.7;
const KEPT_SPREAD = 0.4;
const WAVE_PARTICLES = 400;

export function pointsPerWave({ prior, isRandom }: Problem): number {
  return Math.max(isRandom ? 60 : 40, (isRandom ? 4 : 3) * termsOf(prior.dimensions, 2));
}

/**
 * Samples the posterior on an emulator. Each wave runs the model round the last posterior and fits the emulator anew,
 * as in history matching (Craig, Goldstein, Seheult and Smith 1997), until neither changes the result.
 */
export async function inferInWaves(problem: Problem, options: WaveOptions): Promise<Inference> {
  const { prior } = problem;
  const { random, replicates, onProgress, points: size = pointsPerWave(problem) } = options;
  const trials: Trial[] = [];
  const waves: Wave[] = [];
  let design = Array.from({ length: size }, () => drawFromPrior(prior, random));
  let last: Cloud | undefined;

  for (;;) {
    onProgress?.(size * Math.max(1, 4 - waves.length), `wave ${waves.length + 1}`);
    const ensembles = await problem.predict(design.map(prior.valuesAt), () => seedsFrom(random, replicates));
    trials.push(...design.map((point, k) => ({ point, ensemble: ensembles[k] })));
    const region = new Region(problem, design, trials, options);

    const population = await region.sample(1, WAVE_PARTICLES);
    const posterior = new Cloud(pointsOf(population));
    const wave = {
      points: region.points,
      shift: last && shiftOf(last, posterior),
      fidelity: region.fidelity(population),
    };
    waves.push(wave);
    last = posterior;

    const isInside = region.holds(posterior);
    const isDone =
      isInside &&
      region.exceeds(posterior) &&
      wave.fidelity >= FAITHFUL &&
      (wave.shift ?? 1) <= SETTLED[problem.isRandom ? "random" : "exact"];
    if (isDone || waves.length === MOST_WAVES) {
      const doubt = `the emulator has not settled after ${MOST_WAVES} waves: give it more "points", or do without it`;
      return { populations: await region.conclude(), waves, doubts: isDone ? [] : [doubt] };
    }

    if (!isInside) design = region.movedTo(posterior);
    else if (wave.fidelity >= FAITHFUL) design = await region.widened(size);
    else design = await region.narrowed(population, size);
    if (problem.isRandom && isInside) design = region.blurred(design);
  }
}

function pointsOf({ particles }: Population<Emulated>): Point[] {
  return particles.map(({ state }) => state.point);
}

/** The largest change of a mean in standard deviations, or of the logarithm of a variance. */
function shiftOf(before: Cloud, after: Cloud): number {
  const shifts = Array.from(after.mean, (mean, k) => {
    const [old, variance] = [before.covariance[k][k], after.covariance[k][k]];
    return Math.max(Math.abs(mean - before.mean[k]) / Math.sqrt(variance), Math.abs(log(variance / old)));
  });
  return Math.max(...shifts, (2 * Math.abs(after.logVolume - before.logVolume)) / shifts.length);
}

/** The ellipsoid round a design, within which its emulator is believed. */
class Region {
  readonly points: number;

  private readonly cloud: Cloud;
  /** Squared distances from the centre: of the design's farthest point, and of the boundary. */
  private readonly edge: number;
  private readonly trials: Trial[];
  private readonly emulator: Emulator;
  /** With the emulator's own error, and without. */
  private readonly likelihood: Likelihood;
  private readonly trusting: Likelihood;

  constructor(
    private readonly problem: Problem,
    private readonly design: readonly Point[],
    trials: readonly Trial[],
    private readonly options: InferenceOptions,
  ) {
    const { prior, tracks, isRandom } = problem;
    this.cloud = new Cloud(design);
    this.edge = Math.max(...design.map((point) => this.cloud.squaredDistance(point)));
    this.trials = trials.filter(({ point }) => this.cloud.squaredDistance(point) <= this.edge);
    const examples = this.trials.flatMap(({ point, ensemble }) =>
      ensemble ? { point, prediction: ensemble.mean } : [],
    );
    if (examples.length < 2 * (prior.dimensions + 2))
      throw new RunError(`only ${examples.length} of ${this.trials.length} points gave values at the data`);
    this.points = examples.length;
    this.emulator = Emulator.best(examples, prior, tracks);

    // The emulator's errors are partly the luck of the runs, and for the rest its own lack of fit.
    const { errors: deviations, terms } = this.emulator;
    const { replicates } = options;
    const leverage = terms / examples.length;
    const luck = deviationsOf(this.trials.flatMap(({ ensemble }) => ensemble ?? []));
    const shares = tracks.map(
      (track) => meanSquare(luck, track) / replicates / meanSquare(deviations, track) || 0,
    );
    const chance = isRandom ? Math.min(1, meanOf(shares) / (1 - leverage)) : 0;
    const ofChance = { deviations, ofRun: chance * replicates * (1 - leverage), common: chance * leverage };
    this.likelihood = new Likelihood(tracks, { ...ofChance, common: ofChance.common + 1 - chance });
    this.trusting = new Likelihood(tracks, ofChance);
  }

  /** Tempers from the design's own spread to the prior times a power of the likelihood. */
  sample(power: number, particles: number): Promise<Population<Emulated>> {
    const { cloud, emulator, likelihood } = this;
    const { prior } = this.problem;
    const reach = 2 * this.edge + 4;
    return temper(
      {
        dimensions: prior.dimensions,
        allows: (white) => dot(white, white) <= reach && this.allows(cloud.colour(white)),
        charts: prior.charts.map((chart) => ({
          to: (white) => chart.to(cloud.colour(white)),
          from: (image) => cloud.whiten(chart.from(image)),
          logJacobian: (white, image) => chart.logJacobian(cloud.colour(white), image) - cloud.logVolume,
        })),
        evaluate: async (whites) =>
          whites
            .map((white) => cloud.colour(white))
            .map((point) => ({ point, prediction: emulator.predict(point) })),
        logLikelihood: ({ point, prediction }) =>
          power * likelihood.logOf(prediction) + (cloud.squaredDistance(point) - dot(point, point)) / 2,
      },
      { particles: Math.max(particles, WAVE_PARTICLES), random: this.options.random },
    );
  }

  /** Whether the centre of a posterior is well within the design. */
  holds(posterior: Cloud): boolean {
    return this.cloud.squaredDistance(posterior.mean) <= this.edge / 2;
  }

  /** Whether the design is the wider along every axis, so that it is not what bounds the posterior. */
  exceeds({ covariance }: Cloud): boolean {
    return covariance.every((row, k) => row[k] < this.cloud.covariance[k][k]);
  }

  /** The effective share of the particles when they are weighted as if the emulator fitted exactly. */
  fidelity({ particles }: Population<Emulated>): number {
    const logWeights = particles.map(
      ({ state: { prediction } }) => this.trusting.logOf(prediction) - this.likelihood.logOf(prediction),
    );
    return exp(2 * logSumExp(logWeights) - logSumExp(logWeights.map((own) => 2 * own))) / particles.length;
  }

  /** A design of the same size round a posterior that lies at the edge. */
  movedTo(posterior: Cloud): Point[] {
    const { cloud, design } = this;
    return design.map((point) => {
      const moved = posterior.mean.map((centre, k) => centre + point[k] - cloud.mean[k]);
      return this.problem.prior.allows(moved) ? moved : point;
    });
  }

  /** A design with some of this one's spread added. A random model's runs show no slope over too small a region. */
  blurred(points: readonly Point[]): Point[] {
    const { cloud, design, options } = this;
    return points.map((point) => {
      const other = design[options.random.below(design.length)];
      const moved = point.map((x, k) => x + KEPT_SPREAD * (other[k] - cloud.mean[k]));
      return this.problem.prior.allows(moved) ? moved : point;
    });
  }

  /** A design round the posterior. Every other point is moved outwards, since a polynomial is no guide beyond its runs. */
  async widened(size: number): Promise<Point[]> {
    const { prior } = this.problem;
    const inferred = this.likelihood.groups.filter(({ noise }) => typeof noise.sd !== "number");
    const readings = Math.min(...inferred.map(({ count }) => count));
    const power = Math.min(1, Math.max(WIDENING, (prior.dimensions + LEAST_FREEDOM) / readings));
    const points = pointsOf(await this.sample(power, size));
    const { mean } = new Cloud(points);
    return thinned(points, size).map((point, index) => {
      const moved = point.map((x, k) => mean[k] + STRETCH * (x - mean[k]));
      return index % 2 === 0 && prior.allows(moved) ? moved : point;
    });
  }

  /** A design of at most half the volume, over which a polynomial may do better. */
  async narrowed(posterior: Population<Emulated>, size: number): Promise<Point[]> {
    let points = pointsOf(posterior);
    for (const power of [3, 9]) {
      if (points.length >= size && new Cloud(points).logVolume < this.cloud.logVolume - Math.LN2) break;
      points = pointsOf(await this.sample(power, size));
    }
    return thinned(points, size);
  }

  async conclude(): Promise<Inference["populations"]> {
    const populations: Inference["populations"] = [];
    while (populations.length < POPULATIONS) {
      const own = await this.sample(1, Math.ceil(this.options.particles / POPULATIONS));
      const particles = own.particles.map((particle) => ({ ...particle, point: particle.state.point }));
      const { problem, likelihood, options } = this;
      populations.push(
        drawsOf({ ...own, particles }, problem, likelihood, options.random, (state) => state.prediction),
      );
    }
    return populations;
  }

  /** A point counts as failing if the nearest trial did. */
  private allows(point: Point): boolean {
    if (!this.problem.prior.allows(point)) return false;
    if (this.points === this.trials.length) return true;
    const distances = this.trials.map((trial) =>
      this.cloud.squaredDistance(point.map((x, k) => x - trial.point[k] + this.cloud.mean[k])),
    );
    return this.trials[distances.indexOf(Math.min(...distances))].ensemble !== undefined;
  }
}
