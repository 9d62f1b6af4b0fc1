import { InputError } from "../core/errors.ts";
import type { Scheduler } from "../core/scheduler.ts";
import type { Snapshot } from "../core/state.ts";
import { LENGTH, TIME } from "../expr/dimension.ts";
import { bindingsOf } from "../expr/tree.ts";
import { watchAlarms } from "./alarms.ts";
import type { Changes, StageClock, TimedChange, Values } from "./changes.ts";
import type { Frame, StageMoment } from "./frame.ts";
import type { Stage } from "./loading/stages.ts";
import type { OwnLook } from "./look.ts";
import { checkLookNames, readLook } from "./look-settings.ts";
import type { Model } from "./model.ts";
import { buildObservables, type Observable } from "./observables.ts";
import { RowTimes } from "./row-times.ts";
import { blame, type Expression } from "./settings.ts";

/** Where a stage stands in its run. */
export interface Placing extends StageClock {
  /** The run's time at which the run ends, if the scenario says. */
  limit?: number;
  isLast: boolean;
}

type Outcomes = [outcome: string, holds: () => number][];

/**
 * One model, stepped on its own clock. Its course depends on the seed and the tick alone. A row or an end that falls
 * between two ticks is reached by a side step from the earlier one, which the stage itself never builds on.
 */
export class StageRun {
  readonly observables: readonly Observable[];
  /** How long the stage lasts by its own settings, if they say. */
  readonly span?: number;
  /** When it ends at the latest, which the end of the run may decide. */
  readonly end: number;
  /** The times of its rows. */
  readonly times: number[] = [];
  /** The parameters on which its course depends. */
  readonly reads: Set<string>;
  /** Called at each new row, while the model is in the state of that row. */
  onRecord?: () => void;

  private readonly clock: Scheduler;
  private readonly look?: OwnLook;
  private readonly rows: RowTimes;
  private readonly stops: Outcomes;
  private readonly verdicts: Outcomes;
  private readonly raiseAlarms: () => void;
  /** What the requirements have warned of, at the start and at any change. */
  private unmet: Set<string>;
  private readonly until?: () => number;
  /** By tick, the parameter changes that come before it. */
  private readonly changes = new Map<number, (() => void)[]>();
  /** Those of the changes that the scenario lists, in order. */
  private readonly planned: (() => void)[];
  private hasEnded = false;
  private verdict?: string;
  /** The last whole tick, while the world is on a side step. */
  private lastTick?: Snapshot;

  constructor(
    readonly stage: Stage,
    readonly model: Model,
    readonly placing: Placing,
    changes: Changes,
  ) {
    const { settings } = stage;
    const { end } = settings.time;
    this.clock = model.world.clock;
    this.span = end && model.constant(end, TIME, { must: "zero or more" });
    this.end = endOf(this.span, stage.prepare ? { ...placing, limit: undefined } : placing);
    this.rows = new RowTimes(model, stage.prepare ? {} : settings.time, placing);

    const read = model.parameters.list().filter(({ effect }) => effect !== "none");
    this.reads = new Set(read.map(({ name }) => name));
    this.observables = buildObservables(model, settings);
    this.stops = this.readOutcomes(settings.stop);
    this.verdicts = this.readOutcomes(stage.stop_after);
    const alarms = settings.warn?.map(({ when, say }) => ({ say, holds: this.readCondition(when) })) ?? [];
    this.raiseAlarms = watchAlarms(model, alarms, () => this.runTimeAt(this.time));
    this.until = stage.until && this.readCondition(stage.until);

    this.look = settings.look && readLook(model, settings.look);
    this.unmet = new Set(model.requirements.review());
    this.planned = this.planChanges(changes.within(stage, model, placing));
    model.complete();
  }

  get time(): number {
    return tidy(this.clock.time);
  }

  /** The run's clock stands at 0 while a stage prepares. */
  runTimeAt(time: number): number {
    const { start, pace } = this.placing;
    return this.stage.prepare ? 0 : tidy(start + time / pace);
  }

  get isOver(): boolean {
    return this.hasEnded || this.outcome !== undefined;
  }

  /** Set if the stage has ended the whole run. */
  get outcome(): string | undefined {
    return this.model.outcome ?? this.verdict;
  }

