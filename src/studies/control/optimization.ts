import { rehearsedLast } from "../../model/adjoint/stages.ts";
import { observablesAmong } from "../../model/series.ts";
import type { Simulation } from "../../model/simulation.ts";
import type { StageRun } from "../../model/stage-run.ts";
import { type OptimizationSettings, optimizationSchema } from "../../model/studies/optimization.ts";
import type { Runner } from "../runner.ts";
import type { Study, StudyKind } from "../study.ts";
import { distributionsOf } from "../variables.ts";
import { type Closest, planClosest } from "./closest.ts";
import { controlled, levelsOf } from "./controlled.ts";
import type { Control } from "./controls.ts";
import { descend } from "./descent.ts";
import { evolve } from "./evolution.ts";
import { DEFAULT_RUNS } from "./generations.ts";
import { type Plan, readPlan } from "./plan.ts";
import { type Replay, replay } from "./replay.ts";
import { type Found, findingsOf, isMet, isSuccess, type OptimizationResult } from "./result.ts";
import { verdictOn } from "./verdict.ts";

/** Finds the controls that make a cost least. */
export const OPTIMIZATION: StudyKind<OptimizationSettings, OptimizationResult> = {
  name: "optimize",
  schema: optimizationSchema,
  needsEntry: true,

  plan(sample: Simulation, settings: OptimizationSettings): Study<OptimizationResult> {
    const { closest = {} } = settings;
    const plan = readPlan(sample, settings);
    const { method, reason, variables } = plan;
    const { controls } = plan.phases[plan.phases.length - 1];
    const fits = Object.entries(closest).map(
      ([name, fit]) => [name, planClosest(sample.scenario, controls, fit)] as const,
    );
    const observables = observablesAmong(sample.columns).map(({ name }) => name);
    const set = [...controls.filter(({ course }) => !course), ...variables].map(({ name }) => name);

    return {
      runs: expectedRuns(plan, controls),
      varied: method === "adjoint" && !settings.replay ? [] : set,
      mayFail: method !== "adjoint",
      notes: reason ? [`${reason}. The search goes by evolution, which needs none`] : [],
      async conduct(runner: Runner): Promise<OptimizationResult> {
        const found = await (method === "evolution" ? evolve : descend)(plan, runner);
        const optimal = controlled(sample.scenario, controls, found.best);
        runner.expect(1 + Object.values(closest).filter(({ score }) => score).length);
        const [{ series }] = await runner.all([{ scenario: optimal.data, seed: runner.seed }]);
        const fitted: Record<string, Closest> = {};
        for (const [name, fit] of fits)
          fitted[name] = await fit(rehearsedLast(optimal) as StageRun, series, runner);
        const replays: Record<string, Replay> = {};
        for (const [name, phase] of Object.entries(plan.replays))
          replays[name] = await replay(plan, phase, found.best, runner);
        return {
          ...describe(found, plan, controls),
          closest: fitted,
          replays,
          series,
          scenario: optimal.data,
        };
      },
      fails: ({ status }) => !isSuccess(status),
      rows: ({ series }) => series,
      findings: findingsOf(plan, controls, observables),
    };
  },
};

/** For a descent, those of one gradient. */
function expectedRuns({ method, settings }: Plan, controls: readonly Control[]): number {
  if (method === "evolution") return settings.runs ?? DEFAULT_RUNS;
  return method === "adjoint" ? 1 : 2 * controls.reduce((sum, { start }) => sum + start.length, 0);
}

function describe(
  found: Found,
  plan: Plan,
  controls: readonly Control[],
): Omit<OptimizationResult, "closest" | "replays" | "series" | "scenario"> {
  const { best, readings, failure: _, status, derivatives = {}, ...rest } = found;
  const { goals, method, reason, limits, variables } = plan;
  const conditions = Object.fromEntries(
    goals.conditions.map(({ name, when, text }, k) => [
      name,
      { when, text, ...readings[k], met: isMet(readings[k], limits) },
    ]),
  );
  return {
    status,
    message: verdictOn(found, conditions, plan),
    aim: goals.aim,
    method,
    ...(reason && { reason }),
    ...(variables.length > 0 && { vary: distributionsOf(variables) }),
    controls: Object.fromEntries(
      controls.map(({ name, course }) => [
        name,
        course ? { ...course, levels: levelsOf(course, best[name]) } : best[name][0],
      ]),
    ),
    derivatives,
    bounds: Object.fromEntries(controls.map(({ name, bounds, unit }) => [name, { between: bounds, unit }])),
    conditions,
    ...rest,
  };
}
