import { isUnitCell, readingsOf } from "./headings.ts";
import { isDatum } from "./numerals.ts";
import { isComment, type Row } from "./rows.ts";

/** Parts the headings and the data from titles and comments. */
export function findHeader(rows: readonly Row[]): { header?: Row; body: Row[] } {
  const plain = rows.filter((row) => !isComment(row));
  const header = headerAmong(plain);
  if (!header) {
    const start = plain.findIndex((row) => !isWorded(row));
    return start < 0
      ? { body: plain }
      : { header: commentedHeader(rows, plain[start]), body: plain.slice(start) };
  }

  const below = plain.slice(plain.indexOf(header) + 1);
  return isUnits(below[0])
    ? { header: withUnits(header, below[0]), body: below.slice(1) }
    : { header, body: below };
}

/** The widest row of words above any that is all numbers. Of several the last, since a title may have commas. */
function headerAmong(rows: readonly Row[]): Row | undefined {
  const least = rows.some((row) => filled(row) > 1) ? 2 : 1;
  const isNumeric = (row: Row): boolean =>
    filled(row) >= least && row.cells.every((cell) => !cell || isDatum(cell));

  const end = rows.findIndex(isNumeric);
  const worded = rows.slice(0, end < 0 ? undefined : end).filter(isWorded);
  const width = worded.reduce((most, row) => Math.max(most, filled(row)), least);
  const widest = worded.filter((row) => filled(row) === width);
  return widest.findLast((row) => !isUnits(row)) ?? widest[0];
}

function filled({ cells }: Row): number {
  return cells.filter((cell) => cell !== "").length;
}

function isWorded({ cells }: Row): boolean {
  return !cells.some(isDatum);
}

function isUnits(row?: Row): boolean {
  return row?.cells.every(isUnitCell) ?? false;
}

function withUnits({ line, cells }: Row, units: Row): Row {
  const unitOf = (k: number): string => (units.cells[k] ?? "").replace(/^[([](.*)[)\]]$/, "$1");
  const isNew = (name: string, k: number): boolean =>
    !["", readingsOf(name)[0].unit].includes(unitOf(k)) && !(unitOf(k) === "-" && /[)\]]$/.test(name));
  return { line, cells: cells.map((name, k) => (isNew(name, k) ? `${name} (${unitOf(k)})` : name)) };
}

/** NumPy writes its headings as a comment just above the data. */
function commentedHeader(rows: readonly Row[], first: Row): Row | undefined {
  const above = rows[rows.indexOf(first) - 1];
  if (!above || !isComment(above)) return undefined;

  const [start, ...rest] = above.cells;
  const cells = [start.replace(/^[#/\s]+/, ""), ...rest].filter((cell) => cell !== "");
  return cells.length === first.cells.length ? { line: above.line, cells } : undefined;
}