  get warnings(): string[] {
    return [...this.unmet, ...this.model.warnings.flatMap((warning) => warning() ?? [])];
  }

  get hasChanges(): boolean {
    return this.changes.size > 0;
  }

  /** Whether the stage holds a parameter at a value of its own. */
  overrides(name: string): boolean {
    return this.stage.name !== "" && Object.hasOwn(this.stage.own.parameters ?? {}, name);
  }

  /** Makes the starting state. */
  start(): void {
    for (const action of this.model.startActions) action();
    this.model.world.ledger.open();
    const { look } = this.stage.settings;
    if (look) checkLookNames(this.model, look, this.frame().layers);
    this.settle(true);
  }

  /** Forgets the run so far, once the world is back in the state in which it was built, and starts with other values. */
  startAgain(values: Values): void {
    const { model } = this;
    model.parameters.assign(values);
    this.unmet = new Set(model.requirements.review());
    this.review(this.planned);
    this.forget();
    this.start();
  }

  /** Takes up a saved state and the rows up to it. */
  restore(state: Snapshot, times: readonly number[], outcome?: string): void {
    this.model.world.state.restore(state);
    this.model.outcome = outcome;
    for (const time of times) this.times.push(time);
    if (this.isBefore(this.end, this.clock.time) && this.stage.name === "")
      throw new InputError(`the checkpoint is at t = ${this.time}, after the end at ${this.end}`);
    this.settle(false);
  }

  /** Goes back to a state that it had before it was over, and forgets its rows. */
  rewind(state: Snapshot): void {
    this.model.world.state.restore(state);
    this.forget();
  }

  /** Advances by one tick, or to the end if that is nearer, and records the rows on the way unless told not to. */
  step(takesSideSteps: boolean = true): void {
    const { clock } = this;
    const [start, next] = [clock.tick * clock.tickLength, (clock.tick + 1) * clock.tickLength];
    for (const change of this.changes.get(clock.tick) ?? []) change();

    const limit = takesSideSteps ? Math.min(next, this.end) : start;
    for (let time = this.rows.after(start); this.isBefore(time, limit); time = this.rows.after(time)) {
      this.sideStep(time - start);
      if (clock.haltedAt !== undefined) break;
      this.record();
    }

    if (this.isBefore(this.end, next)) {
      this.sideStep(this.end - start);
      this.finish(true);
      this.record();
      return;
    }

    this.returnToTick();
    this.lastTick = undefined;
    clock.advanceTick();
    this.settle(this.rows.has(clock.time));
  }

  /** Gives parameters new values from now on, unless the scenario's requirements refuse them. */
  steer(set: Values): void {
    const change = this.prepareChange(set);
    this.review([change]);
    this.addChange(this.clock.tick, change);
    change();
  }

  /** The last whole tick, and the number of rows that a longer run would have by then. */
  save(): { time: number; state: Snapshot; rows: number; outcome?: string } {
    const { times } = this;
    const time = this.lastTick ? tidy(this.clock.tick * this.clock.tickLength) : this.time;
    // A last row that is there only because the stage stopped is no part of a longer run.
    let rows = times.findLastIndex((t) => t <= time) + 1;
    if (this.isOver && times[rows - 1] === this.time && !this.rows.has(this.time)) rows--;
    return {
      time,
      rows,
      outcome: this.lastTick ? undefined : this.model.outcome,
      state: this.lastTick ?? this.model.world.state.snapshot(),
    };
  }

  frame(): Frame {
    const { model, stage, end } = this;
    const units = { length: model.units.label(LENGTH), time: model.units.label(TIME) };
    const moment: StageMoment = { name: stage.name, time: this.time, end, units };
    const layers = model.layers.flatMap((layer) => layer());
    const frame = {
      time: this.runTimeAt(this.time),
      layers: model.domain?.edge?.drawn(layers) ?? layers,
      ...(stage.name !== "" && { stage: moment }),
      ...(this.look && { look: this.look }),
    };
    if (!model.domain) return model.diagram ? { ...frame, box: model.diagram } : frame;

    const { box, meanings, ends } = model.domain;
    const labels = meanings.every(({ isSpace }) => isSpace)
      ? undefined
      : meanings.map(({ name, dimension }) => ({ name, unit: model.units.label(dimension) }));
    return { ...frame, box: { ...box, labels, ...(ends && { isMoving: true }) } };
  }

