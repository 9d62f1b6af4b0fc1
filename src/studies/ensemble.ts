import { InputError } from "../core/errors.ts";
import { freshSeed, replicateSeed } from "../core/random.ts";
import type { Scenario } from "../model/loading/scenario.ts";
import { inProcess, type StudyOptions } from "./executor.ts";
import type { Job } from "./job.ts";
import { SeriesStatistics, type SeriesSummary } from "./statistics.ts";

export interface EnsembleOptions extends StudyOptions {
  replicates: number;
  /** A fresh one is drawn if none is given. The first replicate has this seed itself. */
  seed?: number;
}

export interface EnsembleResult extends SeriesSummary {
  seed: number;
  replicates: number;
  /** How many runs ended each way. */
  outcomes: Record<string, number>;
  /** These runs are no part of the statistics. */
  failures: { seed: number; error: string }[];
}

export function* replicateJobs(first: Job, replicates: number): Iterable<Job> {
  for (let index = 0; index < replicates; index++) yield { ...first, seed: replicateSeed(first.seed, index) };
}

/** Repeats a scenario with different seeds. A run that ends early counts in the rows that it reached. */
export async function runEnsemble(scenario: Scenario, options: EnsembleOptions): Promise<EnsembleResult> {
  const { replicates, seed = freshSeed(), executor = inProcess(scenario.systems), onRun } = options;
  if (!Number.isInteger(replicates) || replicates < 1)
    throw new InputError(`the number of replicates is a whole number from 1 up, not ${replicates}`);
  const statistics = new SeriesStatistics();
  const outcomes = new Map<string, number>();
  const failures: EnsembleResult["failures"] = [];
  let done = 0;
  for await (const run of executor.run(replicateJobs({ scenario: scenario.data, seed }, replicates))) {
    outcomes.set(run.outcome, (outcomes.get(run.outcome) ?? 0) + 1);
    if (run.error === undefined) statistics.add(run.series);
    else failures.push({ seed: run.seed, error: run.error });
    onRun?.(run, ++done, replicates);
  }
  return { seed, replicates, outcomes: Object.fromEntries(outcomes), failures, ...statistics.summary() };
}
