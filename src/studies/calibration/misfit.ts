import { log } from "../../core/maths/index.ts";
import {
  combination,
  dot,
  type Eigenpair,
  eigenpairs,
  gram,
  transpose,
} from "../../numerics/linear/symmetric.ts";
import { meanOf } from "../statistics.ts";
import { measuredSites, type Prediction, type Site, type Track } from "./problem.ts";

/** How a prediction differs from the mean of the readings, beside the noise of measurement. */
export interface ModelError {
  /** A sample of such differences, at all sites. */
  deviations: readonly Prediction[];
  /** This share of their covariance is that of a single random run, and so falls with the number of replicates. */
  ofRun: number;
  /** This share is common to all replicates. */
  common: number;
}

/** `count` independent Gaussian deviations, each with the variance of the noise plus `variance`. */
export interface Term {
  variance: number;
  count: number;
}

/** The distance between a prediction and one track, as sums of squares that are independent of each other. */
export interface Misfit {
  terms: Term[];
  /** One for each term. */
  squares(prediction: Prediction): number[];
  /** Each is divided by its own standard deviation, where it has one. Replicates are averaged first. */
  residuals(prediction: Prediction): Float64Array;
  /** For each residual, the one site that it reads and its derivative by that. A correlation has none. */
  slopes?: readonly { site: number; slope: number }[];
  /** The part of the log likelihood that depends on neither the model nor the noise. */
  constant: number;
}

/** Up to this many sites the model's error has a full covariance, and beyond it a few leading patterns. */
const MOST_FULL = 100;
const LEADING = { samples: 64, patterns: 16 };

/**
 * With a `span`, `squares` takes the weights of its vectors in place of the prediction that they make. The first weight
 * is 1. Its cost then does not grow with the number of sites.
 */
export function misfitOf(track: Track, error?: ModelError, span?: readonly Prediction[]): Misfit {
  const sites = measuredSites(track);
  if (track.noise.compare === "correlation") {
    const misfit = correlationMisfit(sites);
    return span ? { ...misfit, squares: (weights) => misfit.squares(combination(span, weights)) } : misfit;
  }

  const isLog = track.noise.compare === "log";
  const pooled = sites.map((site) => pool(site, isLog));
  const scaled = (values: Prediction, centred: number): Float64Array => {
    const out = new Float64Array(sites.length);
    for (let k = 0; k < out.length; k++)
      out[k] = pooled[k].scale * (values[sites[k].index] - centred * pooled[k].mean);
    return out;
  };
  const residuals = (prediction: Prediction): Float64Array => scaled(prediction, 1);
  const constant = pooled.reduce((sum, own) => sum + own.constant, 0);

  const readings = sites.reduce((sum, site) => sum + site.readings.length, 0);
  const replicates = readings / sites.length;
  const sample = error?.deviations.map((deviation) => scaled(deviation, 0)) ?? [];
  const share = error ? error.ofRun / replicates + error.common : 0;
  const total = meanOf(sample.map((deviation) => dot(deviation, deviation))) || 0;
  const patterns = total > 0 ? patternsOf(sample) : [];
  const others = sites.length - patterns.length;
  const unexplained = Math.max(0, total - patterns.reduce((sum, { value }) => sum + value, 0));

  // Replicates scatter about their own mean by the noise and by the randomness of a run.
  const scatter = pooled.reduce((sum, own) => sum + own.scatter, 0);
  const terms = [
    ...patterns.map(({ value }) => ({ variance: share * Math.max(0, value), count: 1 })),
    { variance: others > 0 ? (share * unexplained) / others : 0, count: others },
    { variance: total > 0 ? ((error?.ofRun ?? 0) * total) / readings : 0, count: readings - sites.length },
  ];
  const reduced = span?.map((vector, k) => scaled(vector, k === 0 ? 1 : 0));
  const products = reduced && gram(reduced);
  const directions = patterns.map(({ vector }) =>
    reduced ? Float64Array.from(reduced, (own) => dot(own, vector)) : vector,
  );
  const squares = (prediction: Prediction): number[] => {
    const own = products ? prediction : residuals(prediction);
    let rest = products ? products.reduce((sum, row, k) => sum + own[k] * dot(row, own), 0) : dot(own, own);
    const parts = directions.map((vector) => {
      const along = dot(vector, own);
      rest -= along * along;
      return along * along;
    });
    parts.push(others > 0 ? Math.max(0, rest) : 0, scatter);
    return parts;
  };
  const slopes = sites.map(({ index }, k) => ({ site: index, slope: pooled[k].scale }));
  return { terms, squares, residuals, slopes, constant };
}

