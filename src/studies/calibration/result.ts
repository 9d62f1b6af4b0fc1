import type { ParameterValues } from "../job.ts";
import type { Comparison, Pooled } from "./assessment.ts";
import type { Ridge } from "./identifiability.ts";
import type { Wave } from "./inference.ts";
import type { Unusable } from "./predictor.ts";
import type { Level } from "./sampler.ts";
import type { Summary } from "./scores.ts";

/** In its declared unit. For least squares, `mean` is the best fit and the rest is of the linearised model. */
export interface Marginal extends Summary {
  unit: string;
  /** The prior, in words. */
  prior?: string;
  /** The value from which synthetic data were made. */
  truth?: number;
}

export interface Convergence {
  /** By parameter, Gelman and Rubin's ratio between the two populations. */
  spreadRatios?: Record<string, number>;
  /** For each population, its steps in temperature. */
  levels?: Level[][];
  waves?: Wave[];
  /** For each start of least squares, the weighted sum of squares after each step. */
  starts?: number[][];
}

export interface Identifiability {
  /** The data leave these much as their priors were. */
  uninformed: string[];
  /** These lie against an end of their priors. */
  atBound: string[];
  ridges: Ridge[];
  correlation: Record<string, Record<string, number>>;
}

export interface DataUse {
  experiment: string;
  /** The file's name, or "synthetic". */
  source: string;
  columns: Record<string, string>;
  unmatched: string[];
}

/** The result of one fit. */
export interface Fit extends Pooled {
  method: "smc" | "least-squares";
  isRandom: boolean;
  isEmulated: boolean;
  /** The runs for each set of values. */
  replicates: number;
  posterior: Record<string, Marginal>;
  derived: Record<string, Marginal>;
  /** By output, the standard deviation of a reading. */
  noise: Record<string, Marginal>;
  /** The values that were taken over from an earlier result. */
  fixed: ParameterValues;
  /** Columns of equal length: the parameters, what is derived, and each inferred noise as `OUTPUT_sd`. */
  draws: Record<string, number[]>;
  /** The logarithm of the marginal likelihood, if the model was run at every point and is not random. */
  logEvidence?: number;
  converged: boolean;
  convergence: Convergence;
  identifiability: Identifiability;
  comparisons: Comparison[];
  /** The scores of the experiments that were held out. */
  heldOut?: Pooled;
  crossValidation?: Pooled & { folds: (Pooled & { name: string; converged: boolean })[] };
  data: DataUse[];
  unusable: Unusable;
  warnings: string[];
}

/** The last fit, and all of them by name if the calibration has steps. */
export interface CalibrationResult extends Fit {
  steps?: Record<string, Fit>;
}

/** Each fit with the name of its step, which is empty if there are no steps. */
export function fitsOf(result: CalibrationResult): [step: string, fit: Fit][] {
  return Object.entries(result.steps ?? { "": result });
}

/** All that has draws, under the names of those. */
export function marginalsIn({ posterior, derived, noise, draws }: Fit): [name: string, marginal: Marginal][] {
  const noises = Object.entries(noise).map(([output, own]): [string, Marginal] => [`${output}_sd`, own]);
  const all = [...Object.entries(posterior), ...Object.entries(derived), ...noises];
  return all.filter(([name]) => Object.hasOwn(draws, name));
}
