import { RunError } from "../core/errors.ts";
import { TIME } from "../expr/dimension.ts";
import { Changes, type Values } from "./changes.ts";
import type { Inheritance } from "./handover.ts";
import type { Scenario } from "./loading/scenario.ts";
import type { CoreSettings } from "./loading/schema.ts";
import type { Stage } from "./loading/stages.ts";
import { Model } from "./model.ts";
import { type Column, joinColumns, writtenColumns } from "./observables.ts";
import type { ParameterInfo } from "./parameters.ts";
import { Expression, fail, ScenarioError } from "./settings.ts";
import { StageRun } from "./stage-run.ts";

/** The stages of one run: those that it has entered, and what is known of the rest. */
export class Itinerary {
  readonly entered: StageRun[] = [];
  readonly changes: Changes;
  /** The run's time at which it ends, if a scenario with stages says. */
  readonly limit?: number;

  /** The top of a file with stages, as far as it speaks of parameters and of the run's clock. */
  private readonly outline?: Model;
  /** By position, later stages as built on trial. */
  private readonly rehearsed: (StageRun | undefined)[] = [];

  constructor(
    private readonly scenario: Scenario,
    private readonly seed: number,
  ) {
    const { settings, stages } = scenario;
    if (stages[0].name !== "") {
      this.outline = new Model(outlineOf(settings), [], seed);
      this.limit =
        settings.time.end && this.outline.constant(settings.time.end, TIME, { must: "zero or more" });
    }
    this.changes = new Changes(settings.changes ?? [], stages, this.outline);
  }

  get current(): StageRun {
    return this.entered[this.entered.length - 1];
  }

  /** Each stage as it has been entered or rehearsed; nothing for one that cannot be built before its turn. */
  get all(): (StageRun | undefined)[] {
    return this.scenario.stages.map((_, index) => this.entered[index] ?? this.rehearsed[index]);
  }

  /** The model in whose units the run's clock and the file's parameters are. */
  get reference(): Model {
    return this.outline ?? this.current.model;
  }

  /** Builds the next stage from the state in which the present one is. */
  enterNext(): StageRun {
    const before = this.entered.at(-1);
    const now = before?.runTimeAt(before.time) ?? 0;
    if (before) this.changes.handOn(before.stage, before.model, before.placing, now);
    this.outline?.parameters.assign(this.changes.values);

    const stage = this.scenario.stages[this.entered.length];
    const run = this.scenario.within(stage, () => this.build(stage, this.entered, now, this.changes));
    this.rehearsed[this.entered.length] = undefined;
    this.entered.push(run);
    return run;
  }

  /**
   * Builds the later stages from the present state, so that their faults are found and their columns known before the
   * first step. One whose shape depends on results that are not there yet has to wait, and so do those after it.
   */
  rehearse(): void {
    const runs = [...this.entered];
    const changes = this.changes.copy();
    for (const stage of this.scenario.stages.slice(runs.length)) {
      const before = runs[runs.length - 1];
      const start = before.runTimeAt(before.end);
      changes.handOn(before.stage, before.model, before.placing, start);
      const run = this.scenario.within(stage, () => this.tryBuilding(stage, runs, start, changes));
      if (!run) return;
      this.rehearsed[runs.length] = run;
      runs.push(run);
    }
    if (this.outline) this.refuseIdleSettings(runs);
  }

  /** Gives parameters new values from now on. */
  steer(set: Values): void {
    const { current } = this;
    if (!current.isOver) current.steer(set);
    this.outline?.parameters.assign(set);
    this.changes.steer(current.stage, current.time, set);
  }

  /** The observables of all the stages that are recorded. */
  columns(): Column[] {
    const { stages } = this.scenario;
    const recorded = this.all.flatMap((run, index) => {
      const { name, prepare, settings } = stages[index];
      const timeUnit = run?.model.units.label(TIME) ?? settings.units?.time ?? "";
      const columns = run?.observables ?? writtenColumns(settings);
      return prepare ? [] : [{ stage: { name, position: index + 1, timeUnit }, columns }];
    });
    return joinColumns(recorded);
  }

  /** The file's parameters as they stand, and what a new value would do. */
  parameters(): ParameterInfo[] {
    const { current, outline } = this;
    if (!outline) return current.model.parameters.list();

    const lists = this.all.map((run) => run?.model.parameters.list());
    const present = this.entered.length - 1;
    return outline.parameters.list().map((info) => {
      const { name } = info;
      const found = lists.map((list) => list?.find((each) => each.name === name));
      const effects = this.all.map((run, index) => {
        if (!run) return "restart";
        return run.overrides(name) ? "none" : (found[index]?.effect ?? "none");
      });
      const isReadLater = effects.slice(present + 1).some((effect) => effect !== "none");
      const isReadAtAll = info.effect !== "none" || effects.some((effect) => effect !== "none");

      let effect = effects[present];
      if (effect === "none" && isReadAtAll) effect = isReadLater ? "live" : "restart";
      const value = current.overrides(name) ? undefined : found[present]?.value;
      return { ...info, value: value ?? info.value, effect };
    });
  }

  private build(stage: Stage, earlier: readonly StageRun[], start: number, changes: Changes): StageRun {
    const { outline, limit, scenario } = this;
    const inheritance: Inheritance = {
      name: stage.name,
      own: stage.own,
      earlier: new Map(earlier.map((run) => [run.stage.name, run.model])),
      values: changes.values,
    };
    const model = new Model(stage.settings, scenario.systems, this.seed, outline && inheritance);
    const pace = outline ? model.units.factorFrom(outline.units, TIME) : 1;
    const isLast = stage === scenario.stages.at(-1);
    return new StageRun(stage, model, { start, pace, limit, isLast }, changes);
  }

  /** A fault in the text of an expression is sure. Any other may be due to a result that is still to come. */
  private tryBuilding(
    stage: Stage,
    earlier: readonly StageRun[],
    start: number,
    changes: Changes,
  ): StageRun | undefined {
    try {
      return this.build(stage, earlier, start, changes);
    } catch (error) {
      const readsResults = /\bafter\s*\(/.test(JSON.stringify(stage.data));
      const isInDoubt =
        error instanceof ScenarioError ? typeof error.at !== "number" : error instanceof RunError;
      if (readsResults && isInDoubt) return undefined;
      throw error;
    }
  }

  /** What stands at the top of the file must serve some stage. */
  private refuseIdleSettings(runs: readonly StageRun[]): void {
    const recorded = runs.filter(({ stage }) => !stage.prepare);
    for (const [key, fault] of recorded[0].model.misfits) {
      const users = key.startsWith("definitions") ? runs : recorded;
      if (users.every(({ model }) => model.misfits.has(key))) throw fault;
    }

    const idle = this.parameters().filter(({ effect }) => effect === "none");
    for (const { set } of this.scenario.settings.changes ?? []) {
      const unread = idle.find(({ name }) => Object.hasOwn(set, name));
      if (unread) fail([set, unread.name], `nothing in this model reads "${unread.name}"`);
    }
  }
}

function outlineOf({ format, units, parameters, definitions, tables, files }: CoreSettings): CoreSettings {
  return { format, units, parameters, definitions, tables, files, time: { step: new Expression("1") } };
}
