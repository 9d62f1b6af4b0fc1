import type { Runner } from "../runner.ts";
import { Arena } from "./arena.ts";
import type { Values } from "./controlled.ts";
import { freshSeedsOf, type Phase, type Plan } from "./plan.ts";
import { costOf, Scoring } from "./scoring.ts";

/** How the controls that were found fare under other values of parameters. */
export interface Replay {
  /** Not a number if the run failed. */
  objective: number;
  /** By condition, as a share of its size there. */
  violations: Record<string, number>;
  failure?: string;
}

/** On the study's seed, or on those of the judgement if there is one. */
export async function replay(plan: Plan, phase: Phase, best: Values, runner: Runner): Promise<Replay> {
  const { goals } = plan;
  const arena = new Arena(plan, phase, runner);
  const seeds = freshSeedsOf(plan) || 1;
  runner.expect(seeds, "replaying:");
  const [showing] = await arena.compare([best], 0, seeds);
  if (!showing) return { objective: Number.NaN, violations: {}, failure: arena.failure };
  const readings = new Scoring(goals, showing.mean).readingsOf(showing.mean);
  return {
    objective: costOf(goals, showing.mean),
    violations: Object.fromEntries(goals.conditions.map(({ name }, k) => [name, readings[k].violation])),
  };
}
