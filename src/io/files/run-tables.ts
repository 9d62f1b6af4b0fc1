import { rmSync } from "node:fs";
import type { Column } from "../../model/observables.ts";
import { rowsOf } from "../../model/series.ts";
import type { JobResult } from "../../studies/job.ts";
import { csvLine } from "../csv.ts";
import { Appender } from "./appender.ts";
import { writeWhole } from "./disk.ts";
import type { ResultFolder } from "./folder.ts";

/** A line for each run of a study as it arrives, and one in a table of their own for those that fail. */
export class RunTables {
  private readonly runs: Appender;
  private failures?: Appender;

  constructor(
    private readonly folder: ResultFolder,
    private readonly varied: readonly string[],
    private readonly columns: readonly Column[],
  ) {
    const names = columns.map(({ name }) => name);
    rmSync(folder.file("failures"), { force: true });
    this.runs = this.open("runs", ["seed", "outcome", ...varied, ...names, "stateHash", "error"]);
  }

  add({ seed, set, outcome, series, stateHash, error }: JobResult): void {
    const values = this.varied.map((name) => set[name] ?? "");
    const last = this.columns.map((column) => rowsOf(series, column)[column.name]?.at(-1) ?? "");
    this.runs.add(csvLine([seed, outcome, ...values, ...last, stateHash, error ?? ""]));
    if (error === undefined) return;
    this.failures ??= this.open("failures", ["seed", ...this.varied, "error"]);
    this.failures.add(csvLine([seed, ...values, error]));
  }

  close(): void {
    this.runs.flush();
    this.failures?.flush();
  }

  private open(file: "runs" | "failures", headings: readonly string[]): Appender {
    writeWhole(this.folder.file(file), csvLine(headings));
    return new Appender(this.folder.file(file));
  }
}
