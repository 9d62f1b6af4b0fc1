import { hasStages, rowsIn, type Series, STAGE, STAGE_TIME } from "../model/series.ts";

/** Mean and spread of numbers that arrive one at a time (Welford 1962). */
export class Moments {
  count = 0;
  private centre = 0;
  private squares = 0;

  static of(values: Iterable<number>): Moments {
    const moments = new Moments();
    for (const value of values) moments.add(value);
    return moments;
  }

  add(value: number): void {
    const offset = value - this.centre;
    this.centre += offset / ++this.count;
    this.squares += offset * (value - this.centre);
  }

  get mean(): number {
    return this.count > 0 ? this.centre : Number.NaN;
  }

  /** With n - 1 in the denominator, so not a number for a single value. */
  get sd(): number {
    return this.count > 1 ? Math.sqrt(this.squares / (this.count - 1)) : Number.NaN;
  }
}

export interface SeriesSummary {
  mean: Series;
  sd: Series;
  /** For each row, the number of runs that lasted so long. */
  count: number[];
}

/** Row by row statistics of many runs, in memory that does not grow with their number. */
export class SeriesStatistics {
  /** By position. Runs are matched on each stage's own clock, since they may reach it at different times. */
  private readonly stages = new Map<number, ClockStatistics>();

  add(series: Series): void {
    const isStaged = hasStages(series);
    for (const position of new Set(isStaged ? series[STAGE] : [1])) {
      const own = rowsIn(series, [position]);
      const statistics = this.stages.get(position) ?? new ClockStatistics();
      this.stages.set(position, statistics);
      statistics.add(isStaged ? own[STAGE_TIME] : own.t, own);
    }
  }

  /** In both series, `t` is the mean time of the runs in a row. */
  summary(): SeriesSummary {
    const parts = [...this.stages].sort(([a], [b]) => a - b).map(([, statistics]) => statistics.summary());
    const joined = (statistic: "mean" | "sd"): Series => {
      const names = Object.keys(parts[0]?.mean ?? { t: [] });
      return Object.fromEntries(
        names.map((name) => [name, parts.flatMap((part) => part[statistic][name])]),
      ) as Series;
    };
    const mean = joined("mean");
    const clocks = hasStages(mean) ? ["t", STAGE, STAGE_TIME] : ["t"];
    const sd = { ...joined("sd"), ...Object.fromEntries(clocks.map((name) => [name, mean[name]])) };
    return { mean, sd, count: parts.flatMap(({ count }) => count) };
  }
}

/** Rows are matched by their times on one clock. */
class ClockStatistics {
  private names: string[] = [];
  private readonly rows = new Map<number, { runs: number; ending: number; columns: Moments[] }>();

  add(times: readonly number[], columns: Series): void {
    this.names = Object.keys(columns);
    for (const [k, time] of times.entries()) {
      const row = this.rows.get(time) ?? { runs: 0, ending: 0, columns: this.names.map(() => new Moments()) };
      this.rows.set(time, row);
      row.runs++;
      if (k === times.length - 1) row.ending++;
      for (const [column, name] of this.names.entries()) row.columns[column].add(columns[name][k]);
    }
  }

  summary(): SeriesSummary {
    // A run that ends early has a last row of its own. Only times shared by all who lasted so long are kept.
    let lasting = 0;
    const shared = [...this.rows]
      .sort(([a], [b]) => b - a)
      .filter(([, row]) => {
        lasting += row.ending;
        return row.runs === lasting;
      })
      .reverse();
    const series = (statistic: "mean" | "sd"): Series =>
      Object.fromEntries(
        this.names.map((name, column) => [name, shared.map(([, row]) => row.columns[column][statistic])]),
      ) as Series;
    return { mean: series("mean"), sd: series("sd"), count: shared.map(([, row]) => row.runs) };
  }
}
