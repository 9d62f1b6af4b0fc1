import Papa from "papaparse";
import { InputError } from "../../core/errors.ts";
import { LIMITS, moreThan } from "../../core/limits.ts";
import { hasMoreThan } from "../text.ts";

export interface Row {
  /** Where it starts in the file, from 1. */
  line: number;
  /** Trimmed, and without empty ones at the end. */
  cells: string[];
}

export interface SplitText {
  delimiter: string;
  /** Without blank ones. */
  rows: Row[];
}

/** A comma comes late, since it may be the decimal mark between any of the others. */
const DELIMITERS = ["\t", ";", "|", ",", " "];
const UNTIDY = /^[\s"]|\s$|[\u200b\ufeff]/;
const [SAMPLED_LINES, SAMPLED_WIDTH] = [200, 2000];

/** Splits text into cells, at the delimiter that Excel's `sep=` line declares or else at the one that most lines have. */
export function splitRows(text: string, file: string): SplitText {
  const [declaration = "", declared] = /^"?sep=(.)"?[,;\t]*(?=\n)/i.exec(text) ?? [];
  const body = text.slice(declaration.length);
  const delimiter = declared ?? findDelimiter(body);
  // Spaces may pad columns, so a run of them counts once.
  const parted =
    delimiter === " " ? body.replace(/"[^"\n]*"| {2,}/g, (run) => (run[0] === " " ? " " : run)) : body;
  if (hasMoreThan(parted, delimiter, LIMITS.tableCells))
    throw new InputError(`${file} has ${moreThan(LIMITS.tableCells, "cells")}`);

  const rows: Row[] = [];
  let line = 1;
  const take = ({ data: written, errors }: Papa.ParseStepResult<string[]>): void => {
    if (errors.length > 0)
      throw new InputError(`${file}:${line}: a quotation mark is not closed where its cell ends`);
    const last = written.findLastIndex((cell) => cell !== "");
    if (last >= LIMITS.tableColumns)
      throw new InputError(`${file}:${line}: this row has ${moreThan(LIMITS.tableColumns, "columns")}`);

    const cells = tidy(last + 1 < written.length ? written.slice(0, last + 1) : written, delimiter);
    if (cells.length > 0) rows.push({ line, cells });
    line++;
    for (const cell of written) if (cell.includes("\n")) line += cell.split("\n").length - 1;
  };
  Papa.parse<string[]>(withPlainComments(parted), { delimiter, newline: "\n", step: take });
  return { delimiter, rows };
}

/** A quotation mark in a comment opens no cell. */
function withPlainComments(text: string): string {
  return text.includes('"')
    ? text.replace(/^(?:\/\/|# ).*/gm, (comment) =>
        comment.split('"').length % 2 ? comment : comment.replaceAll('"', ""),
      )
    : text;
}

/** The fence round a table that was copied from Markdown counts as one. */
export function isComment({ cells: [first] }: Row): boolean {
  return /^(#(?![A-Z/0]+[!?]?$)|\/\/|```)/.test(first);
}

function findDelimiter(text: string): string {
  const sample = text
    .split("\n", SAMPLED_LINES)
    .map((line) => line.slice(0, SAMPLED_WIDTH))
    .filter((line) => /\d/.test(line) && !/^\s*(#|\/\/)/.test(line));
  const unquoted = sample.map((line) => line.replace(/"[^"]*"/g, "x").trim());
  const isUsual = (delimiter: string): boolean =>
    2 * unquoted.filter((line) => line.includes(delimiter)).length > unquoted.length;
  return DELIMITERS.find(isUsual) ?? ",";
}

function tidy(written: readonly string[], delimiter: string): string[] {
  // A quotation mark after a space does not open a cell for the parser.
  const cells = written.map((cell) =>
    UNTIDY.test(cell)
      ? cell
          .replace(/[\u200b\ufeff]/g, "")
          .trim()
          .replace(/^"(.*)"$/, "$1")
      : cell,
  );
  if (delimiter === " ") return cells.filter((cell) => cell !== "");
  while (cells.at(-1) === "") cells.pop();
  return cells;
}
