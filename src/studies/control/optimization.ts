import { InputError, RunError } from "../../core/errors.ts";
import { openStages, rehearsedLast, rehearsedStages } from "../../model/adjoint/stages.ts";
import type { Scenario } from "../../model/loading/scenario.ts";
import { Preparations } from "../../model/preparations.ts";
import { observablesAmong } from "../../model/series.ts";
import { blame, fail } from "../../model/settings.ts";
import type { Simulation } from "../../model/simulation.ts";
import type { StageRun } from "../../model/stage-run.ts";
import { type OptimizationSettings, optimizationSchema } from "../../model/studies/optimization.ts";
import {
  advanceSearch,
  beginSearch,
  type Limits,
  type Search,
  type Verdict,
} from "../../numerics/optimisation/augmented-lagrangian.ts";
import type { Runner } from "../runner.ts";
import type { Study, StudyKind } from "../study.ts";
import { planClosest } from "./closest.ts";
import { controlled, levelsOf, type Values } from "./controlled.ts";
import { type Control, readControls } from "./controls.ts";
import { type Goals, readGoals } from "./goals.ts";
import { ControlProblem, differentiationOf } from "./problem.ts";
import { findingsOf, type OptimizationResult } from "./result.ts";

const PROGRESS_FORMAT = 1;

/** One problem of a continuation. In `scenario`, the controls are at their first guess. */
interface Phase {
  readonly scenario: Scenario;
  readonly controls: readonly Control[];
}

/** All that an optimisation goes on from. */
interface Progress {
  format: number;
  phase: number;
  /** The best controls so far. */
  best?: Values;
  /** That of the present problem, or else of the one before. */
  search?: Search;
  hasBegun: boolean;
  iterations: number;
  evaluations: number;
  history: OptimizationResult["history"];
}

/** Finds the controls that make a cost least, with the gradients of the reverse pass. */
export const OPTIMIZATION: StudyKind<OptimizationSettings, OptimizationResult> = {
  name: "optimize",
  schema: optimizationSchema,
  needsEntry: true,

  plan(sample: Simulation, settings: OptimizationSettings): Study<OptimizationResult> {
    const {
      tolerance = 1e-3,
      violation = 1e-4,
      iterations = 2000,
      continuation = [],
      closest = {},
    } = settings;
    const limits = { tolerance, violation, iterations };
    const goals = readGoals(settings);
    const own = planPhase(sample.scenario, settings, goals);
    const easier = continuation.map((set) =>
      blame(set, () => planPhase(sample.scenario.with({ set }), settings, goals)),
    );
    const fits = Object.entries(closest).map(
      ([name, fit]) => [name, planClosest(sample.scenario, own.controls, fit)] as const,
    );

    return {
      runs: 1,
      varied: [],
      async conduct(runner: Runner): Promise<OptimizationResult> {
        const { problem, progress } = await solve([...easier, own], goals, limits, runner);
        const { best = {}, search, history } = progress;
        const optimal = controlled(sample.scenario, own.controls, best);
        const [{ series }] = await runner.all([{ scenario: optimal.data, seed: runner.seed }]);
        const found = describe(problem, best, goals, limits);
        const status = search?.verdict as Verdict;
        return {
          status,
          message: verdictOn(status, found, limits, problem.failure),
          aim: goals.aim,
          ...found,
          closest: Object.fromEntries(
            fits.map(([name, fit]) => [name, fit(rehearsedLast(optimal) as StageRun)]),
          ),
          iterations: progress.iterations,
          evaluations: progress.evaluations,
          history,
          series,
          scenario: optimal.data,
        };
      },
      fails: ({ status }) => status !== "optimal",
      rows: ({ series }) => series,
      findings: findingsOf(
        own.controls,
        goals.conditions,
        observablesAmong(sample.columns).map(({ name }) => name),
        closest,
      ),
    };
  },
};

/** Builds the reverse pass once, so that what has no derivative is refused before anything runs. */
function planPhase(written: Scenario, settings: OptimizationSettings, goals: Goals): Phase {
  const stage =
    rehearsedLast(written) ??
    fail(settings, "the shape of the last stage must not depend on earlier results");
  if (stage.end === 0) throw new InputError("the run has no length, so there is nothing to control");
  const controls = readControls(stage, settings);
  const names = controls.map(({ name }) => name);
  const scenario = controlled(
    written,
    controls,
    Object.fromEntries(controls.map(({ name, start }) => [name, start])),
  );

  const { idle } = differentiationOf(rehearsedStages(scenario, names), controls, goals);
  if (idle.length > 0)
    fail(
      [settings.controls, idle[0]],
      `nothing in this model, its cost or its conditions reads ${idle[0]}`,
      "key",
    );
  return { scenario, controls };
}

