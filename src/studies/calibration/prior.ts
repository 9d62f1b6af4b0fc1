import { exp, log } from "../../core/maths/index.ts";
import { cholesky, dot, type Matrix } from "../../numerics/linear/symmetric.ts";
import type { Distribution } from "../distributions.ts";
import { quantileOf } from "../quantiles.ts";
import { LOG_ROOT_TWO_PI, normalCdf, normalQuantile } from "../special.ts";
import { Moments } from "../statistics.ts";
import { Cloud, type Point } from "./cloud.ts";
import type { Prior } from "./problem.ts";
import { sorted } from "./scores.ts";
import type { Chart } from "./target.ts";

/** A number to be fitted. */
export interface Unknown {
  /** The parameter's, followed by @ and the experiment if each has its own. */
  name: string;
  parameter: string;
  experiment?: string;
  unit: string;
  /** As the scenario has it. */
  value: number;
  /** Its prior, or only its bounds if it has `earlier` draws. */
  distribution: Distribution;
  earlier?: readonly number[];
}

/** How earlier draws become a prior: with their shapes and correlations, or as a Gaussian for each. */
export type Carry = "joint" | "independent";

/** Beyond this many standard deviations a probability is too near 1 to be inverted. */
const REACH = 7.5;
const KNOTS = [-2, -1, 0, 1, 2];

export function priorOf(unknowns: readonly Unknown[], carry: Carry): Prior {
  const marginals = unknowns.map(({ distribution, earlier }): ((score: number) => number) => {
    if (!earlier) return (score) => distribution.quantile(normalCdf(score));
    if (carry === "joint") return throughQuantiles(earlier);
    const { mean, sd } = Moments.of(earlier);
    return (score) => mean + sd * score;
  });
  const mixing = carry === "joint" ? copulaOf(unknowns) : undefined;
  const valuesAt = (point: Point): Float64Array =>
    point.map((score, k) => marginals[k](mixing ? dot(mixing[k], point) : score));

  const isCut = unknowns.some(({ earlier }) => earlier);
  const isInside = (value: number, k: number): boolean =>
    value >= unknowns[k].distribution.low && value <= unknowns[k].distribution.high;
  return {
    dimensions: unknowns.length,
    valuesAt,
    charts: [chartOf(unknowns, false), chartOf(unknowns, true)],
    allows: (point) =>
      point.every((score) => Math.abs(score) < REACH) && (!isCut || valuesAt(point).every(isInside)),
  };
}

/** A sum that the data fix is a flat ridge in the values, and a product is one in their logarithms. */
function chartOf(unknowns: readonly Unknown[], takesLogs: boolean): Chart {
  const laws = unknowns.map(({ distribution, earlier }) => (earlier ? undefined : distribution));
  const isLog = laws.map((law) => takesLogs && law !== undefined && law.low >= 0);
  const valueAt = (score: number, k: number): number => laws[k]?.quantile(normalCdf(score)) ?? score;
  return {
    to: (point) => point.map((score, k) => (isLog[k] ? log(valueAt(score, k)) : valueAt(score, k))),
    from: (image) =>
      image.map((x, k) => {
        const law = laws[k];
        return law ? normalQuantile(law.cdf(isLog[k] ? exp(x) : x)) : x;
      }),
    logJacobian: (point, image) =>
      laws.reduce((sum, law, k) => {
        if (!law) return sum;
        const density = isLog[k] ? law.logDensity(exp(image[k])) + image[k] : law.logDensity(image[k]);
        return sum + density + (point[k] * point[k]) / 2 + LOG_ROOT_TWO_PI;
      }, 0),
  };
}

/** Straight lines between the draws' quantiles at whole standard deviations, which go on into Gaussian tails. */
function throughQuantiles(draws: readonly number[]): (score: number) => number {
  const rising = sorted(draws);
  const values = KNOTS.map((knot) => quantileOf(rising, normalCdf(knot)));
  return (score) => {
    const k = Math.max(0, Math.min(KNOTS.length - 2, Math.floor(score - KNOTS[0])));
    return values[k] + (score - KNOTS[k]) * (values[k + 1] - values[k]);
  };
}

/** The matrix that gives independent normal scores the correlation of the earlier draws' ranks. */
function copulaOf(unknowns: readonly Unknown[]): Matrix | undefined {
  const carried = unknowns.filter(({ earlier }) => earlier);
  if (carried.length < 2) return undefined;
  const scores = carried.map(({ earlier = [] }) => normalScores(earlier));
  const { covariance } = new Cloud(scores[0].map((_, draw) => scores.map((own) => own[draw])));
  const correlation = unknowns.map((a, i) =>
    Float64Array.from(unknowns, (b, j) => {
      const [p, q] = [carried.indexOf(a), carried.indexOf(b)];
      if (i === j) return 1 + 1e-9;
      return p < 0 || q < 0 ? 0 : covariance[p][q] / Math.sqrt(covariance[p][p] * covariance[q][q]);
    }),
  );
  return cholesky(correlation);
}

function normalScores(draws: readonly number[]): number[] {
  const scores = new Array<number>(draws.length);
  const order = [...draws.keys()].sort((a, b) => draws[a] - draws[b]);
  for (const [rank, draw] of order.entries()) scores[draw] = normalQuantile((rank + 0.5) / draws.length);
  return scores;
}
