import { InputError, RunError } from "../core/errors.ts";
import type { Budget } from "../core/ledger.ts";
import { measured, type Profile } from "../core/profile.ts";
import { freshSeed } from "../core/random.ts";
import type { Team } from "../core/threads/team.ts";
import { TIME } from "../expr/dimension.ts";
import type { Checkpoint } from "./checkpoint.ts";
import type { Frame, RunTable } from "./frame.ts";
import { Itinerary } from "./itinerary.ts";
import type { Data } from "./loading/overlay.ts";
import type { Scenario } from "./loading/scenario.ts";
import type { Model } from "./model.ts";
import type { Column } from "./observables.ts";
import { type ParameterInfo, requireSteerable } from "./parameters.ts";
import type { Preparations } from "./preparations.ts";
import { Rewind } from "./rewind.ts";
import { onStageClock, type Series, STAGE, STAGE_TIME } from "./series.ts";
import type { StageRun } from "./stage-run.ts";

export type { Series };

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
  /** Shared among runs, so that a stage that prepares is not run again. */
  preparations?: Preparations;
  /** The threads that share its work. */
  team?: Team;
  /** Keeps what `restart` needs. */
  restartable?: boolean;
  /** For a look at the model, with no run: a start that takes long is left out, and the state then means nothing. */
  outline?: boolean;
  /** Gathers the wall time of each process. */
  profile?: Profile;
  /** Called at each new row of the series, while the simulation is in the state of that row. */
  onRecord?(simulation: Simulation): void;
}

/** A budget counts as closed if it balances to this share of its turnover. */
const BUDGET_TOLERANCE = 1e-9;

export function isClosed({ imbalance }: Budget): boolean {
  return Math.abs(imbalance) <= BUDGET_TOLERANCE;
}

/** One run of a scenario, through all its stages. */
export class Simulation {
  seed: number;
  readonly itinerary: Itinerary;
  /** Those of the series: `t`, the stage if several are recorded, and the observables. */
  readonly columns: readonly Column[];
  readonly observables: readonly Column[];
  series: Series = { t: [] };
  /** As in `StartOptions`, for a listener that joins later. */
  onRecord?: (simulation: Simulation) => void;

  readonly profile?: Profile;

  private readonly preparations?: Preparations;
  private readonly rewind?: Rewind;
  private readonly team?: Team;

  constructor(
    readonly scenario: Scenario,
    {
      seed = freshSeed(),
      checkpoint,
      preparations,
      restartable,
      outline,
      profile,
      team,
      onRecord,
    }: StartOptions = {},
  ) {
    if (!Number.isSafeInteger(seed) || seed < 0)
      throw new InputError(`a seed is a whole number from 0 up, not ${seed}`);
    this.seed = checkpoint?.seed ?? seed;
    this.preparations = preparations;
    this.profile = profile;
    this.team = team;

    try {
      this.itinerary = new Itinerary(scenario, this.seed);
      this.build();
      if (restartable) this.rewind = Rewind.of(this.stage);
      const staysUnstarted = outline && this.model.hasLongStart && scenario.stages.length === 1;
      if (checkpoint) this.restoreStages(checkpoint);
      else if (!staysUnstarted) this.begin();
      this.rehearse();
      this.observables = this.itinerary.columns();
    } catch (error) {
      throw scenario.locate(error);
    }

    const time = { name: "t", unit: this.itinerary.reference.units.label(TIME) };
    const isStaged = scenario.stages.filter(({ prepare }) => !prepare).length > 1;
    const stageColumns = isStaged ? [STAGE, STAGE_TIME].map((name) => ({ name, unit: "" })) : [];
    this.columns = [time, ...stageColumns, ...this.observables];

    const times = checkpoint?.series.get("t") ?? [];
    for (const { name } of this.columns)
      this.series[name] = Array.from(times, (_, row) => checkpoint?.series.get(name)?.[row] ?? Number.NaN);
    this.onRecord = onRecord;
    this.follow();
  }

  /** The stage that the run is in. */
  get stage(): StageRun {
    return this.itinerary.current;
  }

  /** That of the present stage. */
  get model(): Model {
    return this.stage.model;
  }

  get time(): number {
    return this.stage.runTimeAt(this.stage.time);
  }

  /** When the run ends if nothing ends it sooner, as far as is known by now. */
  get end(): number {
    const last = this.itinerary.all.findLast((run) => run !== undefined) as StageRun;
    return this.itinerary.limit ?? last.runTimeAt(last.end);
  }

