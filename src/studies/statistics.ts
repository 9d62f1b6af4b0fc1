import { clocksOf, hasStages, rowsIn, type Series, STAGE, STAGE_TIME } from "../model/series.ts";
import { QuantileSketch } from "./quantiles.ts";

export function meanOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += values[k];
  return sum / values.length;
}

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

/** What is known of one time of one stage. */
interface Row {
  runs: number;
  /** How many of them have no later row in the stage. */
  ending: number;
  moments: Moments[];
  sketches: QuantileSketch[];
}

/** The numbers that one level of all sketches together may hold, which decides the capacity of each. */
const SKETCHED_VALUES = 1 << 24;

/** Row by row statistics of many runs, in memory that does not grow with their number. */
export class SeriesStatistics {
  /** By position, then by time. Runs are matched on each stage's own clock, since they may reach it at different times. */
  private readonly stages = new Map<number, Map<number, Row>>();
  private names: string[] = ["t"];
  private clocks: string[] = ["t"];
  private capacity?: number;

  constructor(private readonly keepsQuantiles = false) {}

  add(series: Series): void {
    this.names = Object.keys(series);
    this.clocks = clocksOf(series);
    const fitting = 2 * Math.floor(SKETCHED_VALUES / (2 * series.t.length * this.names.length));
    this.capacity ??= Math.max(64, Math.min(1024, fitting));
    if (!hasStages(series)) this.addStage(1, series.t, series);
    for (const position of new Set(hasStages(series) ? series[STAGE] : [])) {
      const own = rowsIn(series, [position]);
      this.addStage(position, own[STAGE_TIME], own);
    }
  }

  /** In every series, `t` is the mean time of the runs in a row. */
  summary(): SeriesSummary {
    const rows = this.sharedRows();
    return {
      mean: this.tabulate(rows, ({ moments }, column) => moments[column].mean),
      sd: this.tabulate(rows, ({ moments }, column) => moments[column].sd),
      count: rows.map(({ runs }) => runs),
    };
  }

  /** A series for each share. */
  quantiles(shares: readonly number[]): Series[] {
    const rows = this.sharedRows();
    const found = rows.map(({ sketches }) => sketches.map((sketch) => sketch.quantiles(shares)));
    return shares.map((_, k) => this.tabulate(rows, (_row, column, index) => found[index][column][k]));
  }

  private addStage(position: number, times: readonly number[], series: Series): void {
    const rows = this.stages.get(position) ?? new Map<number, Row>();
    this.stages.set(position, rows);
    const columns = this.names.map((name) => series[name]);
    const sketched = this.names.map((name) => this.keepsQuantiles && !this.clocks.includes(name));
    for (let k = 0; k < times.length; k++) {
      const row = rows.get(times[k]) ?? this.openRow(rows, times[k]);
      row.runs++;
      if (k === times.length - 1) row.ending++;
      for (let column = 0; column < columns.length; column++) {
        row.moments[column].add(columns[column][k]);
        if (sketched[column]) row.sketches[column].add(columns[column][k]);
      }
    }
  }

  private openRow(rows: Map<number, Row>, time: number): Row {
    const { names, keepsQuantiles, capacity = 0 } = this;
    const sketches = keepsQuantiles ? names.map(() => new QuantileSketch(capacity)) : [];
    const row = { runs: 0, ending: 0, moments: names.map(() => new Moments()), sketches };
    rows.set(time, row);
    return row;
  }

  /** A run that ends early has a last row of its own. Only times shared by all who lasted so long are kept. */
  private sharedRows(): Row[] {
    return [...this.stages]
      .sort(([a], [b]) => a - b)
      .flatMap(([, rows]) => {
        let lasting = 0;
        const latestFirst = [...rows].sort(([a], [b]) => b - a).map(([, row]) => row);
        const shared = latestFirst.filter((row) => {
          lasting += row.ending;
          return row.runs === lasting;
        });
        return shared.reverse();
      });
  }

  private tabulate(rows: readonly Row[], value: (row: Row, column: number, index: number) => number): Series {
    const columns = this.names.map((name, column) => {
      const isClock = this.clocks.includes(name);
      return [
        name,
        rows.map((row, index) => (isClock ? row.moments[column].mean : value(row, column, index))),
      ];
    });
    return Object.fromEntries(columns);
  }
}
