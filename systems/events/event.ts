import { TIME_SLACK } from "../../src/core/scheduler.ts";
import { uniformBinding } from "../../src/expr/binding.ts";
import { type Dimension, NUMBER, TIME } from "../../src/expr/dimension.ts";
import type { Tree } from "../../src/expr/tree.ts";
import { type Adjoint, refuse } from "../../src/model/adjoint/adjoint.ts";
import { type Assignment, followAssignments } from "../../src/model/adjoint/assignment.ts";
import type { ConstantOptions, Model } from "../../src/model/model.ts";
import { blame, type Expression, fail } from "../../src/model/settings.ts";
import { compileEffects, type Effect, type Effects } from "./effects.ts";
import type { EventSettings } from "./schema.ts";
import { Waiting } from "./waiting.ts";

/** The places in an event's memory. */
const [HAPPENED, LAST_TIME, TIMES_PASSED, HELD] = [0, 1, 2, 3];

/** Something that happens at set times, or when a condition becomes true. */
export class Event {
  assignments: readonly Assignment[] = [];

  private readonly memory: Float64Array;
  private calendar?: Record<"at" | "every" | "count", () => number>;
  private condition?: () => number;
  private prepare: Effect["prepare"] = () => () => {};
  /** What a firm event is bound to do. It is empty again before time goes on. */
  private readonly promised: (() => void)[] = [];
  /** Present if it has a delay. */
  private waiting?: Waiting;
  /** Its effects, if it is firm and has a delay. */
  private kept?: Effects;
  private switches: (() => number)[] = [];

  constructor(
    private readonly model: Model,
    readonly name: string,
    readonly settings: EventSettings,
  ) {
    refuseMixedWays(settings);
    const memory = model.world.state.keep(
      `events/${name}`,
      Float64Array.of(0, -1, 0, Number(settings.at_start === false)),
    );
    this.memory = memory;

    const count = uniformBinding(name, NUMBER, () => memory[HAPPENED]);
    const time = uniformBinding(`${name}.time`, TIME, () =>
      memory[HAPPENED] > 0 ? memory[LAST_TIME] : Number.NaN,
    );
    for (const binding of [count, time])
      blame(settings, () => model.scope.define(binding.name, "an event", binding), "key");
  }

  build(): void {
    const { model } = this;
    const { at, every, count, when, set, delay, firm } = this.settings;
    const setting = (
      written: Expression | undefined,
      dimension: Dimension,
      must: ConstantOptions["must"],
      otherwise: number,
    ): (() => number) => {
      if (!written) return () => otherwise;
      model.constant(written, dimension, { must, timing: "live" });
      return model.value(written, dimension);
    };

    if (at || every) {
      this.calendar = {
        at: setting(at, TIME, "zero or more", 0),
        every: setting(every, TIME, "positive", 0),
        count: setting(count, NUMBER, "whole", every ? Number.POSITIVE_INFINITY : 1),
      };
    }
    if (when) {
      const tree = model.formula(when, model.scope);
      this.condition = model.compileUniform(when, tree);
      if (!this.calendar) this.switches = switchesIn(tree).map((part) => model.compileUniform(when, part));
    }
    const effects = set && compileEffects(model, this.name, set);
    if (effects) ({ prepare: this.prepare, assignments: this.assignments } = effects);
    if (delay) {
      this.kept = firm ? effects : undefined;
      this.waiting = new Waiting(model, this.name, delay, this.kept);
    }
  }

  /** From now on, it leaves its way back on the tape. Its times must not move with what is varied. */
  follow(adjoint: Adjoint): void {
    const { model, prepare, settings } = this;
    const owner = `the event "${this.name}"`;
    const timing = [settings.at, settings.every].flatMap((written) => written ?? []);
    if (timing.length === 0) refuse(`${owner} waits for a condition, and its time has no derivative`);
    if (adjoint.isActive(...timing.map((written) => model.formula(written, model.scope))))
      refuse(`the time of ${owner} has no derivative: give the dose as a schedule`);

    const note = followAssignments(adjoint, owner, this.assignments);
    this.prepare = () => {
      note();
      const restore = adjoint.tape.remember([this.memory]);
      adjoint.tape.record(() => {
        adjoint.flush();
        restore();
      });
      return prepare();
    };
  }

