import { log } from "../../core/maths/index.ts";
import {
  cholesky,
  dot,
  gram,
  type Matrix,
  solveCholesky,
  solveLower,
  transpose,
} from "../../numerics/linear/symmetric.ts";
import { Cloud, type Point } from "./cloud.ts";
import type { Prediction, Prior, Track } from "./problem.ts";
import { PLAIN } from "./target.ts";

/** A point, and what the model gave there. */
export interface Example {
  point: Point;
  prediction: Prediction;
}

const MOST_DEGREE = 5;
const MOST_TERMS = 130;
const EXAMPLES_PER_TERM = 1.8;

/** The number of terms of a polynomial. */
export function termsOf(dimensions: number, degree: number): number {
  return degree === 0 ? 1 : (termsOf(dimensions, degree - 1) * (dimensions + degree)) / degree;
}

/** A polynomial for each site, fitted to runs of the model. */
export class Emulator {
  /** For each example, its difference from a fit to all the others. */
  readonly errors: Prediction[];
  readonly terms: number;

  private readonly cloud: Cloud;
  /** For each term after the first, the earlier term and the axis whose product it is. */
  private readonly products: [term: number, axis: number][] = [];
  /** For each site. */
  private readonly coefficients: Matrix;

  /** The degree and the coordinates that foretell best what they were not fitted to. */
  static best(examples: readonly Example[], prior: Prior, tracks: readonly Track[]): Emulator {
    const charts = [PLAIN, ...prior.charts].map(({ to }) => to);
    const most = Math.min(MOST_TERMS, examples.length / EXAMPLES_PER_TERM);

    let best = { emulator: new Emulator(examples, charts[0], 1), loss: Number.POSITIVE_INFINITY };
    for (const chart of charts) {
      for (let degree = 1; degree <= MOST_DEGREE && termsOf(prior.dimensions, degree) <= most; degree++) {
        const emulator = new Emulator(examples, chart, degree);
        const loss = tracks.reduce((sum, track) => sum + log(meanSquare(emulator.errors, track) + 1e-300), 0);
        if (loss < best.loss) best = { emulator, loss };
      }
    }
    return best.emulator;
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
    this.terms = made.length;

    const rows = examples.map(({ point }) => this.basisAt(point));
    const columns = transpose(rows);
    const normal = gram(columns);
    for (let k = 1; k < normal.length; k++) normal[k][k] += 1e-11 * (normal[k][k] + 1);
    const factor = cholesky(normal) as Matrix;
    this.coefficients = transpose(examples.map(({ prediction }) => prediction)).map((values) =>
      solveCholesky(
        factor,
        columns.map((column) => dot(column, values)),
      ),
    );

    this.errors = examples.map(({ prediction }, k) => {
      const influence = solveLower(factor, rows[k]);
      const leftOver = Math.max(1e-6, 1 - dot(influence, influence));
      return prediction.map((value, site) => (value - dot(this.coefficients[site], rows[k])) / leftOver);
    });
  }

  predict(point: Point): Prediction {
    const { coefficients } = this;
    const basis = this.basisAt(point);
    const prediction = new Float64Array(coefficients.length);
    for (let site = 0; site < prediction.length; site++) prediction[site] = dot(coefficients[site], basis);
    return prediction;
  }

  private basisAt(point: Point): Float64Array {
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