  /** From 0 to 1, with equal shares for the stages. */
  get progress(): number {
    const { stage, itinerary, scenario } = this;
    const share = stage.end > 0 ? stage.time / stage.end : 1;
    return (itinerary.position - 1 + share) / scenario.stages.length;
  }

  get finished(): boolean {
    const { stage } = this;
    if (!stage.isOver) return false;
    const isTimeUp = !stage.stage.prepare && this.time >= (this.itinerary.limit ?? Number.NaN) * (1 - 1e-14);
    return stage.outcome !== undefined || isTimeUp || !this.inMidRun(() => this.itinerary.next);
  }

  get outcome(): string {
    return this.stage.outcome ?? (this.finished ? "completed" : "running");
  }

  /** What the scenario's `require` and `warn`, and the systems, have found to beware of so far. */
  get warnings(): string[] {
    return [...new Set(this.itinerary.all.flatMap((run) => run?.warnings ?? []))];
  }

  /** Advances by one tick, or to the end of the stage if that is nearer. From there, it goes on to the start of the next. */
  step(): void {
    if (this.finished) return;
    this.model.world.heap.team = this.team;
    if (this.team) this.team.isUnderWay = true;
    try {
      if (this.stage.isOver) this.handOver();
      else this.stage.step();
      if (this.team && this.finished) this.team.dismiss();
    } catch (error) {
      this.team?.dismiss();
      const { name } = this.stage.stage;
      if (error instanceof RunError && name !== "")
        error.message = `in the stage "${name}", ${error.message}`;
      throw error;
    }
  }

  run(): RunResult {
    while (!this.finished) this.step();
    return this.result();
  }

  /** Whether another seed may give another run. */
  get usesSeed(): boolean {
    return this.itinerary.all.some((run) => run?.model.world.usesSeed ?? true);
  }

  get isRestartable(): boolean {
    return this.rewind !== undefined;
  }

  /**
   * Becomes the run that a new simulation with these values and this seed would make, without compiling anything.
   * `scenario` keeps the first values. If this returns false, the simulation is of no further use: build a new one.
   */
  restart(values: Readonly<Record<string, number>>, seed: number): boolean {
    if (!this.rewind?.apply(values, seed)) return false;
    this.seed = seed;
    this.series = { t: [] };
    for (const { name } of this.columns) this.series[name] = [];
    this.stage.onRecord = undefined;
    try {
      this.stage.startAgain(values);
    } catch (error) {
      throw this.scenario.locate(error);
    }
    this.follow();
    return true;
  }

  parameters(): ParameterInfo[] {
    return this.itinerary.parameters();
  }

  /** Gives a parameter a new value from now on. The change is kept in `replayable`. */
  setParameter(name: string, value: number | string): void {
    requireSteerable(name, this.parameters());
    if (this.finished) throw new InputError("the run has ended, so its parameters cannot change");
    this.itinerary.steer({ [name]: value });
  }

  /** The resolved scenario with the changes made so far. With this run's seed it gives this run. */
  get replayable(): Data {
    const { data } = this.scenario;
    const { steering } = this.itinerary.changes;
    return steering.length === 0
      ? data
      : { ...data, changes: [...((data.changes ?? []) as Data[]), ...steering] };
  }

  result(): RunResult {
    return {
      seed: this.seed,
      parameters: Object.fromEntries(this.parameters().map(({ name, value }) => [name, value])),
      outcome: this.outcome,
      stateHash: this.stateHash(),
      series: this.series,
    };
  }

  stateHash(): string {
    return this.model.world.state.hash();
  }

  frame(): Frame {
    return this.stage.frame();
  }

  checkpoint(): Checkpoint {
    const { stage, series } = this;
    const { time, rows, state, outcome } = stage.save();
    const kept = series.t.length - stage.times.length + rows;
    const columns = Object.entries(series).map(
      ([name, values]) => [name, Float64Array.from(values.slice(0, kept))] as const,
    );
    return {
      scenario: this.replayable,
      seed: this.seed,
      time: stage.runTimeAt(time),
      ...(stage.stage.name !== "" && { stage: { name: stage.stage.name, time } }),
      outcome,
      earlier: this.itinerary.entered.slice(0, -1).map(({ model }) => model.world.state.snapshot()),
      state,
      series: new Map(columns),
    };
  }

