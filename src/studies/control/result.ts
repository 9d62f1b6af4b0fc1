import { InputError } from "../../core/errors.ts";
import type { Data } from "../../model/loading/overlay.ts";
import type { Series } from "../../model/series.ts";
import type { Verdict } from "../../numerics/optimisation/augmented-lagrangian.ts";
import { checkArguments, type Finding } from "../study.ts";
import type { Closest } from "./closest.ts";
import type { Control, Course } from "./controls.ts";
import type { Condition } from "./goals.ts";
import type { Reading } from "./problem.ts";

/** A course in time, with the keys of a schedule. */
export interface CourseResult extends Course {
  levels: number[] | number[][];
}

export interface OptimizationResult {
  /** Only "optimal" says that no small change of the controls does better. With any other they are the best so far. */
  status: Verdict;
  /** The same in words. */
  message: string;
  /** What was asked for, in words. */
  aim: string;
  objective: number;
  /** That of the first guess. */
  startObjective: number;
  controls: Record<string, number | CourseResult>;
  /** Of the objective alone, by each value of each control. */
  derivatives: Readonly<Record<string, readonly number[]>>;
  bounds: Record<string, { between: readonly [number, number]; unit: string }>;
  conditions: Record<string, Pick<Condition, "when" | "text"> & Reading & { met: boolean }>;
  /** The times at which the conditions under `always` were read. */
  ticks: number[];
  closest: Record<string, Closest>;
  iterations: number;
  evaluations: number;
  /** A row for each iteration. Those of a continuation count their `problem` from 1, and the last is the study's own. */
  history: Record<"problem" | "objective" | "violation", number[]>;
  /** Of the run with these controls, and its scenario. */
  series: Series;
  scenario: Data;
}

type Reader = ReturnType<Finding<OptimizationResult>>;

export function findingsOf(
  controls: readonly Control[],
  conditions: readonly Condition[],
  observables: readonly string[],
  fits: Readonly<Record<string, { vary: readonly string[] }>>,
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
      const [name, index] = entry(args);
      return ({ derivatives }) => derivatives[name][index];
    },
    violation(args): Reader {
      checkArguments(args, [["condition", conditions.map(({ name }) => name)]]);
      return (result) => result.conditions[args[0]].violation;
    },
    closest(args): Reader {
      const quantities = [...(fits[args[0]]?.vary ?? []), "r_squared", "rmse"];
      checkArguments(args, [
        ["fit", Object.keys(fits)],
        ["quantity", quantities],
      ]);
      return ({ closest: { [args[0]]: fit } }) =>
        fit.parameters[args[1]] ?? (args[1] === "rmse" ? fit.rmse : fit.rSquared);
    },
  };
}
