import { RunError } from "../../src/core/errors.ts";
import { type Interruptions, TIME_SLACK } from "../../src/core/scheduler.ts";
import { Table } from "../../src/core/table.ts";
import type { Model } from "../../src/model/model.ts";
import { placeText } from "../../src/model/settings.ts";
import type { Event } from "./event.ts";

/** More events than this in one tick are caught in a loop. */
const MOST_IN_A_TICK = 10_000;

/** A comparison that turns more often than this with no event is chattering, and is no longer followed. */
const MOST_IDLE_CUTS = 50;

type Advance = (start: number, span: number) => void;

/** Makes a model's events happen, and keeps a record of them. */
export class Agenda implements Interruptions {
  private readonly log: Table;
  private inThisTick = 0;
  private idleCuts = 0;

  constructor(
    private readonly model: Model,
    private readonly events: readonly Event[],
  ) {
    this.log = new Table(model.world.state, "events", 2);
  }

  attend(): void {
    this.inThisTick = this.idleCuts = 0;
    this.settle();
  }

  cut(start: number, span: number, advance: Advance): void {
    const end = start + span;
    const { clock } = this.model.world;
    const slack = TIME_SLACK * clock.tickLength;
    this.attend();

    for (let from = start; from < end && clock.haltedAt === undefined; ) {
      const due = Math.min(...this.events.map((event) => event.nextTime));
      from = this.advanceUntilCondition(from, due < end - slack ? due : end, advance);
      this.settle();
    }
  }

  *rows(): Iterable<(number | string)[]> {
    for (let row = 0; row < this.log.rows; row++) {
      const [time, index] = this.log.row(row);
      yield [time, this.events[index].name];
    }
  }

  /** Advances to `to`, or to just after a condition or a part of one turns, which is found by halving. Returns the time reached. */
  private advanceUntilCondition(from: number, to: number, advance: Advance): number {
    const { model } = this;
    const { state, clock } = model.world;
    const { outcome } = model;
    const tests =
      this.idleCuts++ < MOST_IDLE_CUTS
        ? this.events.filter((event) => event.isConditional).map((event) => event.watch())
        : this.events.filter((event) => event.isWaiting).map((event) => () => event.holds());
    const before = tests.length > 0 ? state.snapshot() : undefined;
    const hasTurned = (): boolean => tests.some((test) => test());
    advance(from, to - from);
    if (!before || !hasTurned()) return to;

    const tryUntil = (time: number): void => {
      state.restore(before);
      // A longer trial may have ended the run, which the event can yet prevent.
      model.outcome = outcome;
      clock.haltedAt = undefined;
      advance(from, time - from);
    };
    const resolution = Math.max(TIME_SLACK * clock.tickLength, 4 * Number.EPSILON * to);
    let [early, late] = [from, to];
    while (late - early > resolution) {
      const middle = (early + late) / 2;
      tryUntil(middle);
      if (hasTurned()) late = middle;
      else early = middle;
    }
    tryUntil(late);
    return late;
  }

  /** Goes through the events in their order until none is due, since one may set off another. */
  private settle(): void {
    const { clock } = this.model.world;
    for (let isSettled = false; !isSettled; ) {
      isSettled = true;
      this.notice();
      for (const [index, event] of this.events.entries()) {
        if (!event.attend(() => this.log.append([clock.time, index]))) continue;
        this.notice();
        isSettled = false;
        this.idleCuts = 0;
        if (++this.inThisTick > MOST_IN_A_TICK) {
          const reason = `there were over ${MOST_IN_A_TICK} events in the tick at t = ${clock.time}`;
          throw new RunError(`${placeText(event.settings)}: ${reason}`);
        }
      }
    }
  }

  private notice(): void {
    for (const event of this.events) event.notice();
  }
}
