import type { Series } from "../../model/series.ts";
import type { Simulation } from "../../model/simulation.ts";
import { type SensitivitySettings, sensitivitySchema } from "../../model/studies/sampling.ts";
import { replicateJobs } from "../ensemble.ts";
import type { Job } from "../job.ts";
import type { Runner } from "../runner.ts";
import { checkArguments, type Finding, refuseExcess, type Study, type StudyKind } from "../study.ts";
import { readObservables } from "../variables.ts";
import { chooseMethod, DEFAULT_LEVEL, freeParameters, stepsOf } from "./choice.ts";
import { Collector, type ObservableSensitivity } from "./collector.ts";
import type { Method, Statistics } from "./method.ts";
import { stepName } from "./one-at-a-time.ts";

export interface SensitivityResult {
  method: "sobol" | "prcc" | "oat";
  samples: number;
  replicates: number;
  /** Of the confidence intervals. */
  level: number;
  /** By parameter, the values that it took, in words. */
  vary: Record<string, string>;
  /** The statistic by whose size parameters are ranked. */
  measure: string;
  /** Parameters that would have been varied, but that nothing in the model reads. */
  idle: string[];
  /** The first of the observables, and its `indices`, with those of the idle parameters added. */
  observable: string;
  indices: Record<string, Statistics>;
  /** The times of every `overTime`. */
  rows: Series;
  observables: Record<string, ObservableSensitivity>;
}

/** How much each parameter matters to the observables, at the end and over time. */
export const SENSITIVITY: StudyKind<SensitivitySettings, SensitivityResult> = {
  name: "sensitivity",
  schema: sensitivitySchema,

  plan(sample: Simulation, settings: SensitivitySettings): Study<SensitivityResult> {
    const observables = readObservables(sample, settings);
    const columns = observables.map(({ name }) => name);
    const method = chooseMethod(sample, settings);
    const { samples, trialsPerSample, replicates, vary, measure } = method;
    refuseExcess(samples * trialsPerSample * replicates);
    const free = settings.vary ? [] : freeParameters(sample);
    const idle = free.filter(({ effect }) => effect === "none").map(({ name }) => name);

    function* jobs(seed: number): Iterable<Job> {
      for (const trials of method.design(seed))
        for (const trial of trials)
          yield* replicateJobs({ scenario: sample.scenario.data, ...trial, columns }, replicates);
    }

    return {
      runs: samples * trialsPerSample * replicates,
      varied: Object.keys(vary),
      columns,
      async conduct(runner: Runner): Promise<SensitivityResult> {
        const collector = new Collector(method, observables, runner.seed);
        for await (const run of runner.run(jobs(runner.seed))) collector.add(run);
        const { rows, found } = collector.finish();
        const { indices } = found[columns[0]];
        const keys = Object.keys(Object.values(indices)[0]);
        const noEffect = Object.fromEntries(keys.map((key) => [key, key === "p" ? 1 : 0]));
        return {
          method: settings.method ?? "sobol",
          samples,
          replicates: settings.replicates ?? 1,
          level: settings.level ?? DEFAULT_LEVEL,
          vary,
          measure,
          idle,
          observable: columns[0],
          indices: { ...indices, ...Object.fromEntries(idle.map((name) => [name, noEffect])) },
          rows,
          observables: found,
        };
      },
      rows: ({ rows }) => rows,
      findings: findingsOf(settings, method, columns),
    };
  },
};

function findingsOf(
  settings: SensitivitySettings,
  { vary, measure }: Method,
  observables: readonly string[],
): Record<string, Finding<SensitivityResult>> {
  const pair = [
    ["observable", observables],
    ["varied parameter", Object.keys(vary)],
  ] as const;
  const statistic =
    (key: string): Finding<SensitivityResult> =>
    (args) => {
      checkArguments(args, pair);
      return (result) => result.observables[args[0]].overTime.indices[args[1]][key];
    };
  const rank: Finding<SensitivityResult> = (args) => {
    checkArguments(args, pair);
    return (result) => {
      const { indices } = result.observables[args[0]].overTime;
      return indices[args[1]][measure].map((own, row) => {
        const notSmaller = Object.values(indices).filter(
          (other) => Math.abs(other[measure][row]) >= Math.abs(own),
        );
        return notSmaller.length || Number.NaN;
      });
    };
  };
  const chance: Finding<SensitivityResult> = (args) => {
    checkArguments(args, [pair[0]]);
    return (result) => result.observables[args[0]].overTime.chance ?? 0;
  };
  const change: Finding<SensitivityResult> = (args) => {
    const steps = stepsOf(settings).flatMap((step) => [String(-step), String(step)]);
    checkArguments(args, [...pair, ["step", steps]]);
    return statistic(stepName(Number(args[2])))(args.slice(0, 2));
  };

  if (settings.method === "oat") return { elasticity: statistic("elasticity"), change, rank };
  if (settings.method === "prcc") return { prcc: statistic("prcc"), p_value: statistic("p"), rank };
  return { first: statistic("first"), total: statistic("total"), chance, rank };
}

/** The parameters from the one that matters most to the one that matters least. */
export function ranked(indices: Record<string, Statistics>, measure: string): string[] {
  const size = (name: string): number => Math.abs(indices[name][measure]) || 0;
  return Object.keys(indices).sort((a, b) => size(b) - size(a));
}
