import Papa from "papaparse";
import { InputError } from "../../core/errors.ts";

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
const SAMPLED_LINES = 200;

/** Splits text into cells, at the delimiter that Excel's `sep=` line declares or else at the one that most lines have. */
export function splitRows(text: string, file: string): SplitText {
  const [declaration = "", declared] = /^"?sep=(.)"?[,;\t]*(?=\n)/i.exec(text) ?? [];
  const body = text.slice(declaration.length);
  const delimiter = declared ?? findDelimiter(body);
  const { data, errors } = Papa.parse<string[]>(body, { delimiter, newline: "\n" });

  const rows: Row[] = [];
  let line = 1;
  for (const [index, written] of data.entries()) {
    if (index === errors[0]?.row)
      throw new InputError(`${file}:${line}: a quotation mark is not closed where its cell ends`);

    const cells = tidy(written, delimiter);
    if (cells.length > 0) rows.push({ line, cells });
    line += written.join("").split("\n").length;
  }
  return { delimiter, rows };
}

/** The fence round a table that was copied from Markdown counts as one. */
export function isComment({ cells: [first] }: Row): boolean {
  return /^(#(?![A-Z/0]+[!?]?$)|\/\/|```)/.test(first);
}

function findDelimiter(text: string): string {
  const sample = text
    .split("\n", SAMPLED_LINES)
    .filter((line) => /\d/.test(line) && !/^\s*(#|\/\/)/.test(line));
  const unquoted = sample.map((line) => line.replace(/"[^"]*"/g, "x").trim());
  const isUsual = (delimiter: string): boolean =>
    2 * unquoted.filter((line) => line.includes(delimiter)).length > unquoted.length;
  return DELIMITERS.find(isUsual) ?? ",";
}

function tidy(written: readonly string[], delimiter: string): string[] {
  // A quotation mark after a space does not open a cell for the parser.
  const cells = written.map((cell) =>
    cell
      .replace(/[\u200b\ufeff]/g, "")
      .trim()
      .replace(/^"(.*)"$/, "$1"),
  );
  if (delimiter === " ") return cells.filter((cell) => cell !== "");
  return cells.slice(0, cells.findLastIndex((cell) => cell !== "") + 1);
}
