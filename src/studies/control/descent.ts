import { RunError } from "../../core/errors.ts";
import { openStages } from "../../model/adjoint/stages.ts";
import { Preparations } from "../../model/preparations.ts";
import {
  advanceSearch,
  beginSearch,
  type Search,
  type Verdict,
} from "../../numerics/optimisation/augmented-lagrangian.ts";
import type { Runner } from "../runner.ts";
import type { Values } from "./controlled.ts";
import { Layout } from "./layout.ts";
import type { Plan } from "./plan.ts";
import { ControlProblem } from "./problem.ts";
import type { Found, History } from "./result.ts";
import { Breakdown, Differences, exactSlopes } from "./slopes.ts";

const PROGRESS_FORMAT = 1;

/** All that a descent goes on from. */
interface Progress {
  format: number;
  phase: number;
  /** The best controls so far. */
  best?: Values;
  /** That of the present problem, or else of the one before. */
  search?: Search;
  hasBegun: boolean;
  /** Why the latest trial of the present problem that failed did so. */
  failure?: string;
  iterations: number;
  evaluations: number;
  history: History;
}

/** Follows gradients through the problems in turn, each from the result of the one before. */
export async function descend(plan: Plan, runner: Runner): Promise<Found> {
  // Runs that went to the executor are replayed from its journal.
  const earlier = plan.method === "adjoint" ? (runner.notebook?.earlier as Progress | undefined) : undefined;
  const history = { problem: [], objective: [], violation: [] };
  const progress: Progress =
    earlier?.format === PROGRESS_FORMAT
      ? earlier
      : { format: PROGRESS_FORMAT, phase: 0, hasBegun: false, iterations: 0, evaluations: 0, history };
  const preparations = new Preparations();

  try {
    for (; ; progress.phase++, progress.hasBegun = false, progress.failure = undefined) {
      const problem = await problemOf(plan, progress.phase, runner, preparations);
      const status = await solve(problem, plan, progress, runner);
      if (progress.phase < plan.phases.length - 1) continue;
      const { best = {}, failure, iterations, evaluations } = progress;
      const { startObjective } = problem;
      const description = await problem.describe(best);
      return {
        status,
        best,
        failure,
        startObjective,
        ...description,
        iterations,
        evaluations,
        history: progress.history,
      };
    }
  } catch (error) {
    throw error instanceof Breakdown ? error.cause : error;
  }
}

async function problemOf(
  { phases, goals, settings }: Plan,
  phase: number,
  runner: Runner,
  preparations: Preparations,
): Promise<ControlProblem> {
  const { scenario, controls, end, trials } = phases[phase];
  const names = controls.map(({ name }) => name);
  const layout = new Layout(controls, end);
  const slopes = trials
    ? new Differences(trials, runner, settings.differences)
    : exactSlopes(openStages(scenario, names, { seed: runner.seed, preparations }), controls, goals);
  const first = await slopes.run(layout.valuesAt(layout.pointOf(layout.firstGuess))).catch((error) => {
    throw error instanceof RunError ? cannotBegin(error.message) : error;
  });
  return new ControlProblem(layout, goals, slopes, first);
}

export function cannotBegin(failure?: string): RunError {
  return new RunError(`the search cannot begin, since with the first controls ${failure}`);
}

async function solve(
  problem: ControlProblem,
  { phases, limits }: Plan,
  progress: Progress,
  { notebook }: Runner,
): Promise<Verdict> {
  const { layout, scoring } = problem;
  const note = ({ at, best, verdict }: Search, isNew: boolean): void => {
    progress.best = layout.valuesAt((verdict === "optimal" ? at : best).point);
    progress.failure = problem.failure ?? progress.failure;
    if (!isNew) return;
    progress.history.problem.push(progress.phase + 1);
    progress.history.objective.push(scoring.written(at.objective));
    progress.history.violation.push(at.violation);
  };

  if (!progress.hasBegun) {
    const start = layout.pointOf(progress.best ?? layout.firstGuess);
    progress.search = await beginSearch(problem, start, progress.search);
    if (!progress.search) throw cannotBegin(problem.failure);
    progress.hasBegun = true;
    progress.evaluations += progress.search.evaluations;
    note(progress.search, true);
  }

  while (!progress.search?.verdict) {
    const { at, iterations, evaluations } = progress.search as Search;
    const objective = scoring.written(at.objective).toPrecision(6);
    await notebook?.keep(
      progress,
      `problem ${progress.phase + 1} of ${phases.length}, iteration ${iterations}: ${objective}`,
    );
    const search = progress.search as Search;
    await advanceSearch(problem, search, limits);
    progress.iterations += search.iterations - iterations;
    progress.evaluations += search.evaluations - evaluations;
    note(search, search.iterations > iterations);
  }
  return progress.search.verdict;
}