/** The weighted mean of a site's readings, the root of their weight, and their sum of squares about the mean. */
function pool({ readings }: Site, isLog: boolean): Record<"mean" | "scale" | "scatter" | "constant", number> {
  const values = readings.map(({ value }) => (isLog ? log(value) : value));
  const sds = readings.map(({ value, sd }) => (sd === undefined ? 1 : isLog ? sd / value : sd));
  const weights = sds.map((sd) => 1 / (sd * sd));
  const weight = weights.reduce((sum, own) => sum + own, 0);
  const mean = dot(weights, values) / weight;
  return {
    mean,
    scale: Math.sqrt(weight),
    scatter: values.reduce((sum, value, k) => sum + weights[k] * (value - mean) * (value - mean), 0),
    constant: sds.reduce((sum, sd, k) => sum - log(Math.sqrt(2 * Math.PI) * sd) - (isLog ? values[k] : 0), 0),
  };
}

/** The principal components of deviations about 0. */
function patternsOf(sample: readonly Float64Array[]): Eigenpair[] {
  const sites = sample[0].length;
  if (sites <= MOST_FULL && sample.length >= 2 * sites) {
    // The inverse of a sample's covariance is too large, by this factor (Hartlap, Simon and Schneider 2007).
    const freedom = Math.max(1, sample.length - sites - 1);
    return eigenpairs(gram(transpose(sample))).map(({ value, vector }) => ({
      value: value / freedom,
      vector,
    }));
  }

  const few = sample.slice(-LEADING.samples);
  const columns = transpose(few);
  const pairs = eigenpairs(gram(few));
  return pairs
    .slice(0, Math.min(LEADING.patterns, few.length >> 2, sites >> 1))
    .filter(({ value }) => value > 1e-12 * pairs[0].value)
    .map(({ value, vector }) => ({
      value: value / few.length,
      vector: Float64Array.from(columns, (column) => dot(column, vector) / Math.sqrt(value)),
    }));
}

function correlationMisfit(sites: readonly Site[]): Misfit {
  const images = new Map<string, { indices: number[]; values: number[] }>();
  for (const { setup, time, index, readings } of sites) {
    for (const { value, replicate } of readings) {
      const key = `${setup} ${time} ${replicate}`;
      const image = images.get(key) ?? { indices: [], values: [] };
      images.set(key, image);
      image.indices.push(index);
      image.values.push(value);
    }
  }
  const measured = [...images.values()].map(({ indices, values }) => ({
    indices,
    shape: standardised(values),
  }));
  const residuals = (prediction: Prediction): Float64Array =>
    Float64Array.from(
      measured,
      ({ indices, shape }) => 1 - dot(shape, standardised(indices.map((index) => prediction[index]))),
    );
  return {
    terms: [{ variance: 0, count: measured.length }],
    squares: (prediction) => [residuals(prediction).reduce((sum, own) => sum + own * own, 0)],
    residuals,
    constant: (-measured.length * log(2 * Math.PI)) / 2,
  };
}

/** With mean 0 and length 1. An even image stays 0, and so correlates with nothing. */
function standardised(values: readonly number[]): number[] {
  const mean = meanOf(values);
  const offsets = values.map((value) => value - mean);
  const length = Math.sqrt(dot(offsets, offsets)) || 1;
  return offsets.map((offset) => offset / length);
}
