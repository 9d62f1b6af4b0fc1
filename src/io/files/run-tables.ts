import { rmSync } from "node:fs";
import type { Column } from "../../model/observables.ts";
import { lastValue, type Series } from "../../model/series.ts";
import type { JobResult } from "../../studies/job.ts";
import { csvLine } from "../csv.ts";
import { Appender } from "./appender.ts";
import { writeWhole } from "./disk.ts";
import type { ResultFolder } from "./folder.ts";

/** A line for each run of a study as it arrives, and one in a table of their own for those that fail. */
export class RunTables {
  private readonly runs: Appender;
  private readonly series?: Appender;
  private failures?: Appender;

  constructor(
    private readonly folder: ResultFolder,
    private readonly varied: readonly string[],
    private readonly columns: readonly Column[],
    keepsSeries = false,
  ) {
    const names = columns.map(({ name }) => name);
    for (const file of ["series", "failures"] as const) rmSync(folder.file(file), { force: true });
    this.runs = this.open("runs", ["seed", "outcome", ...varied, ...names, "stateHash", "error"]);
    if (keepsSeries) this.series = this.open("series", ["seed", ...varied, ...names]);
  }

  add({ seed, set, outcome, series, stateHash, error }: JobResult): void {
    const values = this.varied.map((name) => set[name] ?? "");
    const last = this.columns.map((column) => lastValue(series, column) ?? "");
    this.runs.add(csvLine([seed, outcome, ...values, ...last, stateHash, error ?? ""]));
    if (error === undefined) {
      this.series?.add(this.linesOf(series, [seed, ...values].join()));
      return;
    }
    this.failures ??= this.open("failures", ["seed", ...this.varied, "error"]);
    this.failures.add(csvLine([seed, ...values, error]));
  }

  close(): void {
    this.runs.flush();
    this.series?.flush();
    this.failures?.flush();
  }

  private linesOf(series: Series, start: string): string {
    const columns = this.columns.map(({ name }) => series[name] ?? []);
    let lines = "";
    for (let row = 0; row < series.t.length; row++) {
      lines += start;
      for (const column of columns) lines += `,${column[row] ?? ""}`;
      lines += "\n";
    }
    return lines;
  }

  private open(file: "runs" | "series" | "failures", headings: readonly string[]): Appender {
    writeWhole(this.folder.file(file), csvLine(headings));
    return new Appender(this.folder.file(file));
  }
}