  /** The next of its set times, or infinity. */
  get nextTime(): number {
    const { calendar, waiting } = this;
    if (waiting) return waiting.nextTime;
    const passed = this.memory[TIMES_PASSED];
    if (!calendar || passed >= calendar.count()) return Number.POSITIVE_INFINITY;
    return calendar.at() + passed * calendar.every();
  }

  /** Whether its condition alone can still make it happen. */
  get isConditional(): boolean {
    return !this.calendar && !this.isSpent;
  }

  /** Whether it would happen as soon as its condition held. */
  get isWaiting(): boolean {
    return this.isConditional && this.memory[HELD] === 0;
  }

  holds(): boolean {
    return !this.condition || Boolean(this.condition());
  }

  /** Returns a test of whether its condition, or a comparison within it, has turned since now. */
  watch(): () => boolean {
    const before = this.switches.map((part) => Boolean(part()));
    return () => this.switches.some((part, k) => Boolean(part()) !== before[k]);
  }

  /** If it has become due, starts its delay or, if it is firm, works out what it will do. */
  notice(): void {
    const { waiting, settings } = this;
    if (waiting) {
      if (settings.lapses && !this.holds()) waiting.callOff();
      if (this.hasBecomeDue()) waiting.add();
    } else if (settings.firm && this.hasBecomeDue()) this.promised.push(this.prepare());
  }

  /** Looks at the present state, and happens if it should. Returns whether there is a need to look again. */
  attend(onHappening: () => void): boolean {
    const { memory, waiting, kept } = this;
    const { time, tickLength } = this.model.world.clock;

    if (this.calendar) {
      if (this.nextTime > time + TIME_SLACK * tickLength) return false;
      memory[TIMES_PASSED]++;
      if (!this.holds()) return true;
    } else if (waiting) {
      if (waiting.nextTime > time + TIME_SLACK * tickLength) return false;
    } else if (this.settings.firm ? this.promised.length === 0 : !this.hasBecomeDue()) return false;

    const values = waiting?.take();
    if (values && kept) kept.store(values);
    else (this.promised.shift() ?? this.prepare())();
    memory[HAPPENED]++;
    memory[LAST_TIME] = time;
    onHappening();
    return true;
  }

  private get isSpent(): boolean {
    return this.memory[HAPPENED] + this.promised.length > 0 && !this.settings.repeat;
  }

  private hasBecomeDue(): boolean {
    if (this.isSpent) return false;
    const held = this.memory[HELD];
    this.memory[HELD] = Number(this.holds());
    const isUnderWay = !this.settings.repeat && this.waiting && this.waiting.nextTime < Infinity;
    return this.memory[HELD] > held && !isUnderWay;
  }
}

/** A condition and the comparisons within it. A brief window such as t > 1 and t < 1.01 shows in those alone. */
function switchesIn(condition: Tree): Tree[] {
  const parts = new Set([condition]);
  for (const part of parts) if (part.kind === "call") for (const arg of part.args) parts.add(arg);
  const isComparison = (part: Tree): boolean => part.kind === "call" && /^[<>]=?$/.test(part.operation.name);
  return [...parts].filter((part) => part === condition || isComparison(part));
}

function refuseMixedWays(settings: EventSettings): void {
  const { at, every, count, when } = settings;
  if (!at && !every && !when) fail(settings, 'say when it happens: give "at", "every" or "when"', "key");
  if (count && !every) fail(count, 'an event that happens several times needs "every"', "key");

  if (settings.lapses !== undefined && !settings.delay)
    fail([settings, "lapses"], 'this is for an event with a "delay"', "key");

  const stray = (["repeat", "at_start", "firm", "delay"] as const).find((key) => settings[key] !== undefined);
  const advice = stray === "repeat" ? '; set times repeat with "every"' : "";
  if (stray && (at || every))
    fail([settings, stray], `this is for an event with "when" alone${advice}`, "key");
}
