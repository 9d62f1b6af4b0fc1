import { RunError } from "../../core/errors.ts";
import { Differentiation } from "../../model/adjoint/differentiation.ts";
import type { OpenStage } from "../../model/adjoint/stages.ts";
import type { OptimizationSettings } from "../../model/studies/optimization.ts";
import { dot } from "../../numerics/linear/symmetric.ts";
import type { JobResult } from "../job.ts";
import type { Runner } from "../runner.ts";
import type { Values } from "./controlled.ts";
import type { Control } from "./controls.ts";
import type { Goals } from "./goals.ts";
import { Layout } from "./layout.ts";
import { type Taken, usable } from "./scoring.ts";
import type { Trials } from "./trials.ts";

/** A way to run a model and have gradients of what was taken. Both throw a `RunError` where there is no answer. */
export interface Slopes {
  /** The ends of the ticks. */
  readonly times: number[];
  run(values: Values): Promise<Taken>;
  /** By each control's values, for the latest run. `seeds` weighs what that gave. */
  pull(seeds: Taken): Promise<Readonly<Record<string, ArrayLike<number>>>>;
}

export function differentiationOf(
  stages: readonly OpenStage[],
  controls: readonly Control[],
  goals: Goals,
): Differentiation {
  return new Differentiation(stages, goals.terms, { by: controls.map(({ name }) => name) });
}

/** From the reverse pass, in this thread. */
export function exactSlopes(
  stages: readonly OpenStage[],
  controls: readonly Control[],
  goals: Goals,
): Slopes {
  const differentiation = differentiationOf(stages, controls, goals);
  return {
    get times(): number[] {
      return differentiation.times;
    },
    async run(values): Promise<Taken> {
      const taken = differentiation.run(values);
      const { outcome, time } = differentiation.stage;
      if (outcome) throw new RunError(`the run ended early as "${outcome}", at t = ${time}`);
      return usable(goals, taken);
    },
    pull: async (seeds) => differentiation.pull(seeds).by,
  };
}

/** The executor's own failure, which must not pass for that of a run. */
export class Breakdown extends Error {
  constructor(override readonly cause: unknown) {
    super("the executor failed");
  }
}

/** A run at one value of a control. */
interface Side {
  readonly value: number;
  readonly taken: Taken;
}

/** From differences of runs with one seed, all of which go to the executor in one round. */
export class Differences implements Slopes {
  readonly times: number[];
  private readonly layout: Layout;
  private readonly step: number;
  private readonly isCentral: boolean;
  private latest?: { key: string; values: Values; taken: Taken; sides?: Side[][] };
  /** The latest that has its differences, to which a search often comes back. */
  private known?: Differences["latest"];

  constructor(
    private readonly trials: Trials,
    private readonly runner: Runner,
    { step = 1e-3, central = true }: NonNullable<OptimizationSettings["differences"]> = {},
  ) {
    this.times = trials.times;
    this.layout = new Layout(trials.controls);
    [this.step, this.isCentral] = [step, central];
  }

  async run(values: Values): Promise<Taken> {
    const key = JSON.stringify(values);
    if (this.known?.key === key) this.latest = this.known;
    if (this.latest?.key !== key)
      this.latest = { key, values, taken: this.read((await this.conduct([values]))[0]) };
    return this.latest.taken;
  }

  async pull(seeds: Taken): Promise<Record<string, number[]>> {
    const latest = this.latest as NonNullable<Differences["latest"]>;
    latest.sides ??= await this.sidesAround(latest.values, latest.taken);
    this.known = latest;
    const weighed = ({ taken }: Side): number => taken.reduce((sum, each, k) => sum + dot(each, seeds[k]), 0);
    const slopes = latest.sides.map(([own, ...others]) => {
      const [first, second] = others.map((side) => ({
        step: side.value - own.value,
        slope: (weighed(side) - weighed(own)) / (side.value - own.value),
      }));
      if (!second) return first?.slope ?? 0;
      // The slope of the parabola through all three.
      return (first.slope * second.step - second.slope * first.step) / (second.step - first.step);
    });
    return Object.fromEntries(
      this.layout.controls.map(({ name, start }) => [name, slopes.splice(0, start.length)]),
    );
  }

  /** For each value of each control, the run at it and those beside it. No step crosses a bound. */
  private async sidesAround(values: Values, taken: Taken): Promise<Side[][]> {
    const { layout, step } = this;
    const point = layout.pointOf(values);
    const entries = layout.controls.flatMap(({ name, start }) => start.map((_, index) => ({ name, index })));
    const moves = entries.flatMap(({ name, index }, k) =>
      [1, -1, 2, -2]
        .map((count) => point[k] + count * step)
        .filter((share) => share >= 0 && share <= 1)
        .slice(0, this.isCentral ? 2 : 1)
        .map((share) => layout.valuesAt(point.with(k, share))[name][index])
        .filter((value) => value !== values[name][index])
        .map((value) => ({ k, value, values: { ...values, [name]: values[name].with(index, value) } })),
    );

    const results = await this.conduct(moves.map((move) => move.values));
    const sides = entries.map(({ name, index }) => [{ value: values[name][index], taken }]);
    const failures = new Map<number, RunError>();
    for (const [job, { k, value }] of moves.entries()) {
      try {
        sides[k].push({ value, taken: this.read(results[job]) });
      } catch (error) {
        if (!(error instanceof RunError)) throw error;
        failures.set(k, error);
      }
    }
    for (const [k, failure] of failures) if (sides[k].length === 1) throw failure;
    return sides;
  }

  private conduct(tried: readonly Values[]): Promise<JobResult[]> {
    const { runner, trials } = this;
    runner.expect(tried.length);
    return runner
      .all(tried.map((values) => ({ ...trials.jobOf(values), seed: runner.seed })))
      .catch((error) => {
        throw new Breakdown(error);
      });
  }

  private read(result: JobResult): Taken {
    const { goals } = this.trials;
    const taken = this.trials.takenFrom(result);
    if (result.outcome !== "completed")
      throw new RunError(`the run ended early as "${result.outcome}", at t = ${result.series.t.at(-1)}`);
    return usable(goals, taken);
  }
}
