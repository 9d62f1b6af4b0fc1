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

/** The columns named in `late` were added on the way, and are empty until their first value. */
export function seriesCsv(series: Series, late: readonly string[] = []): string {
  const starts = Object.keys(series).map((name) => (late.includes(name) ? firstValue(series[name]) : 0));
  return csvTable(
    Object.keys(series),
    series.t.map((_, row) => seriesRow(series, row).map((value, k) => (row < starts[k] ? "" : value))),
  );
}

/** The row of the first value that is a number, or else the number of rows. */
export function firstValue(column: readonly number[]): number {
  const row = column.findIndex((value) => !Number.isNaN(value));
  return row < 0 ? column.length : row;
}

/** The reverse of `seriesCsv`. An empty entry is not a number, and a row without its line end is still being written. */
export function parseSeries(table: string): Series {
  const [names = [], ...rows] = table
    .split(/\r?\n/)
    .slice(0, -1)
    .map((line) => line.split(","));
  const columns = names.map((name, k) => [name, rows.map((row) => (row[k] ? Number(row[k]) : Number.NaN))]);
  return { t: [], ...Object.fromEntries(columns) };
}

function quoted(text: string): string {
  // The apostrophe keeps a spreadsheet from taking text for a formula.
  const plain = /^(\s*[=+\-@]|[\t\r])/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(plain) ? `"${plain.replaceAll('"', '""')}"` : plain;
}