  private forget(): void {
    this.times.length = 0;
    this.hasEnded = false;
    this.verdict = this.lastTick = this.clock.haltedAt = this.model.outcome = undefined;
  }

  private readOutcomes(conditions: Readonly<Record<string, Expression>> = {}): Outcomes {
    return Object.entries(conditions).map(([outcome, condition]) => [outcome, this.readCondition(condition)]);
  }

  private readCondition(written: Expression): () => number {
    const tree = this.model.formula(written, this.model.scope);
    for (const { name } of bindingsOf([tree])) this.reads.add(name);
    return this.model.compileUniform(written, tree);
  }

  private planChanges(timed: readonly TimedChange[]): (() => void)[] {
    // Among stages, what falls after this one's end is left to the next.
    const own = timed.filter(({ time }) => this.stage.name === "" || this.isBefore(time, this.end));
    const changes = own.map(({ time, set }) => {
      const change = this.prepareChange(set);
      this.addChange(Math.ceil(time / this.clock.tickLength - 1e-6), change);
      return change;
    });
    this.review(changes);
    return changes;
  }

  private prepareChange(set: Values): () => void {
    const { parameters } = this.model;
    const parts = Object.entries(set)
      .filter(([name]) => !this.overrides(name))
      .map(([name, value]) =>
        blame([set, name], () => parameters.prepareChange(name, value, this.stage.name !== "")),
      );
    return () => {
      for (const part of parts) part();
    };
  }

  /** Tries changes one after another against the requirements, and leaves the parameters as they were. */
  private review(changes: readonly (() => void)[]): void {
    const { parameters, requirements } = this.model;
    const before = parameters.values.slice();
    try {
      for (const change of changes) {
        change();
        for (const warning of requirements.review()) this.unmet.add(warning);
      }
    } finally {
      parameters.values.set(before);
    }
  }

  private addChange(tick: number, change: () => void): void {
    this.changes.set(tick, [...(this.changes.get(tick) ?? []), change]);
  }

  /** After a whole tick: sees whether the stage is over, and records a row if it is or if one is due. */
  private settle(isRowDue: boolean): void {
    this.raiseAlarms();
    this.model.outcome ??= firstThatHolds(this.stops);
    if (this.until?.()) this.finish(false);
    else if (!this.isBefore(this.clock.time, this.end)) this.finish(true);
    if (isRowDue || (this.isOver && this.times.at(-1) !== this.time)) this.record();
  }

  private finish(isTimeUp: boolean): void {
    this.hasEnded = true;
    const isCutShort = isTimeUp && !this.placing.isLast && this.isBefore(this.end, this.span ?? 0);
    if (!isCutShort) this.verdict = firstThatHolds(this.verdicts);
  }

  private sideStep(dt: number): void {
    this.returnToTick();
    this.lastTick ??= this.model.world.state.snapshot();
    this.clock.advancePartway(dt);
  }

  private returnToTick(): void {
    if (!this.lastTick) return;
    this.model.world.state.restore(this.lastTick);
    this.model.outcome = undefined;
  }

  private record(): void {
    if (this.stage.prepare) return;
    this.times.push(this.time);
    this.onRecord?.();
  }

  private isBefore(a: number, b: number): boolean {
    return this.rows.isBefore(a, b);
  }
}

/** The end of the run cuts any stage short, and draws out the last. */
function endOf(span: number | undefined, { start, pace, limit, isLast }: Placing): number {
  if (limit === undefined) return span as number;
  const left = Math.max(0, tidy((limit - start) * pace));
  return isLast ? left : Math.min(left, span as number);
}

function firstThatHolds(outcomes: Outcomes): string | undefined {
  return outcomes.find(([, holds]) => holds())?.[0];
}

/** Three ticks of 0.1 are reported as 0.3. */
function tidy(time: number): number {
  // Within a few bits of a number of nine decimals, that is the answer, and the slow way through text is spared.
  const near = Math.round(time * 1e9) / 1e9;
  const isNear = Math.abs(near) < 1e6 && Math.abs(time - near) <= 3e-16 * Math.abs(near);
  return isNear ? near : Number(time.toPrecision(15));
}
