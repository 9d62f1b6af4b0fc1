import { InputError } from "../core/errors.ts";
import { exp, expm1, log, log1p, pow } from "../core/maths/index.ts";
import {
  betaShare,
  gammaShare,
  invertRising,
  LOG_ROOT_TWO_PI,
  logBeta,
  logGamma,
  normalCdf,
  normalQuantile,
} from "./special.ts";

/** A probability law. `cdf` and `logDensity` need only hold between the ends, which may be infinite. */
export interface Law {
  low: number;
  high: number;
  quantile(p: number): number;
  cdf(x: number): number;
  logDensity(x: number): number;
}

interface Family {
  /** The names of its arguments. */
  takes: readonly string[];
  make(...args: number[]): Law;
}

/** The arguments that are pure numbers, whatever the unit of what is drawn. */
export const PURE_ARGUMENTS = ["shape", "sd of the logarithm", "a", "b"];

const INFINITY = Number.POSITIVE_INFINITY;

export const FAMILIES: Readonly<Record<string, Family>> = {
  uniform: { takes: ["low", "high"], make: uniform },
  loguniform: {
    takes: ["low", "high"],
    make: (low, high) => {
      demand(low > 0, "the low end must be positive");
      demandOrder(low, high);
      return { ...exponentiated(uniform(log(low), log(high))), low, high };
    },
  },
  normal: { takes: ["mean", "sd"], make: normal },
  lognormal: {
    takes: ["median", "sd of the logarithm"],
    make: (median, sd) => {
      demand(median > 0, "the median must be positive");
      return exponentiated(normal(log(median), sd));
    },
  },
  exponential: { takes: ["mean"], make: (mean) => weibull(1, mean) },
  weibull: { takes: ["shape", "mean"], make: weibull },
  gamma: { takes: ["shape", "mean"], make: gamma },
  beta: { takes: ["a", "b"], make: beta },
  triangular: { takes: ["low", "mode", "high"], make: triangular },
};

/** The part of a law between two bounds. */
export function truncated(law: Law, from: number, to: number): Law {
  demandOrder(from, to);
  const [low, high] = [Math.max(law.low, from), Math.min(law.high, to)];
  demand(low < high, "the distribution has no values within these bounds");
  const below = low === law.low ? 0 : law.cdf(low);
  const share = (high === law.high ? 1 : law.cdf(high)) - below;
  demand(share > 1e-9, "the distribution has next to no weight within these bounds");
  return {
    low,
    high,
    quantile: (p) => law.quantile(below + p * share),
    cdf: (x) => (law.cdf(x) - below) / share,
    logDensity: (x) => law.logDensity(x) - log(share),
  };
}

function uniform(low: number, high: number): Law {
  demandOrder(low, high);
  return {
    low,
    high,
    quantile: (p) => low + p * (high - low),
    cdf: (x) => (x - low) / (high - low),
    logDensity: () => -log(high - low),
  };
}

function normal(mean: number, sd: number): Law {
  demand(sd > 0, "the sd must be positive");
  return {
    low: -INFINITY,
    high: INFINITY,
    quantile: (p) => mean + sd * normalQuantile(p),
    cdf: (x) => normalCdf((x - mean) / sd),
    logDensity: (x) => -0.5 * ((x - mean) / sd) * ((x - mean) / sd) - log(sd) - LOG_ROOT_TWO_PI,
  };
}

/** The law of exp(X). */
function exponentiated(law: Law): Law {
  return {
    low: exp(law.low),
    high: exp(law.high),
    quantile: (p) => exp(law.quantile(p)),
    cdf: (x) => law.cdf(log(x)),
    logDensity: (x) => (x > 0 ? law.logDensity(log(x)) - log(x) : -INFINITY),
  };
}

function weibull(shape: number, mean: number): Law {
  demand(shape > 0 && mean > 0, "each argument must be positive");
  const scale = mean / exp(logGamma(1 + 1 / shape));
  return {
    low: 0,
    high: INFINITY,
    quantile: (p) => scale * pow(-log1p(-p), 1 / shape),
    cdf: (x) => -expm1(-pow(x / scale, shape)),
    logDensity: (x) => log(shape / scale) + logOfPower(x / scale, shape - 1) - pow(x / scale, shape),
  };
}

function gamma(shape: number, mean: number): Law {
  demand(shape > 0 && mean > 0, "each argument must be positive");
  const scale = mean / shape;
  return {
    low: 0,
    high: INFINITY,
    quantile: (p) => scale * invertRising((x) => gammaShare(shape, x), p),
    cdf: (x) => gammaShare(shape, x / scale),
    logDensity: (x) => logOfPower(x / scale, shape - 1) - x / scale - log(scale) - logGamma(shape),
  };
}

function beta(a: number, b: number): Law {
  demand(a > 0 && b > 0, "each argument must be positive");
  const cdf = (x: number): number => betaShare(a, b, x);
  return {
    low: 0,
    high: 1,
    quantile: (p) => invertRising(cdf, p, 1),
    cdf,
    logDensity: (x) => logOfPower(x, a - 1) + logOfPower(1 - x, b - 1) - logBeta(a, b),
  };
}

function triangular(low: number, mode: number, high: number): Law {
  demandOrder(low, high);
  demand(mode >= low && mode <= high, "the mode must lie between the ends");
  const width = high - low;
  const [rise, fall] = [width * (mode - low), width * (high - mode)];
  return {
    low,
    high,
    quantile: (p) => (p * width < mode - low ? low + Math.sqrt(p * rise) : high - Math.sqrt((1 - p) * fall)),
    cdf: (x) => (x < mode ? ((x - low) * (x - low)) / rise : 1 - ((high - x) * (high - x)) / fall),
    logDensity: (x) => log(2 * (x === mode ? 1 / width : x < mode ? (x - low) / rise : (high - x) / fall)),
  };
}

/** log(x^n), with 0^0 = 1. */
function logOfPower(x: number, n: number): number {
  return n === 0 ? 0 : n * log(x);
}

function demandOrder(low: number, high: number): void {
  demand(low < high, `the ends go from low to high, but these are ${low} and ${high}`);
}

function demand(holds: boolean, rule: string): void {
  if (!holds) throw new InputError(rule);
}
