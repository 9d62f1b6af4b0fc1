import type { Column } from "../../model/observables.ts";
import { clocksOf, hasStages, lastValue, type Series, STAGE, STAGE_TIME } from "../../model/series.ts";

const MOST_ROWS = 500;

/**
 * Lays the series of runs side by side: for each observable, its values at common times and then its last one. A run
 * is read on each stage's own clock, along straight lines between its rows, and keeps its last value once it has ended.
 */
export class Outputs {
  readonly size: number;
  private readonly times: Series;
  /** The last row of a run that went on for longer than `times` do. */
  private latest?: Series;

  /** The common times are those of the longest of some runs. */
  constructor(
    private readonly observables: readonly Column[],
    examples: readonly Series[],
  ) {
    const longest = examples.reduce((a, b) => (b.t.length > a.t.length ? b : a), { t: [] });
    const stride = Math.ceil((longest.t.length - 1) / MOST_ROWS) || 1;
    const isLast = (row: number): boolean =>
      longest[STAGE]?.[row] !== longest[STAGE]?.[row + 1] || row === longest.t.length - 1;
    this.times = clockRows(longest, (row) => row % stride === 0 || isLast(row));
    this.size = observables.length * (this.times.t.length + 1);
  }

  /** The times of the rows of `outputsOf`. */
  get rows(): Series {
    const { times, latest } = this;
    return Object.fromEntries(
      Object.keys(times).map((name) => [name, [...times[name], ...(latest?.[name] ?? [])]]),
    ) as Series;
  }

  /** Where an observable's values over time stand among the outputs. */
  outputsOf(observable: number): number[] {
    const count = this.times.t.length;
    return this.rows.t.map((_, row) => observable * (count + 1) + row);
  }

  finalOutputOf(observable: number): number {
    return (observable + 1) * (this.times.t.length + 1) - 1;
  }

  /** Adds `weight` times each output of a run to `sums`. */
  accumulate(series: Series, weight: number, sums: Float64Array): void {
    const { times, observables } = this;
    const count = times.t.length;
    const isStaged = hasStages(times) && hasStages(series);
    const [own, wanted] = isStaged ? [series[STAGE_TIME], times[STAGE_TIME]] : [series.t, times.t];
    const columns = observables.map(({ name }) => series[name]);

    for (let row = 0, at = 0; row < count; row++) {
      const stage = isStaged ? times[STAGE][row] : 0;
      const stageOf = (index: number): number => (isStaged ? series[STAGE][index] : 0);
      while (
        at + 1 < own.length &&
        (stageOf(at) < stage || (stageOf(at + 1) === stage && own[at + 1] <= wanted[row]))
      )
        at++;
      const isBetween = at + 1 < own.length && stageOf(at + 1) === stage && own[at] < wanted[row];
      const share = isBetween ? (wanted[row] - own[at]) / (own[at + 1] - own[at]) : 0;
      for (let k = 0; k < columns.length; k++) {
        const values = columns[k];
        const value = isBetween ? values[at] + share * (values[at + 1] - values[at]) : values[at];
        sums[k * (count + 1) + row] += weight * (stageOf(at) === stage ? value : Number.NaN);
      }
    }
    for (const [k, column] of observables.entries())
      sums[this.finalOutputOf(k)] += weight * (lastValue(series, column) ?? Number.NaN);

    const last = series.t.length - 1;
    if (count > 0 && isLater(series, this.latest ?? times))
      this.latest = clockRows(series, (row) => row === last);
  }
}

/** Whether one series ends in a later stage than another, or later in the same. */
function isLater(series: Series, other: Series): boolean {
  const lead = (name: string): number => (series[name].at(-1) as number) - (other[name].at(-1) as number);
  return hasStages(series) ? (lead(STAGE) || lead(STAGE_TIME)) > 0 : lead("t") > 0;
}

function clockRows(series: Series, isKept: (row: number) => boolean): Series {
  const columns = clocksOf(series).map((name) => [name, series[name].filter((_, row) => isKept(row))]);
  return Object.fromEntries(columns);
}
