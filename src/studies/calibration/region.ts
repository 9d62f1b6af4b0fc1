import { RunError } from "../../core/errors.ts";
import { exp } from "../../core/maths/index.ts";
import { dot } from "../../numerics/linear/symmetric.ts";
import { Cloud, logSumExp, type Point, thinned } from "./cloud.ts";
import { drawsOf, type Inference, type InferenceOptions, POPULATIONS } from "./inference.ts";
import type { Ensemble, Problem } from "./problem.ts";
import { type Population, temper } from "./sampler.ts";
import { focusedSurrogate, type Surrogate } from "./surrogate.ts";

/** A point, and its runs unless they gave no values. */
export interface Trial {
  point: Point;
  ensemble?: Ensemble;
}

/** A point, and the terms of the emulator's polynomial there. */
interface Emulated {
  point: Point;
  terms: Float64Array;
}

/** With this power of the likelihood, a design is twice as wide as the posterior. */
const WIDENING = 0.25;
/** Unknown noise gives a posterior the tails of Student's t. A design keeps at least this many degrees of freedom. */
const LEAST_FREEDOM = 6;
const STRETCH = 1.7;
const KEPT_SPREAD = 0.4;
export const WAVE_PARTICLES = 400;

/** The ellipsoid round a design, within which its emulator is believed. */
export class Region {
  readonly points: number;

  private readonly cloud: Cloud;
  /** The squared distance of the design's farthest point from the centre. */
  private readonly edge: number;
  private readonly trials: Trial[];
  private readonly surrogate: Surrogate;

  constructor(
    private readonly problem: Problem,
    private readonly design: readonly Point[],
    trials: readonly Trial[],
    private readonly options: InferenceOptions,
  ) {
    this.cloud = new Cloud(design);
    this.edge = Math.max(...design.map((point) => this.cloud.squaredDistance(point)));
    this.trials = trials.filter(({ point }) => this.cloud.squaredDistance(point) <= this.edge);
    const usable = this.trials.flatMap(({ point, ensemble }) => (ensemble ? { point, ensemble } : []));
    if (usable.length < 2 * (problem.prior.dimensions + 2))
      throw new RunError(`only ${usable.length} of ${this.trials.length} points gave values at the data`);
    this.points = usable.length;
    this.surrogate = focusedSurrogate(usable, design.length, problem, options.replicates);
  }

  /** Tempers from the design's own spread to the prior times a power of the likelihood. */
  sample(power: number, particles: number): Promise<Population<Emulated>> {
    const { cloud } = this;
    const { emulator, likelihood } = this.surrogate;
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
            .map((point) => ({ point, terms: emulator.termsAt(point) })),
        logLikelihood: ({ point, terms }) =>
          power * likelihood.logOf(terms) + (cloud.squaredDistance(point) - dot(point, point)) / 2,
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
    const { likelihood, trusting } = this.surrogate;
    const logWeights = particles.map(
      ({ state: { terms } }) => trusting.logOf(terms) - likelihood.logOf(terms),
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
    const inferred = this.surrogate.likelihood.groups.filter(({ noise }) => typeof noise.sd !== "number");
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
      const { problem, surrogate, options } = this;
      populations.push(
        drawsOf({ ...own, particles }, problem, surrogate.likelihood, options.random, (state) => state.terms),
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

export function pointsOf({ particles }: Population<Emulated>): Point[] {
  return particles.map(({ state }) => state.point);
}
