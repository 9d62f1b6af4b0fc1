import { InputError } from "../core/errors.ts";
import type { Budget } from "../core/ledger.ts";
import { freshSeed } from "../core/random.ts";
import { type Scheduler, TIME_SLACK } from "../core/scheduler.ts";
import type { Snapshot } from "../core/state.ts";
import { TIME } from "../expr/dimension.ts";
import type { Checkpoint } from "./checkpoint.ts";
import type { Frame } from "./frame.ts";
import type { Data } from "./loading/overlay.ts";
import type { Scenario } from "./loading/scenario.ts";
import { Model } from "./model.ts";
import { buildObservables, type Observable } from "./observables.ts";
import { blame } from "./settings.ts";

/** Columns of equal length: `t`, and one for each observable. */
export type Series = { t: number[] } & Record<string, number[]>;

export interface RunResult {
  seed: number;
  /** At the end of the run, in their declared units. */
  parameters: Record<string, number>;
  /** "completed", or the name of whatever ended the run early; "running" before that. */
  outcome: string;
  stateHash: string;
  series: Series;
}

export interface StartOptions {
  /** A fresh one is drawn if none is given. */
  seed?: number;
  /** Go on from here, with its seed. */
  checkpoint?: Checkpoint;
  /** Called at each new row of the series, while the simulation is in the state of that row. */
  onRecord?(simulation: Simulation): void;
}

/** A budget counts as closed if it balances to this share of its turnover. */
const BUDGET_TOLERANCE = 1e-9;

export function isClosed({ imbalance }: Budget): boolean {
  return Math.abs(imbalance) <= BUDGET_TOLERANCE;
}

/**
 * One run of a scenario. Its course depends on the seed and the tick alone. A row or an end that falls between two
 * ticks is reached by a side step from the earlier one, which the run itself never builds on.
 */
export class Simulation {
  readonly model: Model;
  readonly observables: readonly Observable[];
  readonly series: Series = { t: [] };
  readonly end: number;
  /** As in `StartOptions`, for a listener that joins later. */
  onRecord?: (simulation: Simulation) => void;

  private readonly clock: Scheduler;
  private readonly recordInterval: number;
  private readonly stops: [outcome: string, holds: () => number][];
  /** By tick, the parameter changes that come before it. */
  private readonly changes = new Map<number, (() => void)[]>();
  private readonly steering: { at: number; set: Data }[] = [];
  private reachedEnd = false;
  /** The last whole tick, while the world is on a side step. */
  private lastTick?: Snapshot;

  constructor(
    readonly scenario: Scenario,
    { seed = freshSeed(), checkpoint, onRecord }: StartOptions = {},
  ) {
    if (!Number.isSafeInteger(seed) || seed < 0)
      throw new InputError(`a seed is a whole number from 0 up, not ${seed}`);
    const { settings } = scenario;
    try {
      const model = new Model(settings, scenario.systems, checkpoint?.seed ?? seed);
      this.model = model;
      this.clock = model.world.clock;
      this.end = model.constant(settings.time.end, TIME, { must: "zero or more" });
      const { record } = settings.time;
      this.recordInterval = record
        ? model.constant(record, TIME, { must: "positive" })
        : this.clock.tickLength;
      this.observables = buildObservables(model, settings);
      for (const { name } of this.observables) this.series[name] = [];
      this.stops = Object.entries(settings.stop ?? {}).map(([outcome, condition]) => [
        outcome,
        model.value(condition),
      ]);
      this.planChanges();
      model.complete();
      if (checkpoint) this.restore(checkpoint);
      else this.start();
    } catch (error) {
      throw scenario.locate(error);
    }
    this.onRecord = onRecord;
    if (!checkpoint) this.record();
    this.settle();
  }

  get seed(): number {
    return this.model.world.seed;
  }

  get time(): number {
    return tidy(this.clock.time);
  }

  get finished(): boolean {
    return this.reachedEnd || this.model.outcome !== undefined;
  }

  get outcome(): string {
    return this.model.outcome ?? (this.reachedEnd ? "completed" : "running");
  }

  /** Advances by one tick, or to the end if that is nearer, and records the rows on the way. */
  step(): void {
    if (this.finished) return;
    const { clock } = this;
    const [start, next] = [clock.tick * clock.tickLength, (clock.tick + 1) * clock.tickLength];
    for (const change of this.changes.get(clock.tick) ?? []) change();
    for (let row = Math.floor(start / this.recordInterval); ; row++) {
      const time = row * this.recordInterval;
      if (!this.isBefore(time, Math.min(next, this.end))) break;
      if (this.isBefore(start, time)) this.sideStep(time - start);
    }
    if (this.isBefore(this.end, next)) {
      this.sideStep(this.end - start);
      this.reachedEnd = true;
      return;
    }
    this.returnToTick();
    this.lastTick = undefined;
    clock.advanceTick();
    if (this.isRecordTime(next)) this.record();
    this.settle();
  }

  run(): RunResult {
    while (!this.finished) this.step();
    return this.result();
  }

  /** Gives a parameter a new value from now on. The change is kept in `replayable`. */
  setParameter(name: string, value: number | string): void {
    const change = this.model.parameters.prepareChange(name, value);
    if (this.finished) throw new InputError("the run has ended, so its parameters cannot change");
    this.addChange(this.clock.tick, change);
    this.steering.push({ at: this.time, set: { [name]: value } });
    change();
  }

