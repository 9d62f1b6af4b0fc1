import { Random, replicateSeed } from "../core/random.ts";
import { observablesAmong, type Series } from "../model/series.ts";
import type { Simulation } from "../model/simulation.ts";
import { type EnsembleSettings, ensembleSchema } from "../model/studies/sampling.ts";
import { openUniform } from "./designs.ts";
import type { Job, ParameterValues } from "./job.ts";
import type { Runner } from "./runner.ts";
import { SeriesStatistics, type SeriesSummary } from "./statistics.ts";
import { checkArguments, type Finding, type Study, type StudyKind } from "./study.ts";
import { distributionsOf, readVariables, type Variable, valuesAt } from "./variables.ts";

export interface EnsembleResult extends SeriesSummary {
  replicates: number;
  /** The parameters that were drawn, each with its distribution. */
  vary: Record<string, string>;
  /** The share of the runs between `lower` and `upper`, which leave out as many on either side. */
  level: number;
  lower: Series;
  median: Series;
  upper: Series;
}

/** The first has the job's own seed. */
export function* replicateJobs(first: Job, replicates: number): Iterable<Job> {
  for (let index = 0; index < replicates; index++) yield { ...first, seed: replicateSeed(first.seed, index) };
}

/** Keyed by name, so that drawing one more parameter leaves the others' values as they were. */
export function drawnFor(variables: readonly Variable[], seed: number): ParameterValues {
  return valuesAt(
    variables,
    variables.map(({ name }) => openUniform(new Random(seed, `vary/${name}`))),
  );
}

/** Repeats a scenario with different seeds and draws. A run that ends early counts in the rows that it reached. */
export const ENSEMBLE: StudyKind<EnsembleSettings, EnsembleResult> = {
  name: "ensemble",
  schema: ensembleSchema,

  plan(sample: Simulation, settings: EnsembleSettings): Study<EnsembleResult> {
    const { replicates, level = 0.9 } = settings;
    const variables = readVariables(sample, settings, "vary");

    function* jobs(seed: number): Iterable<Job> {
      for (const job of replicateJobs({ scenario: sample.scenario.data, seed, hash: true }, replicates))
        yield { ...job, set: drawnFor(variables, job.seed) };
    }

    const observables = observablesAmong(sample.columns).map(({ name }) => name);
    const column =
      (statistic: "mean" | "sd" | "lower" | "median" | "upper"): Finding<EnsembleResult> =>
      (args) => {
        checkArguments(args, [["observable", observables]]);
        return (result) => result[statistic][args[0]] ?? Number.NaN;
      };

    return {
      runs: replicates,
      varied: variables.map(({ name }) => name),
      async conduct(runner: Runner): Promise<EnsembleResult> {
        const statistics = new SeriesStatistics(true);
        for await (const { series, error } of runner.run(jobs(runner.seed)))
          if (error === undefined) statistics.add(series);
        const [lower, median, upper] = statistics.quantiles([(1 - level) / 2, 0.5, (1 + level) / 2]);
        return {
          replicates,
          vary: distributionsOf(variables),
          ...statistics.summary(),
          level,
          lower,
          median,
          upper,
        };
      },
      rows: ({ mean }) => mean,
      findings: {
        average: column("mean"),
        spread: column("sd"),
        lower: column("lower"),
        median: column("median"),
        upper: column("upper"),
      },
    };
  },
};
