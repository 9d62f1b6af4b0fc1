import type { Series } from "../model/simulation.ts";

export type CsvRow = readonly (number | string)[];

/** Numbers keep every digit. */
export function csvLine(row: CsvRow): string {
  return `${row.map((entry) => (typeof entry === "number" ? entry : quoted(entry))).join(",")}\n`;
}

export function csvTable(columns: readonly string[], rows: Iterable<CsvRow>): string {
  return csvLine(columns) + Array.from(rows, csvLine).join("");
}

export function seriesRow(series: Series, row: number): number[] {
  return Object.values(series).map((column) => column[row]);
}

export function seriesCsv(series: Series): string {
  return csvTable(
    Object.keys(series),
    series.t.map((_, row) => seriesRow(series, row)),
  );
}

function quoted(text: string): string {
  // The apostrophe keeps a spreadsheet from taking text for a formula.
  const plain = /^[=+\-@\t]/.test(text) ? `'${text}` : text;
  return /[",\r\n]/.test(plain) ? `"${plain.replaceAll('"', '""')}"` : plain;
}
