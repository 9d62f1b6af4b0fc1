import { exp, log } from "../../core/maths/index.ts";
import type { Random } from "../../core/random.ts";
import { cholesky, dot, type Matrix, zeros } from "../linear/symmetric.ts";

/** A candidate: mean + sigma step, where step = L noise and L L' is the covariance. */
export interface Offspring {
  readonly point: number[];
  readonly step: Float64Array;
  readonly noise: Float64Array;
}

/** On the diagonal, as a share of its mean, so that the covariance keeps a Cholesky factor. */
const FLOOR = 1e-13;

export function usualPopulation(unknowns: number): number {
  return 4 + Math.floor(3 * log(unknowns));
}

/**
 * The evolution strategy with covariance matrix adaptation, with the constants of Hansen's tutorial (arXiv:1604.00772),
 * on a Cholesky factor (Krause, Arbones and Igel, NeurIPS 2016). It needs only the order of its candidates.
 */
export class EvolutionStrategy {
  readonly mean: number[];

  private readonly weights: number[];
  /** The number of parents that would, with equal weights, average as well. */
  private readonly parents: number;
  private readonly covariance: Matrix;
  private factor: Matrix;
  /** Fading sums of the mean's moves: with the covariance taken out, and as they were. */
  private readonly stridePath: Float64Array;
  private readonly shapePath: Float64Array;

  constructor(
    start: readonly number[],
    private sigma: number,
    readonly population: number,
    private readonly random: Random,
  ) {
    this.mean = [...start];
    const raw = Array.from({ length: population >> 1 }, (_, k) => log((population + 1) / 2) - log(k + 1));
    const sum = raw.reduce((a, b) => a + b);
    this.weights = raw.map((weight) => weight / sum);
    this.parents = 1 / dot(this.weights, this.weights);
    [this.covariance, this.factor] = [0, 1].map(() => zeros(start.length));
    for (const i of start.keys()) this.covariance[i][i] = this.factor[i][i] = 1;
    [this.stridePath, this.shapePath] = [0, 1].map(() => new Float64Array(start.length));
  }

  /** The root mean square of the standard deviations along the axes. */
  get width(): number {
    return this.sigma * Math.sqrt(this.meanVariance);
  }

  breed(): Offspring[] {
    const { mean, sigma, factor, random } = this;
    return Array.from({ length: this.population }, () => {
      const noise = Float64Array.from(mean, () => random.normal());
      const step = Float64Array.from(factor, (row) => dot(row, noise));
      return { point: mean.map((x, i) => x + sigma * step[i]), step, noise };
    });
  }

  /** `ranked` is the latest brood, from the best on. */
  select(ranked: readonly Offspring[]): void {
    const { mean, weights, parents, stridePath, shapePath } = this;
    const n = mean.length;
    const blend = (part: "step" | "noise"): number[] =>
      mean.map((_, i) => weights.reduce((sum, weight, k) => sum + weight * ranked[k][part][i], 0));
    const follow = (path: Float64Array, rate: number, move: readonly number[], share = 1): void => {
      const gain = share * Math.sqrt(rate * (2 - rate) * parents);
      for (let i = 0; i < n; i++) path[i] = (1 - rate) * path[i] + gain * move[i];
    };

    const move = blend("step");
    for (let i = 0; i < n; i++) mean[i] += this.sigma * move[i];

    // A path longer than a random walk's calls for longer steps.
    const strideRate = (parents + 2) / (n + parents + 5);
    const damping = 1 + strideRate + 2 * Math.max(0, Math.sqrt((parents - 1) / (n + 1)) - 1);
    follow(stridePath, strideRate, blend("noise"));
    const walk = Math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n));
    const stretch = Math.sqrt(dot(stridePath, stridePath)) / walk;
    this.sigma *= exp(Math.min(1, (strideRate / damping) * (stretch - 1)));

    const shapeRate = (4 + parents / n) / (n + 4 + (2 * parents) / n);
    follow(shapePath, shapeRate, move, Number(stretch < 1.4 + 2 / (n + 1)));
    this.reshape(ranked);
  }

  /** Scales the spread of the broods to come. */
  widen(factor: number): void {
    this.sigma *= factor;
  }

  private get meanVariance(): number {
    return this.covariance.reduce((sum, row, i) => sum + row[i], 0) / this.mean.length;
  }

  private reshape(ranked: readonly Offspring[]): void {
    const { covariance, weights, parents, shapePath } = this;
    const n = covariance.length;
    const ofPath = 2 / ((n + 1.3) * (n + 1.3) + parents);
    const ofBrood = Math.min(
      1 - ofPath,
      (2 * (parents - 1.75 + 1 / parents)) / ((n + 2) * (n + 2) + parents),
    );
    const floor = FLOOR * this.meanVariance;

    for (const [i, row] of covariance.entries()) {
      for (let j = 0; j <= i; j++) {
        let seen = 0;
        for (const [k, weight] of weights.entries()) seen += weight * ranked[k].step[i] * ranked[k].step[j];
        row[j] = (1 - ofPath - ofBrood) * row[j] + ofPath * shapePath[i] * shapePath[j] + ofBrood * seen;
      }
      row[i] += floor;
    }
    this.factor = cholesky(covariance) ?? this.factor;
  }
}
