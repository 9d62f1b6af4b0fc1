import type { Series } from "../../model/simulation.ts";
import { type Curve, valueAt } from "./curves.ts";

export type Window = readonly [from: number, to: number];

/** Where the expressions of checks are reading: one run, a time in it, and a window of time. */
export class SeriesReader {
  time = 0;
  /** Why the last reading gave no number, if that is known. */
  fault?: string;

  private series: Series = { t: [0] };
  private window: Window = [0, 0];

  /** By default the time is the end of the run, and the window is all of it. */
  open(series: Series, time?: number, window?: Window): void {
    this.series = series;
    this.time = time ?? this.end;
    this.window = window ?? [0, this.end];
  }

  observable(name: string): number {
    if (!this.covers(this.time)) return Number.NaN;
    return valueAt({ times: this.series.t, values: this.series[name] }, Math.min(this.time, this.end));
  }

  at(time: number, value: () => number): number {
    const before = this.time;
    this.time = time;
    const result = value();
    this.time = before;
    return result;
  }

  /** A value at the two ends of the window and at the rows between them. */
  curve(value: () => number): Curve {
    const [from, to] = this.window;
    if (!this.covers(to)) return { times: [from], values: [Number.NaN] };
    const times = from === to ? [from] : [from, ...this.series.t.filter((t) => t > from && t < to), to];
    return { times, values: times.map((time) => this.at(time, value)) };
  }

  private get end(): number {
    return this.series.t[this.series.t.length - 1];
  }

  /** Allows for the rounding of times that were converted from another unit. */
  private covers(time: number): boolean {
    if (time <= this.end * (1 + 1e-12)) return true;
    this.fault = `a run ended at t = ${this.end}, before ${time}`;
    return false;
  }
}
