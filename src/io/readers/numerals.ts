/** Numbers as people and spreadsheets write them, with either decimal mark. */

import type { Row } from "./rows.ts";

type Mark = "." | ",";

const USUAL = /^-?\d+(?:\.\d+)?$/;
const PLAIN = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
/** 1,234 is a little over one, or over a thousand. */
const AMBIGUOUS = /^[+\u2212-]?[1-9]\d{0,2}[.,]\d{3}$/;
/** The whole part in groups of three, their separator, and a fraction after a mark that differs from it. */
const GROUPED = /^([+-]?[1-9]\d{0,2}([., '’\u00a0\u202f])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;
/** Enough for every digit of any double. */
const LONGEST = 1100;
const MISSING = /^(n\/?a|nan|null|none|-|#[A-Z/0]+[!?]?)$/i;

/** The value of a cell, taking a lone mark for the decimal one; NaN if it is no number. */
export function readNumeral(cell: string): number {
  if (cell.length > LONGEST) return Number.NaN;
  if (USUAL.test(cell)) return Number(cell);
  const text = cell.replaceAll("\u2212", "-");
  if (PLAIN.test(text)) return Number(text.replace(",", "."));

  const [, whole, separator, fraction = "0"] = GROUPED.exec(text) ?? [];
  return whole === undefined ? Number.NaN : Number(`${whole.replaceAll(separator, "")}.${fraction}`);
}

/** Whether a cell holds a number, or one of the usual signs for a missing one. */
export function isDatum(cell: string): boolean {
  return !Number.isNaN(readNumeral(cell)) || isMissing(cell);
}

export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** The mark of a cell that could as well part thousands as decimals. */
export function doubtfulMark(cell: string): Mark | undefined {
  return AMBIGUOUS.test(cell) ? lastMark(cell) : undefined;
}

/** The one decimal mark that the cells beyond doubt show or, if they show none, that goes with the delimiter. */
export function decimalMark(rows: readonly Row[], delimiter: string): Mark | undefined {
  const shown = new Set<Mark>();
  for (const { cells } of rows) {
    for (const cell of cells) {
      if (shown.has(".") && !cell.includes(",")) continue;
      const mark = lastMark(cell);
      if (!mark || shown.has(mark) || doubtfulMark(cell)) continue;

      const isOnlyOne = cell.indexOf(mark) === cell.lastIndexOf(mark);
      if (isOnlyOne && !Number.isNaN(readNumeral(cell))) shown.add(mark);
    }
  }

  if (shown.size === 0) return delimiter === ";" ? "," : ".";
  return shown.size === 1 ? [...shown][0] : undefined;
}

function lastMark(cell: string): Mark | undefined {
  return cell[Math.max(cell.lastIndexOf("."), cell.lastIndexOf(","))] as Mark | undefined;
}
