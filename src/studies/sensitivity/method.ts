import type { ParameterValues } from "../job.ts";

/** Named numbers, such as `first` and `total`. */
export type Statistics = Record<string, number>;

/** One set of values. The seed is that of its first replicate. */
export interface Trial {
  set: ParameterValues;
  seed: number;
}

/** What a method makes of one output: an observable at one time. */
export interface Estimate {
  /** The samples that had a finite value there. */
  count: number;
  /** In the order of the parameters. */
  indices: Statistics[];
  /** The total index of the seed, where the method finds one. */
  chance?: number;
}

export interface Analysis {
  /** For each trial of a sample, all the outputs. Those of a failed run are not numbers. */
  add(outputs: readonly Float64Array[]): void;
  estimate(output: number): Estimate;
}

/** A design of runs, which come in samples of a few trials each, and the analysis that goes with it. */
export interface Method {
  readonly samples: number;
  readonly trialsPerSample: number;
  /** The runs whose mean is the output of a trial. */
  readonly replicates: number;
  /** By parameter, the values that it takes, in words. */
  readonly vary: Record<string, string>;
  /** The statistic by whose size parameters are ranked. */
  readonly measure: string;
  design(seed: number): Iterable<Trial[]>;
  analyse(seed: number, outputs: number): Analysis;
}

/** A statistic with the ends of its confidence interval, as `total`, `totalLow` and `totalHigh`. */
export function withInterval(name: string, value: number, low: number, high: number): Statistics {
  return { [name]: value, [`${name}Low`]: low, [`${name}High`]: high };
}
