import type { Column } from "../../model/observables.ts";
import type { Series } from "../../model/series.ts";
import type { JobResult } from "../job.ts";
import type { Analysis, Method, Statistics } from "./method.ts";
import { Outputs } from "./outputs.ts";

export interface ObservableSensitivity {
  /** By parameter, for the last value of each run. */
  indices: Record<string, Statistics>;
  /** The samples behind those, which are the ones with a finite value in all their runs. */
  count: number;
  /** With Sobol's method in a stochastic model, the total index of the seed. */
  chance?: number;
  overTime: { indices: Record<string, Record<string, number[]>>; count: number[]; chance?: number[] };
}

/** The common times are chosen once so many runs have succeeded. */
const EXAMPLES = 64;

/** Turns the stream of runs into the samples of an analysis. */
export class Collector {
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
