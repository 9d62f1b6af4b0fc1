import type { Snapshot } from "../core/state.ts";
import type { Data } from "./loading/overlay.ts";
import type { StageRun } from "./stage-run.ts";

const MOST_KEPT = 4;

/** The results of stages that prepare, kept from run to run. It serves one list of systems. */
export class Preparations {
  private readonly kept = new Map<string, { state: Snapshot; outcome?: string }>();

  /** Takes the last of the stages to its end, if a run like it has got there. Returns whether one has. */
  recall(stages: readonly StageRun[]): boolean {
    const run = stages[stages.length - 1];
    const found = this.kept.get(keyOf(stages) ?? "");
    if (!found) return false;

    // The parameters that the stage does not read are part of its state all the same.
    const state = new Map(found.state).set("parameters", run.model.parameters.values.slice());
    run.restore(state, [], found.outcome);
    return true;
  }

  /** Keeps the result of the last of the stages, in place of the one that was used longest ago. */
  keep(stages: readonly StageRun[]): void {
    const key = keyOf(stages);
    if (key === undefined) return;
    const { model } = stages[stages.length - 1];
    const result = this.kept.get(key) ?? { state: model.world.state.snapshot(), outcome: model.outcome };
    this.kept.delete(key);
    this.kept.set(key, result);
    if (this.kept.size > MOST_KEPT) this.kept.delete([...this.kept.keys()][0]);
  }
}

/** All that the result depends on; nothing if parameters change on the way. */
function keyOf(stages: readonly StageRun[]): string | undefined {
  if (stages.some(({ hasChanges }) => hasChanges)) return undefined;
  // Through after(), a stage can read any parameter or observable of those before it.
  const readsAll = stages.some(({ model }) => model.handover?.wasRead);

  const parts = stages.map(({ stage, model, reads, end }) => {
    const { time: _time, parameters: _parameters, observe, ...rest }: Data = stage.data;
    const conditions = [stage.until, stage.stop_after, stage.data.stop];
    const values = model.parameters.list().filter(({ name }) => readsAll || reads.has(name));
    const { clock, usesSeed, seed } = model.world;
    const columns = readsAll || conditions.some(Boolean) ? observe : undefined;
    return [
      stage.name,
      rest,
      stage.own,
      columns,
      conditions,
      values,
      clock.tickLength,
      end,
      usesSeed && seed,
    ];
  });
  return JSON.stringify(parts, (key, value) => (key === "effect" ? undefined : value));
}
