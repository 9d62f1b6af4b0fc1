import { RunError } from "../../core/errors.ts";
import type { Snapshot } from "../../core/state.ts";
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

/** A stage that a gradient goes through. */
export interface OpenStage {
  readonly run: StageRun;
  /** Its state before its start. */
  readonly blank: Snapshot;
  /** Those of the varied names that mean in it what they mean in the whole run. */
  readonly varied: readonly string[];
}

/** The stages from the first that depends on what is varied. Those before it are run here, once. */
export function openStages(
  scenario: Scenario,
  varied: readonly string[],
  { seed = 1, preparations }: StageOptions = {},
): OpenStage[] {
  return located(scenario, () => {
    const itinerary = new Itinerary(scenario, seed);
    const stages = scenario.stages.map((stage) => {
      const run = itinerary.enterNext();
      const open = opened(scenario, run, varied);
      if (run.placing.isLast) return open;

      if (!stage.prepare || !preparations?.recall(itinerary.entered))
        scenario.within(stage, () => run.start());
      while (!run.isOver) run.step();
      if (run.outcome) throw new RunError(`the run ended as "${run.outcome}" before its last stage`);
      if (stage.prepare) preparations?.keep(itinerary.entered);
      return open;
    });
    return dependent(stages);
  });
}

/** The same without running anything, to find bad input. None if the last one's shape depends on earlier results. */
export function rehearsedStages(scenario: Scenario, varied: readonly string[]): OpenStage[] {
  return located(scenario, () => {
    const itinerary = new Itinerary(scenario, 1);
    itinerary.enterNext();
    itinerary.rehearse();
    const runs = itinerary.all.flatMap((run) => run ?? []);
    return runs.length < scenario.stages.length
      ? []
      : dependent(runs.map((run) => opened(scenario, run, varied)));
  });
}

export function rehearsedLast(scenario: Scenario): StageRun | undefined {
  return rehearsedStages(scenario, []).at(-1)?.run;
}

/** The last stage may have put a schedule of its own in the place of a parameter, or of another schedule. */
function opened(scenario: Scenario, run: StageRun, names: readonly string[]): OpenStage {
  const changed = names.find((name) =>
    scenario.settings.changes?.some(({ set }) => Object.hasOwn(set, name)),
  );
  if (changed) refuse(`${changed} takes new values under "changes"`);

  const last = scenario.stages[scenario.stages.length - 1];
  const isShared = (name: string): boolean =>
    Object.hasOwn(last.settings.parameters ?? {}, name) ||
    (run.model.find(LEVELS)?.has(name) === true &&
      ![last, run.stage].some(({ own }) => Object.hasOwn(own.schedules ?? {}, name)));
  const varied = names.filter((name) =>
    run.placing.isLast ? !isHeld(run, name) : isShared(name) && !run.overrides(name),
  );
  return { run, blank: run.model.world.state.snapshot(), varied };
}

function isHeld(run: StageRun, name: string): boolean {
  return run.overrides(name) && !run.model.find(LEVELS)?.has(name);
}

/** A stage is built once, so nothing that it was built from may depend on what is varied. */
function dependent(stages: readonly OpenStage[]): OpenStage[] {
  // Through after(), all that a stage has read counts, its observables included.
  const isHandedOn = stages.some(({ run }) => run.model.handover?.wasRead);
  const isRead = ({ reads, model }: StageRun, name: string): boolean =>
    reads.has(name) ||
    model.find(LEVELS)?.has(name) === true ||
    (isHandedOn && model.parameters.list().some((each) => each.name === name && each.effect !== "none"));
  const first = stages.findIndex(
    ({ run, varied }) => run.placing.isLast || varied.some((name) => isRead(run, name)),
  );

  for (const [k, { run }] of [...stages.entries()].slice(first + 1)) {
    const { stage, model } = stages[k - 1].run;
    const lead = `the stage "${stage.name}" depends on what is varied, and`;
    if (run.model.handover?.wasRead) refuse(`${lead} after() has no derivative`);
    if (model.domain?.hasMoved) refuse(`${lead} the extent that it hands on has no derivative`);
    if (stage.until) refuse(`${lead} the time at which its "until" ends it has no derivative`);
  }
  return stages.slice(first);
}

function located<T>(scenario: Scenario, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw scenario.locate(error);
  }
}
