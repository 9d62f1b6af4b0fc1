import type { Executor, Notebook, StudyOptions } from "./executor.ts";
import type { Job, JobResult, ParameterValues } from "./job.ts";
import { type Warned, WarningCount } from "./warned.ts";

export interface Failure {
  seed: number;
  set: ParameterValues;
  error: string;
}

/** What became of a study's runs. */
export interface Tally {
  runs: number;
  /** How many ended each way. */
  outcomes: Record<string, number>;
  failed: number;
  /** The first of the failed runs. They are no part of any statistic. */
  failures: Failure[];
  warned: Warned[];
}

const MOST_FAILURES = 100;

/** A study's door to its executor. It counts every run that passes through. */
export class Runner {
  private done = 0;
  private label?: string;
  private readonly outcomes = new Map<string, number>();
  private readonly failures: Failure[] = [];
  private failed = 0;
  private readonly warnings = new WarningCount();

  /** All that is random in a study follows from `seed`. */
  constructor(
    readonly seed: number,
    private readonly executor: Executor,
    private expected: number,
    private readonly onRun?: StudyOptions["onRun"],
    readonly notebook?: Notebook,
  ) {}

  /** For the progress bar of a study that learns on the way how many runs are still to come. */
  expect(moreRuns: number, label?: string): void {
    this.expected = this.done + moreRuns;
    this.label = label;
  }

  /** One round. Results come in the order of the jobs. */
  async *run(jobs: Iterable<Job>): AsyncIterable<JobResult> {
    for await (const result of this.executor.run(jobs)) {
      const { seed, set, outcome, error } = result;
      this.outcomes.set(outcome, (this.outcomes.get(outcome) ?? 0) + 1);
      if (error !== undefined && this.failed++ < MOST_FAILURES) this.failures.push({ seed, set, error });
      this.warnings.add(result);
      this.done++;
      this.onRun?.(result, this.done, Math.max(this.done, this.expected), this.label);
      yield result;
    }
  }

  async all(jobs: Iterable<Job>): Promise<JobResult[]> {
    const results: JobResult[] = [];
    for await (const result of this.run(jobs)) results.push(result);
    return results;
  }

  tally(): Tally {
    const { done, outcomes, failed, failures } = this;
    return {
      runs: done,
      outcomes: Object.fromEntries(outcomes),
      failed,
      failures: [...failures],
      warned: this.warnings.list(),
    };
  }
}

/** The flags with which `intima run` repeats a run of a study. */
export function repeatFlags({ seed, set }: Pick<Failure, "seed" | "set">): string {
  return [`--seed ${seed}`, ...Object.entries(set).map(([name, value]) => `--set ${name}=${value}`)].join(
    " ",
  );
}
