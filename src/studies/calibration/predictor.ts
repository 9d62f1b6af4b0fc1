import { log } from "../../core/maths/index.ts";
import type { Series } from "../../model/series.ts";
import type { Job, JobResult, ParameterValues } from "../job.ts";
import type { Runner } from "../runner.ts";
import type { Layout, Setup } from "./layout.ts";
import type { Unknown } from "./prior.ts";
import type { Ensemble, Prediction } from "./problem.ts";

/** One run of every setup. */
export interface Request {
  setOf(setup: Setup): ParameterValues;
  seed: number;
}

export interface Answer {
  /** At every site, in the output's unit; not a number where a run gave none. */
  values: Float64Array;
  /** For each setup; nothing for a run that failed. */
  series: (Series | undefined)[];
}

/** How much is run: the experiments that are fitted, all of them up to their last reading, or all to their ends. */
export type Extent = "fit" | "data" | "forecast";

/** Runs that did not fail, and yet gave no value for some reading. */
export interface Unusable {
  runs: number;
  /** What was wrong with the first. */
  reason?: string;
}

/** Turns values of the unknowns into jobs, and their results into predictions. */
export class Predictor {
  readonly unusable: Unusable = { runs: 0 };
  /** Why the latest run that gave no values gave none. */
  lastFault?: string;

  constructor(
    readonly layout: Layout,
    private readonly unknowns: readonly Unknown[],
    /** The values that earlier steps have settled. */
    private readonly fixed: readonly Unknown[],
    /** For each site, whether it is compared by its logarithm. */
    private readonly isLog: readonly boolean[],
    private readonly runner: Runner,
  ) {}

  request(values: Float64Array, seed: number): Request {
    const setOf = (setup: Setup): ParameterValues => {
      const set: Record<string, number> = {};
      for (const own of this.fixed) if (applies(own, setup)) set[own.parameter] = own.value;
      for (const [k, own] of this.unknowns.entries()) if (applies(own, setup)) set[own.parameter] = values[k];
      return Object.assign(set, setup.conditions);
    };
    return { setOf, seed };
  }

  /** In one round, so that the executor has them all at once. */
  async *answer(requests: readonly Request[], extent: Extent = "data"): AsyncIterable<Answer> {
    const { setups, sites } = this.layout;
    const wanted = [...setups.entries()].filter(
      ([, { experiment }]) => extent !== "fit" || !experiment.isHeldOut,
    );
    function* jobs(): Iterable<Job> {
      for (const { setOf, seed } of requests) {
        for (const [index, setup] of wanted) {
          const scenario = extent === "forecast" ? setup.forecast : setup.scenario;
          yield { scenario, seed: seed + index, set: setOf(setup), columns: setup.columns };
        }
      }
    }
    // A site that is not wanted keeps a value that is harmless on any scale.
    const blank = (): Answer => ({ values: new Float64Array(sites).fill(1), series: [] });
    let [answer, done] = [blank(), 0];
    for await (const result of this.runner.run(jobs())) {
      const [index, setup] = wanted[done++ % wanted.length];
      this.read(setup, result, answer.values);
      if (result.error === undefined) answer.series[index] = result.series;
      if (done % wanted.length !== 0) continue;
      yield answer;
      answer = blank();
    }
  }

  readonly predict = async (
    values: readonly Float64Array[],
    seedsOf: (index: number) => number[],
  ): Promise<(Ensemble | undefined)[]> => {
    const seeds = values.map((_, index) => seedsOf(index));
    const requests = values.flatMap((own, index) => seeds[index].map((seed) => this.request(own, seed)));
    const ensembles: (Ensemble | undefined)[] = [];
    let runs: Prediction[] = [];
    for await (const answer of this.answer(requests, "fit")) {
      runs.push(answer.values.map((value, site) => (this.isLog[site] ? log(value) : value)));
      if (runs.length < seeds[ensembles.length].length) continue;
      ensembles.push(ensembleOf(runs));
      runs = [];
    }
    return ensembles;
  };

  private read({ reads }: Setup, { series, outcome, error }: JobResult, values: Float64Array): void {
    let fault: string | undefined;
    for (const { site, column } of reads) {
      const value = error === undefined ? valueAt(series, column, site.time) : Number.NaN;
      const isUsable = Number.isFinite(value) && (value > 0 || !this.isLog[site.index]);
      values[site.index] = isUsable ? value : Number.NaN;
      if (isUsable || fault) continue;
      const isEarly = outcome !== "completed" && Number(series.t.at(-1)) < site.time;
      fault = isEarly
        ? `it ended as "${outcome}" at t = ${series.t.at(-1)}, before the reading at ${site.time}`
        : `${column} was ${value} at t = ${site.time}`;
    }
    if (fault === undefined) return;
    this.lastFault = error ?? fault;
    if (error !== undefined) return;
    this.unusable.runs++;
    this.unusable.reason ??= fault;
  }
}

/** An experiment may hold a parameter, take it from its data, or lack it. */
export function applies(
  { parameter, experiment: only }: Pick<Unknown, "parameter" | "experiment">,
  { experiment, label, conditions }: Setup,
): boolean {
  if ((only ?? label) !== label || experiment.held.includes(parameter)) return false;
  const { parameters = {} } = experiment.sample.scenario.settings;
  return Object.hasOwn(parameters, parameter) && !Object.hasOwn(conditions, parameter);
}

function ensembleOf(runs: Prediction[]): Ensemble | undefined {
  const [first] = runs;
  const mean =
    runs.length === 1
      ? first
      : first.map((_, site) => runs.reduce((sum, run) => sum + run[site], 0) / runs.length);
  return mean.every(Number.isFinite) ? { mean, runs } : undefined;
}

/** Where two stages meet there are two rows, of which the first that has a value counts. */
export function valueAt(series: Series, column: string, time: number): number {
  const { t } = series;
  const slack = 1e-9 * t[t.length - 1];
  let [low, high] = [0, t.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (t[middle] < time - slack) low = middle + 1;
    else high = middle;
  }
  for (let row = low; t[row] <= time + slack; row++)
    if (!Number.isNaN(series[column][row])) return series[column][row];
  return Number.NaN;
}
