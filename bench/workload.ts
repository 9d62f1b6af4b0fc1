import type { GradientOptions } from "../src/model/adjoint/gradient.ts";
import type { Overrides } from "../src/model/loading/scenario.ts";
import type { BASELINES } from "./baselines/index.ts";

export interface Workload {
  /** A library name, or a path from the top of the repository; or the scenario itself. */
  scenario: string | object;
  overrides?: Overrides;
  /** Model time that is run before the clock starts. Default: none. */
  warmUp?: number;
  /** The unit of work, and the model time that it covers. Default: all of the run after the warm-up. */
  per?: readonly [name: string, time: number];
  /** Makes a scaling series: the workload is measured with each of these sets of parameters. */
  scaling?: readonly NonNullable<Overrides["set"]>[];
  /** Makes a series in wall time: the workload is measured with each of these numbers of threads. */
  threads?: readonly number[];
  /** The time is divided by the last value of this observable, which counts such things. */
  forEach?: readonly [thing: string, observable: string];
  /** A plain loop for the same work. It is measured first, for comparison. */
  baseline?: keyof typeof BASELINES;
  /** Measures a cost with its gradient, after the forward run alone. Both are timed when their code is warm. */
  gradient?: GradientOptions;
  /** Measures one of the scenario's own optimisations. */
  study?: string;
}

/** What one process is asked for. */
export type Task = Workload & { isForwardOnly?: boolean; threadCount?: number };

/** What one process measured. */
export interface Sample {
  /** CPU time for a unit of work, or wall time if a number of threads was asked for. */
  seconds: number;
  peakBytes: number;
  outcome: string;
  /** The last row of the series. */
  last: Record<string, number>;
}