  budgets(): Budget[] {
    return this.fromEachStage(({ world }) => world.ledger.audit());
  }

  /** Each with what is wrong, if anything. */
  invariants(): { name: string; fault?: string }[] {
    return this.fromEachStage(({ invariants }) =>
      [...invariants].map(([name, violation]) => ({ name, fault: violation() })),
    );
  }

  tables(): RunTable[] {
    return this.fromEachStage(({ tables }) => tables, "-");
  }

  /** Every open budget and broken invariant, in words. */
  violations(): string[] {
    const open = this.budgets().filter((budget) => !isClosed(budget));
    const broken = this.invariants().filter(({ fault }) => fault !== undefined);
    return [
      ...open.map(({ name, imbalance }) => `the budget of ${name} is off by ${imbalance} of its turnover`),
      ...broken.map(({ name, fault }) => `${name}: ${fault}`),
    ];
  }

  /** With the stage's name before each item's own. */
  private fromEachStage<T extends { name: string }>(items: (model: Model) => T[], joint = ": "): T[] {
    return this.itinerary.entered.flatMap(({ stage, model }) =>
      items(model).map((item) =>
        stage.name === "" ? item : { ...item, name: `${stage.name}${joint}${item.name}` },
      ),
    );
  }

  /** Enters the next stage. */
  private build(): void {
    const { profile, itinerary } = this;
    const name = itinerary.next?.name ?? "";
    if (profile) profile.prefix = name && `${name}: `;
    measured(profile, "building the model", () => itinerary.enterNext());
    this.model.world.clock.profile = profile;
  }

  private rehearse(): void {
    measured(this.profile, "building the model", () => this.itinerary.rehearse());
  }

  private begin(): void {
    const { stage } = this;
    stage.model.world.heap.team = this.team;
    if (stage.stage.prepare && this.preparations?.recall(this.itinerary.entered)) return;
    measured(this.profile, "starting state", () => this.scenario.within(stage.stage, () => stage.start()));
  }

  private handOver(): void {
    if (this.stage.stage.prepare) this.preparations?.keep(this.itinerary.entered);
    this.inMidRun(() => {
      this.build();
      this.begin();
      this.rehearse();
    });
    this.follow();
  }

  /** By now there are results to keep, so a fault makes a failed run and is no longer bad input. */
  private inMidRun<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw error instanceof InputError
        ? new RunError((this.scenario.locate(error) as Error).message)
        : error;
    }
  }

  private restoreStages({ earlier, state, series, outcome, time }: Checkpoint): void {
    const { itinerary, scenario } = this;
    if (earlier.length >= scenario.stages.length)
      throw new InputError("the checkpoint does not fit this model: it has more stages");
    if (time > (itinerary.limit ?? time) * (1 + 1e-14))
      throw new InputError(`the checkpoint is at t = ${time}, after the end at ${itinerary.limit}`);

    const rows = Object.fromEntries([...series].map(([name, values]) => [name, [...values]])) as Series;
    const timesOfPresent = (): number[] =>
      this.stage.stage.prepare ? [] : onStageClock(rows, itinerary.position).t;
    for (const ended of earlier) {
      this.stage.restore(ended, timesOfPresent());
      this.build();
    }
    this.stage.restore(state, timesOfPresent(), outcome);
  }

  /** Takes the present stage's rows into the series: one that it may have made already, and all that are to come. */
  private follow(): void {
    const { stage, series, itinerary } = this;
    const byName = new Map(stage.observables.map(({ name, value }) => [name, value]));
    const { position } = itinerary;
    byName.set("t", () => this.time);
    if (this.columns.length > this.observables.length + 1)
      byName.set(STAGE, () => position).set(STAGE_TIME, () => stage.time);

    const readers = this.columns.map(({ name }) => byName.get(name));
    const columns = this.columns.map(({ name }) => series[name]);
    const row = new Float64Array(columns.length);
    const observe = (): void => {
      for (let k = 0; k < row.length; k++) row[k] = readers[k]?.() ?? Number.NaN;
      for (let k = 0; k < row.length; k++) columns[k].push(row[k]);
    };
    const report = (): void => this.onRecord?.(this);
    stage.onRecord = () => {
      measured(this.profile, "observables", observe);
      measured(this.profile, "output", report);
    };
    const rows = itinerary.entered.reduce((sum, { times }) => sum + times.length, 0);
    if (rows > series.t.length) stage.onRecord();
  }
}
