import type { Series } from "../model/simulation.ts";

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
  private names: string[] = [];
  private readonly rows = new Map<number, { runs: number; ending: number; columns: Moments[] }>();

  add({ t: times, ...columns }: Series): void {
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
    const series = (statistic: "mean" | "sd"): Series => ({
      t: shared.map(([time]) => time),
      ...Object.fromEntries(
        this.names.map((name, column) => [name, shared.map(([, row]) => row.columns[column][statistic])]),
      ),
    });
    return { mean: series("mean"), sd: series("sd"), count: shared.map(([, row]) => row.runs) };
  }
}
