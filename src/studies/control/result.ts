import { InputError } from "../../core/errors.ts";
import type { Data } from "../../model/loading/overlay.ts";
import type { Series } from "../../model/series.ts";
import type { Limits, Verdict } from "../../numerics/optimisation/augmented-lagrangian.ts";
import { checkArguments, type Finding } from "../study.ts";
import type { Closest } from "./closest.ts";
import type { Values } from "./controlled.ts";
import type { Control, Course } from "./controls.ts";
import type { Condition } from "./goals.ts";
import type { Judgement } from "./judgement.ts";
import type { Method, Plan } from "./plan.ts";
import type { Replay } from "./replay.ts";
import type { Reading } from "./scoring.ts";

/** A course in time, with the keys of a schedule. */
export interface CourseResult extends Course {
  levels: number[] | number[][];
}

/** Evolution has no gradient to prove an optimum. It ends as "converged", or in a random model as "improved" or "inconclusive". */
export type Status = Verdict | "converged" | "improved" | "inconclusive";

/** A row for each iteration. Those of a continuation count their `problem` from 1, and the last is the study's own. */
export type History = Record<"problem" | "objective" | "violation", number[]>;

export interface OptimizationResult {
  /** Only "optimal" says that no small change of the controls does better. With any other they are the best so far. */
  status: Status;
  /** The same in words. */
  message: string;
  /** What was asked for, in words. */
  aim: string;
  method: Method;
  /** Why the reverse pass did not serve, if that chose the method. */
  reason?: string;
  /** The parameters that were drawn for each seed, each with its distribution. */
  vary?: Record<string, string>;
  /** In a random model that was searched by evolution. The objectives and the conditions are then its means. */
  judgement?: Judgement;
  objective: number;
  /** That of the first guess. */
  startObjective: number;
  controls: Record<string, number | CourseResult>;
  /** Of the objective alone, by each value of each control. Evolution gives none. */
  derivatives: Readonly<Record<string, readonly number[]>>;
  bounds: Record<string, { between: readonly [number, number]; unit: string }>;
  conditions: Record<string, Pick<Condition, "when" | "text"> & Reading & { met: boolean }>;
  /** The times at which the conditions under `always` were read. */
  ticks: number[];
  closest: Record<string, Closest>;
  replays: Record<string, Replay>;
  iterations: number;
  evaluations: number;
  history: History;
  /** Of the run with these controls, and its scenario. */
  series: Series;
  scenario: Data;
}

/** What a search hands back. */
export interface Found
  extends Pick<
    OptimizationResult,
    | "status"
    | "objective"
    | "startObjective"
    | "judgement"
    | "ticks"
    | "iterations"
    | "evaluations"
    | "history"
  > {
  best: Values;
  derivatives?: Values;
  readings: Reading[];
  /** Why the latest run that failed did so. */
  failure?: string;
}

export function isSuccess(status: Status): boolean {
  return ["optimal", "converged", "improved"].includes(status);
}

/** In a random model, a condition is missed only if that is beyond doubt. */
export function isMet({ violation, doubt = 0 }: Reading, limits: Limits): boolean {
  return violation - doubt <= limits.violation;
}

type Reader = ReturnType<Finding<OptimizationResult>>;

export function findingsOf(
  { goals: { conditions }, settings: { closest: fits = {} }, method, isRandom, replays }: Plan,
  controls: readonly Control[],
  observables: readonly string[],
): Record<string, Finding<OptimizationResult>> {
  const names = controls.map(({ name }) => name);
  const plain =
    (find: (result: OptimizationResult) => number): Finding<OptimizationResult> =>
    (args) => {
      checkArguments(args, []);
      return find;
    };

  /** A control's name, and for a course the number of one of its values. */
  const entry = (args: readonly (string | number)[]): [name: string, index: number] => {
    const control = controls.find(({ name }) => name === args[0]);
    checkArguments(args, [
      ["control", names],
      ...(control?.course ? [["the number of a value"] as const] : []),
    ]);
    const index = Number(args[1] ?? 1) - 1;
    if (control?.start[index] === undefined)
      throw new InputError(`the values of ${args[0]} have the numbers 1 to ${control?.start.length}`);
    return [control.name, index];
  };

  return {
    objective: plain(({ objective }) => objective),
    is_optimal: plain(({ status }) => Number(status === "optimal")),
    succeeded: plain(({ status }) => Number(isSuccess(status))),
    start_objective: plain(({ startObjective }) => startObjective),
    gain(args): Reader {
      if (method !== "evolution" || !isRandom)
        throw new InputError("only the evolution of a random model is judged on fresh seeds");
      checkArguments(args, [["part of the estimate", ["mean", "low", "high"]]]);
      return ({ judgement }) => judgement?.gain[args[0] as keyof Judgement["gain"]] ?? Number.NaN;
    },
    optimal(args): Reader {
      checkArguments(args, [["observable", observables]]);
      return ({ series }) => series[args[0]] ?? Number.NaN;
    },
    control(args): Reader {
      const [name, index] = entry(args);
      return ({ controls: { [name]: found } }) =>
        typeof found === "number" ? found : found.levels.flat()[index];
    },
    derivative(args): Reader {
      if (method === "evolution") throw new InputError("a search by evolution has no derivatives");
      const [name, index] = entry(args);
      return ({ derivatives }) => derivatives[name]?.[index] ?? Number.NaN;
    },
    violation(args): Reader {
      checkArguments(args, [["condition", conditions.map(({ name }) => name)]]);
      return (result) => result.conditions[args[0]].violation;
    },
    replay(args): Reader {
      const condition = ["condition", conditions.map(({ name }) => name)] as const;
      checkArguments(args, [["replay", Object.keys(replays)], ...(args.length > 1 ? [condition] : [])]);
      return ({ replays: { [args[0]]: own } }) =>
        args.length > 1 ? (own.violations[args[1]] ?? Number.NaN) : own.objective;
    },
    closest(args): Reader {
      const { vary = [], score = [] } = fits[args[0]] ?? {};
      const isOfRun = args.length === 3;
      checkArguments(args, [
        ["fit", Object.keys(fits)],
        ["quantity", [...(isOfRun ? [] : vary), "r_squared", "rmse"]],
        ...(isOfRun ? [["scored observable", score] as const] : []),
      ]);
      return ({ closest: { [args[0]]: fit } }) => {
        const { rmse, rSquared } = isOfRun ? fit.scores[args[2]] : fit;
        return fit.parameters[args[1]] ?? (args[1] === "rmse" ? rmse : rSquared);
      };
    },
  };
}
