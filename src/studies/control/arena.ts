import { RunError } from "../../core/errors.ts";
import { replicateSeed } from "../../core/random.ts";
import type { Series } from "../../model/series.ts";
import { drawnFor } from "../ensemble.ts";
import type { Job } from "../job.ts";
import type { Runner } from "../runner.ts";
import type { Values } from "./controlled.ts";
import { Foresight } from "./foresight.ts";
import type { Phase, Plan } from "./plan.ts";
import { type Taken, usable } from "./scoring.ts";
import type { Trials } from "./trials.ts";

/** The runs of one candidate, seed by seed. */
export interface Showing {
  readonly runs: readonly Taken[];
  readonly series: readonly Series[];
  readonly mean: Taken;
}

/** Sets candidates against each other on common seeds. */
export class Arena {
  readonly trials: Trials;
  readonly foresight: Foresight;
  /** Why the latest run that failed did so. */
  failure?: string;

  constructor(
    private readonly plan: Plan,
    { scenario, trials }: Phase,
    private readonly runner: Runner,
  ) {
    this.trials = trials as Trials;
    this.foresight = new Foresight(this.trials, plan.variables, scenario.settings.changes !== undefined);
  }

  /**
   * One round, on so many of the study's seeds from the one at `first` on. A seed that fails for all is left out, and a
   * candidate that fails on any other has no showing. In a `final` round, a seed that fails for any is left out.
   */
  async compare(
    candidates: readonly Values[],
    first: number,
    count: number,
    final: boolean = false,
  ): Promise<(Showing | undefined)[]> {
    const { trials, runner, plan } = this;
    const seeds = Array.from({ length: count }, (_, k) => replicateSeed(runner.seed, first + k));
    const jobs = candidates.flatMap((values): Job[] => {
      const job = trials.jobOf(values, final);
      return seeds.map((seed) => ({ ...job, seed, set: { ...job.set, ...drawnFor(plan.variables, seed) } }));
    });
    const results = await runner.all(jobs);
    const rows = candidates.map((_, k) => results.slice(k * count, (k + 1) * count));
    // Only the mean of the cost needs a logarithm.
    const ofOne = { ...plan.goals, isLog: false };
    const table = rows.map((row) =>
      row.map((run) => this.attempt(() => usable(ofOne, trials.takenFrom(run)))),
    );
    const kept = [...seeds.keys()].filter((k) => table[final ? "every" : "some"]((row) => row[k]));

    return table.map((row, member) => {
      if (kept.length === 0 || kept.some((k) => !row[k])) return undefined;
      const runs = this.foresight.over(
        kept.map((k) => row[k] as Taken),
        candidates[member],
      );
      const mean = this.attempt(() => usable(plan.goals, meanOf(runs)));
      return mean && { runs, mean, series: kept.map((k) => rows[member][k].series) };
    });
  }

  private attempt(read: () => Taken): Taken | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      this.failure = error.message;
      return undefined;
    }
  }
}

function meanOf(runs: readonly Taken[]): Taken {
  return runs[0].map((values, k) =>
    values.map(
      (first, tick) => first + runs.reduce((sum, run) => sum + (run[k][tick] - first), 0) / runs.length,
    ),
  );
}
