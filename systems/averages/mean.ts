import { TIME_SLACK } from "../../src/core/scheduler.ts";
import type { StateRegistry } from "../../src/core/state.ts";

/** The part of time that is averaged over: from `from` to `to`, afresh in each `period`. */
export interface Window {
  readonly from: number;
  readonly to: number;
  readonly period: number;
}

/**
 * The time mean of an array of values, by the trapezium rule. It is the mean over the last whole period; until there
 * is one, the mean so far; and before the window opens, the present value.
 */
export class TimeMean {
  readonly values: Float64Array;
  private readonly sum: Float64Array;
  private readonly last: Float64Array;
  private readonly next: Float64Array;
  /** The time of the last sample (-1 before the first), and the number of whole periods. */
  private readonly clock: Float64Array;

  constructor(
    state: StateRegistry,
    name: string,
    length: number,
    private readonly window: Window,
    private readonly evaluate: (out: Float64Array) => void,
  ) {
    this.values = state.keep(`${name}/mean`, new Float64Array(length));
    this.sum = state.keep(`${name}/sum`, new Float64Array(length));
    this.last = state.keep(`${name}/last`, new Float64Array(length));
    this.clock = state.keep(`${name}/clock`, Float64Array.of(-1, 0));
    this.next = new Float64Array(length);
  }

  get hasStarted(): boolean {
    return this.clock[0] >= 0;
  }

  /** Forgets the past, and takes a first sample. */
  start(): void {
    this.clock.fill(0);
    this.sum.fill(0);
    this.evaluate(this.last);
    this.values.set(this.last);
  }

  /** Takes a sample at a later time. If the values have `jumped` since the last one, that is not used. */
  sample(t: number, jumped: boolean = false): void {
    const { values, sum, last, next, clock } = this;
    const { from, to, period } = this.window;
    const before = clock[0];
    if (before >= to) return;
    this.evaluate(next);
    if (jumped) last.set(next);

    const end = Math.min(t, to);
    let reached = Math.max(before, from);
    while (reached < end) {
      const periodEnd = from + (clock[1] + 1) * period;
      const isWhole = periodEnd <= end + TIME_SLACK * (t - before);
      const stop = Math.min(end, periodEnd);
      const share = ((reached + stop) / 2 - before) / (t - before);
      for (let k = 0; k < sum.length; k++)
        sum[k] += (stop - reached) * (last[k] + share * (next[k] - last[k]));
      reached = stop;
      if (!isWhole) break;

      for (let k = 0; k < sum.length; k++) values[k] = sum[k] / period;
      sum.fill(0);
      clock[1]++;
    }

    if (end <= from) values.set(next);
    else if (clock[1] === 0) for (let k = 0; k < sum.length; k++) values[k] = sum[k] / (end - from);
    last.set(next);
    clock[0] = t;
  }
}
