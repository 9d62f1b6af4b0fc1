import { InputError, RunError } from "../../core/errors.ts";
import type { Evaluation, Problem } from "../../numerics/optimisation/augmented-lagrangian.ts";
import type { Values } from "./controlled.ts";
import type { Goals } from "./goals.ts";
import type { Layout } from "./layout.ts";
import { costOf, type Reading, Scoring, type Taken } from "./scoring.ts";
import type { Slopes } from "./slopes.ts";

/** A scenario's controls, costs and conditions, as an optimiser with gradients sees them. */
export class ControlProblem implements Problem {
  readonly upper: number[];
  readonly rules: Problem["rules"];
  readonly scoring: Scoring;
  /** The cost of the first guess. */
  readonly startObjective: number;
  /** Why the latest run that failed did so. */
  failure?: string;

  /** `first` was taken from a run with the first guess. */
  constructor(
    readonly layout: Layout,
    private readonly goals: Goals,
    private readonly slopes: Slopes,
    first: Taken,
  ) {
    this.upper = layout.upper;
    this.scoring = new Scoring(goals, first);
    this.startObjective = costOf(goals, first);
    this.rules = this.scoring
      .excessesOf(first)
      .flatMap((path, k) =>
        path.map(() => ({ weight: 1 / path.length, isEquality: goals.conditions[k].sense === 0 })),
      );
  }

  async evaluate(point: readonly number[]): Promise<Evaluation | undefined> {
    const { layout, scoring, slopes } = this;
    const values = layout.valuesAt(point);
    const taken = await this.attempt(slopes.run(values));
    if (!taken) return undefined;
    return {
      objective: scoring.objectiveOf(taken),
      constraints: scoring.excessesOf(taken).flat(),
      gradient: async (ofObjective, ofConstraints) => {
        const found = await this.attempt(slopes.pull(scoring.seedsOf(taken, ofObjective, ofConstraints)));
        return found && layout.slopesAt(values, found);
      },
    };
  }

  /** The objective as it is written, its derivative by each value, and the conditions. */
  async describe(
    values: Values,
  ): Promise<{ objective: number; derivatives: Values; ticks: number[]; readings: Reading[] }> {
    const { goals, slopes } = this;
    const taken = await slopes.run(values);
    const by = await this.attempt(
      slopes.pull(taken.map((each, k) => each.map(() => Number(k < goals.costs.length)))),
    );
    return {
      objective: costOf(goals, taken),
      derivatives: Object.fromEntries(Object.entries(by ?? {}).map(([name, own]) => [name, Array.from(own)])),
      ticks: slopes.times,
      readings: this.scoring.readingsOf(taken),
    };
  }

  /** Controls for which the model fails, or which its requirements refuse, are only a step too far. */
  private async attempt<T>(action: Promise<T>): Promise<T | undefined> {
    try {
      return await action;
    } catch (error) {
      if (!(error instanceof RunError || error instanceof InputError)) throw error;
      this.failure = error.message;
      return undefined;
    }
  }
}
