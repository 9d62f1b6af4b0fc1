import { RunError } from "../../core/errors.ts";
import { Itinerary } from "../itinerary.ts";
import type { Scenario } from "../loading/scenario.ts";
import type { Preparations } from "../preparations.ts";
import type { StageRun } from "../stage-run.ts";
import { refuse } from "./adjoint.ts";
import { LEVELS } from "./contract.ts";

export interface StageOptions {
  /** Default: 1. */
  seed?: number;
  preparations?: Preparations;
}

/** Runs all stages but the last, which is left before its start. They must not depend on the names that are varied. */
export function lastStage(
  scenario: Scenario,
  varied: readonly string[],
  { seed = 1, preparations }: StageOptions = {},
): StageRun {
  return located(scenario, () => {
    const itinerary = new Itinerary(scenario, seed);
    for (const stage of scenario.stages.slice(0, -1)) {
      const run = itinerary.enterNext();
      requireUnread(scenario, [run], varied);
      if (!stage.prepare || !preparations?.recall(itinerary.entered))
        scenario.within(stage, () => run.start());
      while (!run.isOver) run.step();
      if (run.outcome) throw new RunError(`the run ended as "${run.outcome}" before its last stage`);
      if (stage.prepare) preparations?.keep(itinerary.entered);
    }

    const last = itinerary.enterNext();
    requireUnread(scenario, itinerary.entered.slice(0, -1), varied, last.model.handover?.wasRead);
    return last;
  });
}

/** The same without running anything, to find bad input. Nothing if the stage's shape depends on earlier results. */
export function rehearsedStage(scenario: Scenario, varied: readonly string[]): StageRun | undefined {
  return located(scenario, () => {
    const itinerary = new Itinerary(scenario, 1);
    itinerary.enterNext();
    itinerary.rehearse();
    const earlier = itinerary.all.slice(0, -1).flatMap((run) => run ?? []);
    requireUnread(scenario, earlier, varied);
    return itinerary.all.at(-1);
  });
}

/** Through `after()`, all that a stage has read counts, its observables included. */
function requireUnread(
  scenario: Scenario,
  runs: readonly StageRun[],
  varied: readonly string[],
  isHandedOn = false,
): void {
  const changed = varied.find((name) =>
    scenario.settings.changes?.some(({ set }) => Object.hasOwn(set, name)),
  );
  if (changed) refuse(`${changed} takes new values under "changes"`);

  for (const run of runs) {
    const used = run.model.parameters.list().filter(({ effect }) => isHandedOn && effect !== "none");
    const reads = new Set([
      ...run.reads,
      ...used.map(({ name }) => name),
      ...(run.model.find(LEVELS)?.keys() ?? []),
    ]);
    const early = varied.find((name) => reads.has(name) && !run.overrides(name));
    if (early)
      refuse(`the stage "${run.stage.name}" reads ${early}, and only the last stage has a derivative`);
  }
}

function located<T>(scenario: Scenario, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw scenario.locate(error);
  }
}
