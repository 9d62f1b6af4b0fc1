import { InputError } from "../../core/errors.ts";
import type { Column } from "../../model/observables.ts";
import type { Series } from "../../model/series.ts";
import { fail } from "../../model/settings.ts";
import type { Simulation } from "../../model/simulation.ts";
import { type SensitivitySettings, sensitivitySchema } from "../../model/studies/sampling.ts";
import { replicateJobs } from "../ensemble.ts";
import type { Job, JobResult } from "../job.ts";
import type { Runner } from "../runner.ts";
import { checkArguments, type Finding, refuseExcess, type Study, type StudyKind } from "../study.ts";
import { readNamed, readObservables, readVariables } from "../variables.ts";
import type { Analysis, Method, Statistics } from "./method.ts";
import { oneAtATimeMethod, stepName } from "./one-at-a-time.ts";
import { Outputs } from "./outputs.ts";
import { prccMethod } from "./prcc.ts";
import { sobolMethod } from "./sobol.ts";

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
  /** The first of the observables, and its `indices`. */
  observable: string;
  indices: Record<string, Statistics>;
  /** The times of every `overTime`. */
  rows: Series;
  observables: Record<string, ObservableSensitivity>;
}

export interface ObservableSensitivity {
  /** By parameter, for the last value of each run. */
  indices: Record<string, Statistics>;
  /** The samples behind those, which are the ones with a finite value in all their runs. */
  count: number;
  /** With Sobol's method in a stochastic model, the total index of the seed. */
  chance?: number;
  overTime: { indices: Record<string, Record<string, number[]>>; count: number[]; chance?: number[] };
}

const DEFAULT_STEPS = [15, 30];
const DEFAULT_LEVEL = 0.95;
/** The common times are chosen once so many runs have succeeded. */
const EXAMPLES = 64;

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
        return {
          method: settings.method ?? "sobol",
          samples,
          replicates: settings.replicates ?? 1,
          level: settings.level ?? DEFAULT_LEVEL,
          vary,
          measure,
          observable: columns[0],
          indices: found[columns[0]].indices,
          rows,
          observables: found,
        };
      },
      rows: ({ rows }) => rows,
      findings: findingsOf(settings, method, columns),
    };
  },
};

function chooseMethod(sample: Simulation, settings: SensitivitySettings): Method {
  const { method = "sobol", replicates = 1, level = DEFAULT_LEVEL } = settings;
  const chosen = settings.vary ? settings : { vary: usualParameters(sample, method) };
  if (Object.keys(chosen.vary ?? {}).length === 0) fail([settings, "vary"], "name at least one parameter");
  if (method === "oat") return planOneAtATime(sample, settings, chosen);
  if (settings.steps) fail([settings, "steps"], 'only the method "oat" takes steps');

  const variables = readVariables(sample, chosen, "vary");
  const still = variables.find(({ distribution }) => distribution.low === distribution.high);
  if (still) fail([settings, "vary", still.name], "one value alone does not vary");
  const { samples = method === "sobol" ? 1024 : 200 } = settings;
  const least = method === "sobol" ? 2 : variables.length + 3;
  if (samples < least) fail([settings, "samples"], `at least ${least} are needed`);
  if (method === "prcc") return prccMethod(variables, { samples, replicates, level });
  return sobolMethod(variables, { samples, replicates, level, isRandom: sample.usesSeed });
}

/** Those that say what values they may take, except the ones that were given a value for this study. */
function usualParameters(sample: Simulation, method: string): string[] {
  const held = sample.scenario.chosenValues;
  const usual = sample
    .parameters()
    .filter(
      ({ name, range, distribution, effect }) =>
        (range ?? distribution) && effect !== "none" && !held.includes(name),
    )
    .filter(({ value }) => method !== "oat" || value !== 0);
  if (usual.length > 0) return usual.map(({ name }) => name);
  throw new InputError("no parameter with a range or a distribution is free to vary: name some with --vary");
}

function planOneAtATime(
  sample: Simulation,
  settings: SensitivitySettings,
  chosen: Pick<SensitivitySettings, "vary">,
): Method {
  const { replicates = 1, level = DEFAULT_LEVEL } = settings;
  if (settings.samples !== undefined)
    fail([settings, "samples"], 'the method "oat" has "steps" and "replicates" instead');
  const parameters = readNamed(sample, chosen, "vary").map(({ parameter, given, place }) => {
    if (given !== null)
      fail(place, 'the method "oat" moves a parameter from its present value: give the name alone');
    if (parameter.value === 0)
      fail(place, `"${parameter.name}" is 0, which no step in per cent moves: set another value`);
    return parameter;
  });
  return oneAtATimeMethod(parameters, { steps: stepsOf(settings), replicates, level });
}

function stepsOf({ steps = DEFAULT_STEPS }: SensitivitySettings): number[] {
  return [...new Set(steps)].sort((a, b) => a - b);
}

/** Turns the stream of runs into the samples of an analysis. */
class Collector {
  private waiting: JobResult[] = [];
  private examples = 0;
  private ready?: { outputs: Outputs; analysis: Analysis };
  private trials: Float64Array[] = [];
  private seen = 0;

  constructor(
    private readonly method: Method,
    private readonly observables: readonly Column[],
    private readonly seed: number,
  ) {}

  add(run: JobResult): void {
    if (!this.ready) {
      this.waiting.push(run);
      if (run.error === undefined && ++this.examples === EXAMPLES) this.begin();
      return;
    }
    const { outputs, analysis } = this.ready;
    const { replicates, trialsPerSample } = this.method;
    if (this.seen++ % replicates === 0) this.trials.push(new Float64Array(outputs.size));
    const sums = this.trials[this.trials.length - 1];
    if (run.error === undefined) outputs.accumulate(run.series, 1 / replicates, sums);
    else sums.fill(Number.NaN);
    if (this.seen % (replicates * trialsPerSample) !== 0) return;
    analysis.add(this.trials);
    this.trials = [];
  }

  finish(): { rows: Series; found: Record<string, ObservableSensitivity> } {
    const { outputs, analysis } = this.ready ?? this.begin();
    const parameters = Object.keys(this.method.vary);
    const byParameter = <T>(value: (k: number) => T): Record<string, T> =>
      Object.fromEntries(parameters.map((name, k) => [name, value(k)]));

    const found = this.observables.map(({ name }, observable): [string, ObservableSensitivity] => {
      const { indices, ...final } = analysis.estimate(outputs.finalOutputOf(observable));
      const course = outputs.outputsOf(observable).map((output) => analysis.estimate(output));
      const columnsOf = (k: number): Record<string, number[]> =>
        Object.fromEntries(
          Object.keys(indices[k]).map((key) => [key, course.map((row) => row.indices[k][key])]),
        );
      const overTime = {
        indices: byParameter(columnsOf),
        count: course.map(({ count }) => count),
        ...(final.chance !== undefined && { chance: course.map(({ chance }) => chance as number) }),
      };
      return [name, { indices: byParameter((k) => indices[k]), ...final, overTime }];
    });
    return { rows: outputs.rows, found: Object.fromEntries(found) };
  }

  private begin(): { outputs: Outputs; analysis: Analysis } {
    const examples = this.waiting.filter(({ error }) => error === undefined).map(({ series }) => series);
    const outputs = new Outputs(this.observables, examples);
    this.ready = { outputs, analysis: this.method.analyse(this.seed, outputs.size) };
    for (const run of this.waiting) this.add(run);
    this.waiting = [];
    return this.ready;
  }
}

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
