import { RunError } from "../core/errors.ts";
import { TIME } from "../expr/dimension.ts";
import { bindingsOf } from "../expr/tree.ts";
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
  /** The parameters that each stage's `only_if` reads. */
  private readonly deciders = new Map<Stage, string[]>();
  /** What follows a stage that is over, once that has been worked out. */
  private choice?: { after: StageRun; next?: Stage };

  constructor(
    private readonly scenario: Scenario,
    private readonly seed: number,
  ) {
    const { settings, stages } = scenario;
    if (stages[0].name !== "") {
      this.outline = new Model(outlineOf(settings), [], seed);
      this.limit =
        settings.time.end && this.outline.constant(settings.time.end, TIME, { must: "zero or more" });
    } else if (!settings.time.end)
      throw new ScenarioError(
        ["time"],
        'the key "end" is missing: say there, or with --until T, how long the run lasts',
      );
    this.changes = new Changes(settings.changes ?? [], stages, this.outline);
  }

  get current(): StageRun {
    return this.entered[this.entered.length - 1];
  }

  /** Each stage as it has been entered or rehearsed; nothing for one that cannot be built before its turn. */
  get all(): (StageRun | undefined)[] {
    return this.scenario.stages.map((stage, index) => this.runOf(stage) ?? this.rehearsed[index]);
  }

  /** The present stage's among all the stages, from 1. */
  get position(): number {
    return this.scenario.stages.indexOf(this.current.stage) + 1;
  }

  /** Once the present stage is over: the first of the later ones that is not skipped. */
  get next(): Stage | undefined {
    const after = this.entered.at(-1);
    if (!after) return this.scenario.stages[0];
    if (this.position === this.scenario.stages.length) return undefined;
    if (this.choice?.after !== after) {
      const changes = this.changes.copy();
      changes.handOn(after.stage, after.model, after.placing, after.runTimeAt(after.time));
      const later = this.scenario.stages.slice(this.position);
      this.choice = { after, next: later.find((stage) => this.isWanted(stage, this.entered, changes)) };
    }
    return this.choice.next;
  }

  runOf(stage: Stage): StageRun | undefined {
    return this.entered.find((run) => run.stage === stage);
  }

  /** The model in whose units the run's clock and the file's parameters are. */
  get reference(): Model {
    return this.outline ?? this.current.model;
  }

  /** Builds the next stage from the state in which the present one is. */
  enterNext(): StageRun {
    const stage = this.next as Stage;
    const before = this.entered.at(-1);
    const now = before?.runTimeAt(before.time) ?? 0;
    if (before) this.changes.handOn(before.stage, before.model, before.placing, now);
    this.outline?.parameters.assign(this.changes.values);

    const run = this.scenario.within(stage, () => this.build(stage, this.entered, now, this.changes));
    this.rehearsed[this.scenario.stages.indexOf(stage)] = undefined;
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
    for (const stage of this.scenario.stages.slice(this.position)) {
      const before = runs[runs.length - 1];
      const start = before.runTimeAt(before.end);
      changes.handOn(before.stage, before.model, before.placing, start);
      const run = this.scenario.within(stage, () => this.tryBuilding(stage, runs, start, changes));
      if (!run) return;
      this.rehearsed[this.scenario.stages.indexOf(stage)] = run;
      runs.push(run);
    }
    if (this.outline && runs.length === this.scenario.stages.length) this.refuseIdleSettings(runs);
  }

  /** Gives parameters new values from now on. */
  steer(set: Values): void {
    const { current } = this;
    if (!current.isOver) current.steer(set);
    this.outline?.parameters.assign(set);
    this.changes.steer(current.stage, current.time, set);
    this.choice = undefined;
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
    const present = this.position - 1;
    return outline.parameters.list().map((info) => {
      const { name } = info;
      const found = lists.map((list) => list?.find((each) => each.name === name));
      const effects = this.all.map((run, index) => {
        if (!run) return "restart";
        return run.overrides(name) ? "none" : (found[index]?.effect ?? "none");
      });
      const decides = this.scenario.stages.map((stage) => this.deciders.get(stage)?.includes(name));
      const isReadLater = effects.some((effect, k) => k > present && (effect !== "none" || decides[k]));
      const isReadAtAll =
        info.effect !== "none" || decides.some(Boolean) || effects.some((effect) => effect !== "none");

      let effect = effects[present];
      if (effect === "none" && isReadAtAll) effect = isReadLater ? "live" : "restart";
      const value = current.overrides(name) ? undefined : found[present]?.value;
      return { ...info, value: value ?? info.value, effect };
    });
  }

  private inheritance(stage: Stage, earlier: readonly StageRun[], changes: Changes): Inheritance {
    const { stages } = this.scenario;
    const models = new Map(earlier.map((run) => [run.stage.name, run.model]));
    const skipped = stages.slice(0, stages.indexOf(stage)).filter(({ name }) => !models.has(name));
    return {
      name: stage.name,
      own: stage.own,
      earlier: models,
      skipped: skipped.map(({ name }) => name),
      values: changes.values,
    };
  }

  /** A stage's `only_if` is read before the stage exists, so among the names at the top of the file. */
  private isWanted(stage: Stage, earlier: readonly StageRun[], changes: Changes): boolean {
    if (!stage.only_if) return true;
    const inheritance = { ...this.inheritance(stage, earlier, changes), own: {} };
    const top = new Model(outlineOf(this.scenario.settings), [], this.seed, inheritance);
    const tree = top.formula(stage.only_if, top.scope);
    top.requireConstant(stage.only_if, tree);
    this.deciders.set(
      stage,
      [...bindingsOf([tree])].map(({ name }) => name),
    );
    return Boolean(top.compileUniform(stage.only_if, tree)());
  }

  private build(stage: Stage, earlier: readonly StageRun[], start: number, changes: Changes): StageRun {
    const { outline, limit, scenario } = this;
    const inheritance = this.inheritance(stage, earlier, changes);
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
      this.isWanted(stage, earlier, changes);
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
