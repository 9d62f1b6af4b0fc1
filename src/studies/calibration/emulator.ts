import { log } from "../../core/maths/index.ts";
import {
  cholesky,
  combination,
  dot,
  gram,
  type Matrix,
  solveCholesky,
  transpose,
} from "../../numerics/linear/symmetric.ts";
import { Cloud, type Point, thinned } from "./cloud.ts";
import type { Prediction, Prior, Track } from "./problem.ts";
import { PLAIN } from "./target.ts";

/** A point, and what the model gave there. */
export interface Example {
  point: Point;
  prediction: Prediction;
  /** How much it counts in the fit. */
  weight: number;
}

const MOST_DEGREE = 5;
const MOST_TERMS = 130;
const EXAMPLES_PER_TERM = 1.8;
/** So many sites of each track decide the degree. */
const TRIAL_SITES = 128;

/** The number of terms of a polynomial. */
export function termsOf(dimensions: number, degree: number): number {
  return degree === 0 ? 1 : (termsOf(dimensions, degree - 1) * (dimensions + degree)) / degree;
}

/** A polynomial for each site, fitted to runs of the model. */
export class Emulator {
  /** For each example, its difference from a fit to all the others. */
  readonly errors: Prediction[];
  /** For each example, the share of its own value in the fit there. */
  readonly leverages: number[];
  /** For each term, its coefficients at all sites. The first term is 1. */
  readonly span: Prediction[];

  private readonly cloud: Cloud;
  /** For each term after the first, the earlier term and the axis whose product it is. */
  private readonly products: [term: number, axis: number][] = [];

  /** The degree and the coordinates that foretell best what they were not fitted to. */
  static best(examples: readonly Example[], prior: Prior, tracks: readonly Track[]): Emulator {
    const charts = [PLAIN, ...prior.charts].map(({ to }) => to);
    const most = Math.min(MOST_TERMS, examples.length / EXAMPLES_PER_TERM);

    const chosen = tracks.map(({ sites }) => thinned(sites, Math.min(sites.length, TRIAL_SITES)));
    const ends = chosen.map((_, track) => chosen.slice(0, track + 1).flat().length);
    const indices = chosen.flat().map(({ index }) => index);
    const brief = examples.map((own) => ({
      ...own,
      prediction: Float64Array.from(indices, (k) => own.prediction[k]),
    }));
    const weights = examples.map(({ weight }) => weight);

    let best = { chart: charts[0], degree: 1, loss: Number.POSITIVE_INFINITY };
    for (const chart of charts) {
      for (let degree = 1; degree <= MOST_DEGREE && termsOf(prior.dimensions, degree) <= most; degree++) {
        const { errors } = new Emulator(brief, chart, degree);
        const loss = ends.reduce((sum, end, track) => {
          const squares = errors
            .map((own) => own.subarray(ends[track - 1] ?? 0, end))
            .map((own) => dot(own, own));
          return sum + log(dot(squares, weights) + 1e-300);
        }, 0);
        if (loss < best.loss) best = { chart, degree, loss };
      }
    }
    return new Emulator(examples, best.chart, best.degree);
  }

  private constructor(
    examples: readonly Example[],
    private readonly chart: (point: Point) => Point,
    degree: number,
  ) {
    this.cloud = new Cloud(examples.map(({ point }) => chart(point)));
    const made = [{ degree: 0, axis: 0 }];
    for (const [term, own] of made.entries()) {
      for (let axis = own.axis; own.degree < degree && axis < this.cloud.mean.length; axis++) {
        made.push({ degree: own.degree + 1, axis });
        this.products.push([term, axis]);
      }
    }

    // Weighted least squares: c = (B' W B)^-1 B' W y.
    const rows = examples.map(({ point }) => this.termsAt(point));
    const normal = gram(
      transpose(rows.map((row, k) => row.map((term) => term * Math.sqrt(examples[k].weight)))),
    );
    for (let k = 1; k < normal.length; k++) normal[k][k] += 1e-11 * (normal[k][k] + 1);
    const factor = cholesky(normal) as Matrix;
    const pulls = rows.map((row, k) => solveCholesky(factor, row).map((pull) => pull * examples[k].weight));
    const predictions = examples.map(({ prediction }) => prediction);
    this.span = transpose(pulls).map((shares) => combination(predictions, shares));

    this.leverages = rows.map((row, k) => Math.min(1 - 1e-6, dot(row, pulls[k])));
    this.errors = predictions.map((prediction, k) =>
      combination(this.span, rows[k]).map(
        (fitted, site) => (prediction[site] - fitted) / (1 - this.leverages[k]),
      ),
    );
  }

  /** With `span`, these give the prediction. */
  termsAt(point: Point): Float64Array {
    const white = this.cloud.whiten(this.chart(point));
    const basis = new Float64Array(this.products.length + 1).fill(1);
    for (const [k, [term, axis]] of this.products.entries()) basis[k + 1] = basis[term] * white[axis];
    return basis;
  }
}

/** Over a sample of deviations and the sites of a track. */
export function meanSquare(deviations: readonly Prediction[], { sites }: Track): number {
  let sum = 0;
  for (const deviation of deviations)
    for (const { index } of sites) sum += deviation[index] * deviation[index];
  return sum / (deviations.length * sites.length);
}
