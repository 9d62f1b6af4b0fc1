import { unknownName } from "../../core/errors.ts";
import { compileValue } from "../../expr/compile.ts";
import { bindingsOf } from "../../expr/tree.ts";
import { rehearsedLast } from "../../model/adjoint/stages.ts";
import type { Scenario } from "../../model/loading/scenario.ts";
import { ticksOf } from "../../model/probing.ts";
import { GAUSS } from "../../model/quadrature.ts";
import type { Series } from "../../model/series.ts";
import { blame, Expression, fail } from "../../model/settings.ts";
import type { StageRun } from "../../model/stage-run.ts";
import type { ClosestSettings } from "../../model/studies/optimization.ts";
import { type Timetable, timetableOf } from "../../model/timetable.ts";
import { dot } from "../../numerics/linear/symmetric.ts";
import {
  advanceSearch,
  beginSearch,
  type Problem,
  type Search,
} from "../../numerics/optimisation/augmented-lagrangian.ts";
import type { Runner } from "../runner.ts";
import type { Control } from "./controls.ts";

/** As a share of a range. */
const DIFFERENCE = 1e-6;

/** The share of a curve's variance over time that another accounts for, and the root mean square of their difference. */
export interface Agreement {
  rSquared: number;
  rmse: number;
}

/** The schedule of a given form that comes closest to a control's course. */
export interface Closest extends Agreement {
  to: string;
  parameters: Record<string, number>;
  converged: boolean;
  /** In the middle of each tick, in working units. */
  t: number[];
  fitted: number[];
  course: number[];
  /** By observable, a run with this schedule against the optimal run, at the rows of that. */
  scores: Record<string, Agreement & { fitted: number[] }>;
}

/** Refuses bad input. The function returned makes the fit, given the last stage with the optimal controls and their run. */
export function planClosest(
  scenario: Scenario,
  controls: readonly Control[],
  settings: ClosestSettings,
): (optimal: StageRun, series: Series, runner: Runner) => Promise<Closest> {
  const { to, vary, variant, set, score = [] } = settings;
  const courses = controls.filter(({ course }) => course && !course.along).map(({ name }) => name);
  if (!courses.includes(to)) fail([settings, "to"], unknownName("control in time", to, courses));
  const dosed = blame(settings, () => scenario.with({ variant, set }));
  const stage = blame(settings, () => rehearsedLast(dosed)) as StageRun;
  const observables = stage.observables.map(({ name }) => name);
  for (const [k, name] of score.entries())
    if (!observables.includes(name)) fail([score, k], unknownName("observable", name, observables));
  const { parameters } = stage.model;
  const fitted = courseIn(stage, to);
  const { reads } = fitted;

  const varied = vary.map((name, k) => {
    if (!reads.includes(name)) fail([vary, k], unknownName(`parameter of ${to}`, name, reads));
    const { value, range } = parameters.list().find((each) => each.name === name) ?? {};
    if (!range || value === undefined) return fail([vary, k], `give the parameter ${name} a "range"`);
    return { range, value: Math.min(range[1], Math.max(range[0], value)) };
  });

  return async (optimal, series, runner) => {
    const course = courseIn(optimal, to);
    const ticks = ticksOf(optimal).map((end, k, ends) => [ends[k - 1] ?? 0, end - (ends[k - 1] ?? 0)]);
    // An integral changes smoothly with the time of a dose, where a sum over samples would jump.
    const meanOf = (integrand: (t: number) => number): number => {
      let sum = 0;
      const addPiece = (from: number, length: number): void => {
        for (const share of GAUSS) sum += (integrand(from + share * length) * length) / 2;
      };
      for (const [start, span] of ticks)
        course.inPieces(start, span, (from, length) => fitted.inPieces(from, length, addPiece));
      return sum / optimal.end;
    };

    const valuesAt = (point: readonly number[]): Record<string, number> =>
      Object.fromEntries(varied.map(({ range: [low, high] }, k) => [vary[k], low + point[k] * (high - low)]));
    const misfitAt = (point: readonly number[]): number => {
      parameters.assign(valuesAt(point));
      return meanOf((t) => square(fitted.at(t) - course.at(t)));
    };
    const { best, verdict } = await leastInCube(
      misfitAt,
      varied.map(({ value, range: [low, high] }) => (value - low) / (high - low)),
    );

    const [misfit, mean] = [misfitAt(best.point), meanOf(course.at)];
    const t = ticks.map(([start, span]) => start + span / 2);
    const job = { scenario: dosed.data, seed: runner.seed, set: valuesAt(best.point) };
    const [run] = score.length > 0 ? await runner.all([job]) : [];
    return {
      to,
      parameters: valuesAt(best.point),
      rSquared: 1 - misfit / meanOf((time) => square(course.at(time) - mean)),
      rmse: Math.sqrt(misfit),
      converged: verdict === "optimal",
      t,
      fitted: t.map(fitted.at),
      course: t.map(course.at),
      scores: Object.fromEntries(score.map((name) => [name, scoreOf(run.series, series, name)])),
    };
  };
}

/** Over the rows in which the optimal run has the observable, by the trapezium rule. */
function scoreOf(run: Series, optimal: Series, name: string): Closest["scores"][string] {
  const { t } = optimal;
  const wanted = optimal[name] ?? [];
  const fitted = t.map((time, row) => (run.t[row] === time ? run[name][row] : Number.NaN));
  const rows = [...wanted.keys()].filter((row) => !Number.isNaN(wanted[row]));
  const spans = rows.map((row, k) => t[rows[k + 1] ?? row] - t[rows[k - 1] ?? row]);
  const meanOf = (value: (row: number) => number): number =>
    dot(rows.map(value), spans) / spans.reduce((a, b) => a + b, 0);

  const mean = meanOf((row) => wanted[row]);
  const misfit = meanOf((row) => square(fitted[row] - wanted[row]));
  return {
    rSquared: 1 - misfit / meanOf((row) => square(wanted[row] - mean)),
    rmse: Math.sqrt(misfit),
    fitted,
  };
}

/** With gradients by differences, since a schedule is cheap. */
async function leastInCube(misfitAt: (point: readonly number[]) => number, start: number[]): Promise<Search> {
  const slopesAt = (point: readonly number[]): number[] =>
    point.map((x, k) => {
      const [low, high] = [Math.max(0, x - DIFFERENCE), Math.min(1, x + DIFFERENCE)];
      return (misfitAt(point.with(k, high)) - misfitAt(point.with(k, low))) / (high - low);
    });
  const problem: Problem = {
    upper: start.map(() => 1),
    rules: [],
    evaluate: async (point) => ({
      objective: misfitAt(point),
      constraints: [],
      gradient: async () => slopesAt(point),
    }),
  };
  const search = (await beginSearch(problem, start)) as Search;
  while (!search.verdict)
    await advanceSearch(problem, search, { tolerance: 1e-3, violation: 0, iterations: 500 });
  return search;
}

/** A name of a stage as a function of time, with the parameters that it reads. */
function courseIn(
  { model }: StageRun,
  name: string,
): { at(t: number): number; inPieces: Timetable; reads: string[] } {
  const tree = model.formula(new Expression(name), model.scope, undefined, { timing: "unread" });
  const value = compileValue(tree);
  const reads = [...bindingsOf([tree])].filter((binding) => model.parameters.has(binding));
  const at = (t: number): number => {
    model.world.clock.time = t;
    return value();
  };
  return { at, inPieces: timetableOf(model, [tree]), reads: reads.map((binding) => binding.name) };
}

function square(value: number): number {
  return value * value;
}
