import { RunError } from "../../src/core/errors.ts";
import { type Interruptions, TIME_SLACK } from "../../src/core/scheduler.ts";
import { Table } from "../../src/core/table.ts";
import type { Model } from "../../src/model/model.ts";
import { placeText } from "../../src/model/settings.ts";
import type { Event } from "./event.ts";

/** More events than this in one tick are caught in a loop. */
const MOST_IN_A_TICK = 10_000;

type Advance = (start: number, span: number) => void;

/** Makes a model's events happen, and keeps a record of them. */
export class Agenda implements Interruptions {
  private readonly log: Table;
  private inThisTick = 0;

  constructor(
    private readonly model: Model,
    private readonly events: readonly Event[],
  ) {
    this.log = new Table(model.world.state, "events", 2);
  }

  attend(): void {
    this.inThisTick = 0;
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

  /** Advances to `to`, or to just after a waiting condition comes true, which is found by halving. Returns the time reached. */
  private advanceUntilCondition(from: number, to: number, advance: Advance): number {
    const { model } = this;
    const { state, clock } = model.world;
    const { outcome } = model;
    const waiting = this.events.filter((event) => event.isWaiting);
    const before = waiting.length > 0 ? state.snapshot() : undefined;
    const anyHolds = (): boolean => waiting.some((event) => event.holds());
    advance(from, to - from);
    if (!before || !anyHolds()) return to;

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
      if (anyHolds()) late = middle;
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
      for (const [index, event] of this.events.entries()) {
        if (!event.attend(() => this.log.append([clock.time, index]))) continue;
        isSettled = false;
        if (++this.inThisTick > MOST_IN_A_TICK) {
          const reason = `there were over ${MOST_IN_A_TICK} events in the tick at t = ${clock.time}`;
          throw new RunError(`${placeText(event.settings)}: ${reason}`);
        }
      }
    }
  }
}