/** Solves the problems in turn, each from the result of the one before. */
async function solve(
  phases: readonly Phase[],
  goals: Goals,
  limits: Limits,
  { seed, notebook }: Runner,
): Promise<{ problem: ControlProblem; progress: Progress }> {
  const earlier = notebook?.earlier as Progress | undefined;
  const history = { problem: [], objective: [], violation: [] };
  const progress: Progress =
    earlier?.format === PROGRESS_FORMAT
      ? earlier
      : { format: PROGRESS_FORMAT, phase: 0, hasBegun: false, iterations: 0, evaluations: 0, history };
  const preparations = new Preparations();

  for (; ; progress.phase++, progress.hasBegun = false) {
    const { scenario, controls } = phases[progress.phase];
    const names = controls.map(({ name }) => name);
    const problem = new ControlProblem(openStages(scenario, names, { seed, preparations }), controls, goals);
    const note = ({ at, best, verdict }: Search, isNew: boolean): void => {
      progress.best = problem.valuesAt((verdict === "optimal" ? at : best).point);
      if (!isNew) return;
      progress.history.problem.push(progress.phase + 1);
      progress.history.objective.push(problem.written(at.objective));
      progress.history.violation.push(at.violation);
    };

    if (!progress.hasBegun) {
      progress.search = beginSearch(
        problem,
        problem.pointOf(progress.best ?? problem.firstGuess),
        progress.search,
      );
      if (!progress.search)
        throw new RunError(`the search cannot begin, since with the first controls ${problem.failure}`);
      progress.hasBegun = true;
      progress.evaluations += progress.search.evaluations;
      note(progress.search, true);
    }

    const search = progress.search as Search;
    while (!search.verdict) {
      const objective = problem.written(search.at.objective).toPrecision(6);
      await notebook?.keep(
        progress,
        `problem ${progress.phase + 1} of ${phases.length}, iteration ${search.iterations}: ${objective}`,
      );
      const { iterations, evaluations } = search;
      advanceSearch(problem, search, limits);
      progress.iterations += search.iterations - iterations;
      progress.evaluations += search.evaluations - evaluations;
      note(search, search.iterations > iterations);
    }
    if (progress.phase === phases.length - 1) return { problem, progress };
  }
}

type Description = Pick<
  OptimizationResult,
  "objective" | "startObjective" | "controls" | "derivatives" | "bounds" | "conditions" | "ticks"
>;

function describe(problem: ControlProblem, values: Values, goals: Goals, limits: Limits): Description {
  const { controls } = problem;
  const { objective, derivatives, times, readings } = problem.describe(values);
  const conditions = goals.conditions.map(({ name, when, text }, k) => [
    name,
    { when, text, ...readings[k], met: readings[k].violation <= limits.violation },
  ]);
  const { failure } = problem;
  const startObjective = problem.written(
    problem.evaluate(problem.pointOf(problem.firstGuess))?.objective ?? Number.NaN,
  );
  problem.failure = failure;
  return {
    objective,
    startObjective,
    controls: Object.fromEntries(
      controls.map(({ name, course }) => [
        name,
        course ? { ...course, levels: levelsOf(course, values[name]) } : values[name][0],
      ]),
    ),
    derivatives,
    bounds: Object.fromEntries(controls.map(({ name, bounds, unit }) => [name, { between: bounds, unit }])),
    conditions: Object.fromEntries(conditions),
    ticks: times,
  };
}

function verdictOn(status: Verdict, { conditions }: Description, limits: Limits, failure?: string): string {
  const missed = Object.entries(conditions)
    .filter(([, { met }]) => !met)
    .map(
      ([name, { text, violation }]) =>
        `"${name}" (${text}) is missed by ${Number((100 * violation).toPrecision(3))} %`,
    );
  const state = `These controls are the best so far, and are not optimal${missed.length > 0 ? `: ${missed.join(", ")}` : ""}.`;
  const cause = failure
    ? `Some runs failed: ${failure}.`
    : "The cost may have a corner here, or be rougher than the tolerance.";
  return {
    optimal:
      "No small change of these controls does better. A different first guess may lead to another such point.",
    infeasible: `The search found no controls within the bounds that meet the conditions. ${state}`,
    stalled: `The search stalled, though the gradient says that more can be gained. ${cause} ${state}`,
    unfinished: `The search reached its limit of ${limits.iterations} iterations. ${state}`,
  }[status];
}
