import { type CsvRow, csvTable } from "../../io/csv.ts";
import { writeWhole } from "../../io/files/disk.ts";
import { doubtsOf, indexTable } from "../../io/report/indices.ts";
import { clocksOf } from "../../model/series.ts";
import type { SensitivitySettings } from "../../model/studies/sampling.ts";
import { SENSITIVITY, type SensitivityResult } from "../../studies/sensitivity/sensitivity.ts";
import type { Installation, Report, StudyFlags } from "../context.ts";
import { performStudy } from "../study.ts";
import { aligned, tell } from "../terminal.ts";

type Flags = StudyFlags & Partial<SensitivitySettings>;

export function execute(installation: Installation, flags: Flags, given: string): Promise<Report> {
  const { method, vary, observable, samples, steps, replicates, level } = flags;
  const settings = { method, vary, observable, samples, steps, replicates, level };
  return performStudy({ installation, flags, given }, SENSITIVITY, settings, {
    write(result, folder) {
      writeWhole(folder.file("indices"), finalTable(result));
      writeWhole(folder.file("indicesOverTime"), courseTable(result));
    },
    report: async (result, context) =>
      (await import("../../io/report/sensitivity.ts")).sensitivityReport(result, context),
    text(result) {
      if (result.idle.length > 0) tell("note", `nothing in this model reads ${result.idle.join(", ")}`);
      for (const doubt of doubtsOf(result)) tell("warning", doubt);
      return Object.keys(result.observables).flatMap((name) => {
        const { headings, rows } = indexTable(result, name);
        return [`The last value of ${name}:`, ...aligned([headings, ...rows])];
      });
    },
  });
}

function statisticsOf({ indices }: SensitivityResult): string[] {
  return Object.keys(Object.values(indices)[0]);
}

function cell(value: number): number | string {
  return Number.isNaN(value) ? "" : value;
}

function finalTable(result: SensitivityResult): string {
  const rows = Object.entries(result.observables).flatMap(([name, { indices, count }]) =>
    Object.entries(indices).map(([parameter, own]) => [
      name,
      parameter,
      ...Object.values(own).map(cell),
      count,
    ]),
  );
  return csvTable(["observable", "parameter", ...headingsOf(result), "samples"], rows);
}

function courseTable(result: SensitivityResult): string {
  const clocks = clocksOf(result.rows);
  const rows = Object.entries(result.observables).flatMap(([name, { overTime }]) =>
    Object.entries(overTime.indices).flatMap(([parameter, columns]) =>
      overTime.count.map((count, row): CsvRow => {
        const values = Object.values(columns).map((column) => cell(column[row]));
        return [name, parameter, ...clocks.map((clock) => result.rows[clock][row]), ...values, count];
      }),
    ),
  );
  return csvTable(["observable", "parameter", ...clocks, ...headingsOf(result), "samples"], rows);
}

/** A spreadsheet would take a heading that starts with a sign for a formula. */
function headingsOf(result: SensitivityResult): string[] {
  return statisticsOf(result).map((name) => name.replace(/^[+-]/, "change at $&"));
}
