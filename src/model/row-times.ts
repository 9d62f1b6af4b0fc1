import { TIME_SLACK } from "../core/scheduler.ts";
import { TIME } from "../expr/dimension.ts";
import type { StageClock } from "./changes.ts";
import type { CoreSettings } from "./loading/schema.ts";
import type { Model } from "./model.ts";

/** When a stage records its rows, on its own clock: at even intervals, at listed times, or both. */
export class RowTimes {
  private readonly interval?: number;
  private readonly listed: readonly number[];
  private readonly slack: number;

  constructor(model: Model, { record, record_at }: CoreSettings["time"], { start, pace }: StageClock) {
    const { tickLength } = model.world.clock;
    if (record) this.interval = model.constant(record, TIME, { must: "positive" });
    else if (!record_at) this.interval = tickLength;
    this.listed = (record_at ?? []).map((time) => (time - start) * pace).sort((a, b) => a - b);
    this.slack = TIME_SLACK * Math.min(tickLength, this.interval ?? tickLength);
  }

  /** The first that is later than a time, or infinity. */
  after(time: number): number {
    const { interval } = this;
    const listed = this.firstListed((own) => this.isBefore(time, own));
    if (interval === undefined) return listed;
    let row = Math.floor(time / interval);
    while (!this.isBefore(time, row * interval)) row++;
    return Math.min(listed, row * interval);
  }

  has(time: number): boolean {
    const { interval } = this;
    const isNow = (own: number): boolean => !this.isBefore(time, own) && !this.isBefore(own, time);
    if (interval !== undefined && isNow(Math.round(time / interval) * interval)) return true;
    const listed = this.firstListed((own) => !this.isBefore(own, time));
    return Number.isFinite(listed) && isNow(listed);
  }

  /** Times that differ only by rounding count as equal. */
  isBefore(a: number, b: number): boolean {
    return b - a > this.slack + 1e-13 * Math.abs(b);
  }

  private firstListed(isLateEnough: (time: number) => boolean): number {
    let [low, high] = [0, this.listed.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (isLateEnough(this.listed[middle])) high = middle;
      else low = middle + 1;
    }
    return this.listed[low] ?? Number.POSITIVE_INFINITY;
  }
}
