import { InputError } from "../../core/errors.ts";
import { looksLikeCellList, readCellList } from "../../io/readers/cell-list.ts";
import { looksLikeCellRules, readCellRules } from "../../io/readers/cell-rules.ts";
import { type Drawing, sitesByCell } from "../../io/readers/drawing.ts";
import { drawingOf } from "../../io/readers/label-image.ts";
import { looksLikePiff, readPiff } from "../../io/readers/piff.ts";
import { isPng, readPng } from "../../io/readers/png.ts";
import { readSbml } from "../../io/readers/sbml/read.ts";
import { TextTable } from "../../io/readers/text-table.ts";
import { decodeLeniently } from "../../io/text.ts";
import type { Report } from "../context.ts";
import { aligned, counted, inWords } from "../terminal.ts";

/** What a file of data holds, or nothing if it may be a scenario. The contents decide, and then the name. */
export function describeData(bytes: Uint8Array, path: string): Report | undefined {
  if (isPng(bytes)) return describeDrawing(drawingOf(readPng(bytes, path), path), path, "image");

  const text = decodeLeniently(bytes, path);
  if (/\.(ya?ml|json)$/i.test(path) || /^\s*(?:\{|"?format"?\s*:)/m.test(text)) return undefined;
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
  const sites = sitesByCell(drawing);
  const cells = drawing.cells.filter((_, k) => sites[k].length > 0);
  const counts = { cells: cells.length, sites: sites.reduce((sum, own) => sum + own.length, 0) };
  const types = tally(cells.flatMap(({ type }) => type ?? []));
  const shape = drawing.shape.slice(0, kind === "piff" ? 3 : 2);
  const what = kind === "piff" ? "a PIFF file that reaches over" : "an image of";
  return {
    json: { kind, counts, shape, types },
    text: listing(`${path} is ${what} ${shape.join(" x ")}, with ${inWords(counts)}`, types, "cell"),
  };
}

function describeCells(table: TextTable): Report {
  const { cells } = readCellList(table);
  const types = tally(cells.flatMap(({ type }) => type ?? []));
  const columns = [...new Set(cells.flatMap(({ values }) => [...values.keys()]))];
  const further = columns.length > 0 ? `, with values for ${columns.join(", ")}` : "";
  return {
    json: { kind: "cells", counts: { cells: cells.length }, types, columns },
    text: listing(`${table.file} is a list of ${counted(cells.length, "cell")}${further}`, types, "cell"),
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
  if (!table.columns.some((column) => table.isNumeric(column)))
    throw new InputError(
      `${table.file} is neither a scenario, which has "format: 1", nor a table with a column of numbers`,
    );

  const columns = table.columns.map((column) => {
    const filled = table.rows.filter((row) => table.text(row, column) !== "");
    const numbers = table.isNumeric(column) ? filled.map((row) => table.number(row, column)) : undefined;
    const range = numbers && [Math.min, Math.max].map((extreme) => numbers.reduce((a, b) => extreme(a, b)));
    return { name: table.header?.cells[column.index] ?? column.label, values: filled.length, range };
  });
  const counts = { rows: table.rows.length, columns: columns.length };
  const lines = columns.map(({ name, values, range }) => [
    name,
    counted(values, "value"),
    range?.join(" to ") ?? "text",
  ]);
  return {
    json: { kind: "table", counts, columns },
    text: [`${table.file} is a table with ${inWords(counts)}`, ...aligned(lines)].join("\n"),
  };
}

function tally(names: readonly string[]): Record<string, number> {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return Object.fromEntries(counts);
}

function listing(heading: string, counts: Readonly<Record<string, number>>, noun: string): string {
  return [
    heading,
    ...aligned(Object.entries(counts).map(([name, count]) => [name, counted(count, noun)])),
  ].join("\n");
}