  /** The resolved scenario with the changes made so far. With this run's seed it gives this run. */
  get replayable(): Data {
    const { data } = this.scenario;
    return this.steering.length === 0
      ? data
      : { ...data, changes: [...((data.changes ?? []) as Data[]), ...this.steering] };
  }

  result(): RunResult {
    const parameters = Object.fromEntries(
      this.model.parameters.list().map(({ name, value }) => [name, value]),
    );
    return {
      seed: this.seed,
      parameters,
      outcome: this.outcome,
      stateHash: this.stateHash(),
      series: this.series,
    };
  }

  stateHash(): string {
    return this.model.world.state.hash();
  }

  frame(): Frame {
    const layers = this.model.layers.flatMap((layer) => layer());
    if (!this.model.domain) return { time: this.time, layers };
    const { box, meanings } = this.model.domain;
    const labels = meanings.every(({ isSpace }) => isSpace)
      ? undefined
      : meanings.map(({ name, dimension }) => ({ name, unit: this.model.units.label(dimension) }));
    return { time: this.time, box: { ...box, labels }, layers };
  }

  checkpoint(): Checkpoint {
    const time = tidy(this.clock.tick * this.clock.tickLength);
    // A last row that is there only because the run stopped is no part of a longer run.
    let rows = this.series.t.findLastIndex((t) => t <= time) + 1;
    if (!this.isRecordTime(this.series.t[rows - 1]) && this.series.t[rows - 1] === this.time && this.finished)
      rows--;
    const columns = Object.entries(this.series).map(
      ([name, values]) => [name, Float64Array.from(values.slice(0, rows))] as const,
    );
    return {
      scenario: this.replayable,
      seed: this.seed,
      time,
      outcome: this.lastTick ? undefined : this.model.outcome,
      state: this.lastTick ?? this.model.world.state.snapshot(),
      series: new Map(columns),
    };
  }

  budgets(): Budget[] {
    return this.model.world.ledger.audit();
  }

  /** Every open budget and broken invariant, in words. */
  violations(): string[] {
    const open = this.budgets().filter((budget) => !isClosed(budget));
    const broken = [...this.model.invariants].flatMap(([name, violation]) => {
      const fault = violation();
      return fault === undefined ? [] : [`${name}: ${fault}`];
    });
    return [
      ...open.map(({ name, imbalance }) => `the budget of ${name} is off by ${imbalance} of its turnover`),
      ...broken,
    ];
  }

  private start(): void {
    for (const action of this.model.startActions) action();
    this.model.world.ledger.open();
  }

  private restore({ state, series, outcome, time }: Checkpoint): void {
    if (this.isBefore(this.end, time))
      throw new InputError(`the checkpoint is at t = ${time}, after the end at ${this.end}`);
    this.model.world.state.restore(state);
    this.model.outcome = outcome;
    const times = series.get("t") ?? [];
    for (const name of Object.keys(this.series)) {
      this.series[name] = Array.from(times, (_, row) => series.get(name)?.[row] ?? Number.NaN);
    }
  }

  private planChanges(): void {
    const { model, clock } = this;
    for (const { at, set } of this.scenario.settings.changes ?? []) {
      const tick = Math.ceil(model.constant(at, TIME, { must: "zero or more" }) / clock.tickLength - 1e-6);
      for (const [name, value] of Object.entries(set)) {
        this.addChange(
          tick,
          blame([set, name], () => model.parameters.prepareChange(name, value)),
        );
      }
    }
  }

  private addChange(tick: number, change: () => void): void {
    this.changes.set(tick, [...(this.changes.get(tick) ?? []), change]);
  }

  /** After a whole tick: sees whether the run is over, and if so completes the series. */
  private settle(): void {
    this.model.outcome ??= this.stops.find(([, holds]) => holds())?.[0];
    this.reachedEnd = !this.isBefore(this.clock.time, this.end);
    if (this.finished && this.series.t.at(-1) !== this.time) this.record();
  }

  private sideStep(dt: number): void {
    this.returnToTick();
    this.lastTick ??= this.model.world.state.snapshot();
    this.clock.advancePartway(dt);
    this.record();
  }

  private returnToTick(): void {
    if (!this.lastTick) return;
    this.model.world.state.restore(this.lastTick);
    this.model.outcome = undefined;
  }

  private record(): void {
    const values = this.observables.map((observable) => observable.value());
    this.series.t.push(this.time);
    for (const [k, { name }] of this.observables.entries()) this.series[name].push(values[k]);
    this.onRecord?.(this);
  }

  private isRecordTime(time: number): boolean {
    const nearest = Math.round(time / this.recordInterval) * this.recordInterval;
    return !this.isBefore(time, nearest) && !this.isBefore(nearest, time);
  }

  private isBefore(a: number, b: number): boolean {
    return b - a > TIME_SLACK * Math.min(this.clock.tickLength, this.recordInterval) + 1e-13 * Math.abs(b);
  }
}

/** Three ticks of 0.1 are reported as 0.3. */
function tidy(time: number): number {
  return Number(time.toPrecision(15));
}
