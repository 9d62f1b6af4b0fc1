import { InputError } from "../../core/errors.ts";
import { looksLikeCellList, readCellList } from "../../io/readers/cell-list.ts";
import { looksLikeCellRules, readCellRules } from "../../io/readers/cell-rules.ts";
import { type Drawing, sizesOfCells } from "../../io/readers/drawing.ts";
import { plainName } from "../../io/readers/headings.ts";
import { drawingOf } from "../../io/readers/label-image.ts";
import { isDatum, isMissing, readNumeral } from "../../io/readers/numerals.ts";
import { looksLikePiff, readPiff } from "../../io/readers/piff.ts";
import { readPng } from "../../io/readers/png.ts";
import type { Row } from "../../io/readers/rows.ts";
import { readSbml } from "../../io/readers/sbml/read.ts";
import { type TableColumn, TextTable } from "../../io/readers/text-table.ts";
import { isXml } from "../../io/readers/xml.ts";
import type { Report } from "../context.ts";
import { aligned, counted, inWords } from "../terminal.ts";

export function describeImage(bytes: Uint8Array, path: string): Report {
  return describeDrawing(drawingOf(readPng(bytes, path), path), path, "image");
}

/** What a text of data holds, or nothing if it may be a scenario or SBML. The contents decide, and then the name. */
export function describeData(text: string, path: string): Report | undefined {
  if (text.trim() === "") throw new InputError(`${path} is empty`);
  if (isXml(text) || /\.(ya?ml|json|xml|sbml)$/i.test(path) || /^[ \t]{0,80}(?:\{|"?format"? ?:)/m.test(text))
    return undefined;
  if (looksLikePiff(text) || /\.piff?$/i.test(path))
    return describeDrawing(readPiff(text, path), path, "piff");

  const table = new TextTable(text, path);
  if (looksLikeCellRules(table)) return describeRules(table);
  return looksLikeCellList(table) ? describeCells(table) : describeTable(table);
}

export function describeSbml(text: string, path: string): Report {
  const { name, level, version, quantities, reactions, events } = readSbml(text, path);
  const all = [...quantities.values()];
  const idsOf = (kind: string): string[] => all.filter((each) => each.kind === kind).map(({ id }) => id);
  const counts = {
    compartments: idsOf("compartment").length,
    species: idsOf("species").length,
    parameters: idsOf("parameter").length,
    reactions: reactions.length,
    rules: all.filter(({ rule, rate }) => rule ?? rate).length,
    events: events.length,
  };
  return {
    json: { kind: "sbml", name, level, version, counts, species: idsOf("species") },
    text: `${path} is SBML Level ${level} Version ${version} with ${inWords(counts)}`,
  };
}

function describeDrawing(drawing: Drawing, path: string, kind: "piff" | "image"): Report {
  const sizes = sizesOfCells(drawing);
  const cells = drawing.cells.filter((_, k) => sizes[k] > 0);
  const counts = { cells: cells.length, sites: sizes.reduce((sum, size) => sum + size, 0) };
  const types = tally(cells.flatMap(({ type }) => type ?? []));
  const shape = drawing.shape.slice(0, kind === "piff" ? 3 : 2);
  const what = kind === "piff" ? "a PIFF file that reaches over" : "an image of";
  return {
    json: { kind, counts, shape, types },
    text: listing(`${path} is ${what} ${shape.join(" x ")}, with ${inWords(counts)}`, types, "cell"),
  };
}

function describeCells(table: TextTable): Report {
  // Whoever places the cells can leave out a column of words.
  const worded: string[] = [];
  const { cells } = readCellList(table, (heading, { index }) => {
    const words = table.rows
      .map(({ cells }) => cells[index] ?? "")
      .filter((cell) => !/^(|s|skip)$/i.test(cell));
    return words.length > 0 && !words.some(isDatum) && worded.push(heading) > 0;
  });
  const types = tally(cells.flatMap(({ type }) => type ?? []));
  const columns = [...new Set(cells.flatMap(({ values }) => [...values.keys()]))];
  const further = columns.length > 0 ? `, with values for ${columns.join(", ")}` : "";
  const idle = worded.length > 0 ? `, and words under ${worded.join(", ")}` : "";
  return {
    json: { kind: "cells", counts: { cells: cells.length }, types, columns },
    text: listing(
      `${table.file} is a list of ${counted(cells.length, "cell")}${further}${idle}`,
      types,
      "cell",
    ),
  };
}

function describeRules(table: TextTable): Report {
  const rules = readCellRules(table);
  const responses = tally(rules.map(({ type, behaviour }) => `${type}: ${behaviour}`));
  const counts = { rules: rules.length, responses: Object.keys(responses).length };
  return {
    json: { kind: "rules", counts, responses, signals: [...new Set(rules.map(({ signal }) => signal))] },
    text: listing(`${table.file} is a PhysiCell rules file with ${inWords(counts)}`, responses, "rule"),
  };
}

function describeTable(table: TextTable): Report {
  const columns = table.columns.map((column) => summaryOf(table, column));
  if (!columns.some(({ range }) => range))
    throw new InputError(
      `${table.file} is neither a scenario, which has "format: 1", nor a table with a column of numbers`,
    );

  const counts = { rows: table.rows.length, columns: columns.length };
  const lines = columns.map(({ name, values, range, fault }) => [
    name,
    counted(values, "value"),
    `${range?.join(" to ") ?? "text"}${fault ? `, but ${fault}` : ""}`,
  ]);
  return {
    json: { kind: "table", counts, columns },
    text: [`${table.file} is a table with ${inWords(counts)}`, ...aligned(lines)].join("\n"),
  };
}

interface ColumnSummary {
  name: string;
  values: number;
  range?: number[];
  /** The first cell that keeps a column of numbers from being used. */
  fault?: string;
}

function summaryOf(table: TextTable, column: TableColumn): ColumnSummary {
  const name = table.header?.cells[column.index] ?? column.label;
  const filled = table.rows.filter(({ cells }) => cells[column.index] && !isMissing(cells[column.index]));
  const isNumber = ({ cells }: Row): boolean => !Number.isNaN(readNumeral(cells[column.index]));
  const numeric = filled.filter(isNumber);
  if (2 * numeric.length <= filled.length) return { name, values: filled.length };

  const numbers = numeric.map((row) => table.number(row, column));
  const range = [Math.min, Math.max].map((extreme) => numbers.reduce((a, b) => extreme(a, b)));
  const odd = filled.find((row) => !isNumber(row));
  const fault = odd && `"${odd.cells[column.index]}" on line ${odd.line} is no number`;
  return { name, values: numbers.length, range, fault };
}

function tally(names: readonly string[]): Record<string, number> {
  const written = new Map<string, number>();
  for (const name of names) written.set(name, (written.get(name) ?? 0) + 1);

  // Names that a scenario would take for one go by their commonest spelling.
  const counts = new Map<string, [name: string, count: number]>();
  for (const [name, count] of written) {
    const [first, sum] = counts.get(plainName(name)) ?? [name, 0];
    counts.set(plainName(name), [count > (written.get(first) ?? 0) ? name : first, sum + count]);
  }
  return Object.fromEntries(counts.values());
}

function listing(heading: string, counts: Readonly<Record<string, number>>, noun: string): string {
  return [
    heading,
    ...aligned(Object.entries(counts).map(([name, count]) => [name, counted(count, noun)])),
  ].join("\n");
}
