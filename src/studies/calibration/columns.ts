import { InputError, nearest, unknownName } from "../../core/errors.ts";
import { clash, NUMBER } from "../../expr/dimension.ts";
import { ONE, parseUnit, rescale, type Unit } from "../../expr/unit.ts";
import { headingUnit, plainName, readingsOf } from "../../io/readers/headings.ts";
import type { TableColumn, TextTable } from "../../io/readers/text-table.ts";
import { blame, fail, type Place } from "../../model/settings.ts";
import type { ColumnSettings } from "../../model/studies/calibration.ts";
import { isOutput, type Quantity } from "./quantities.ts";

/** A column that the user has named for a quantity. */
export interface Mapping extends ColumnSettings {
  name: string;
  place: Place;
}

export interface Match {
  quantity: Quantity;
  column: TableColumn;
  /** From a cell's number to the model's unit. */
  convert(value: number): number;
  /** Set if it is one of several columns that are replicates of each other. */
  replicate?: string;
}

export interface Matching {
  matches: Match[];
  /** What a user should know of how the table was read. */
  notes: string[];
  /** The headings that stand for nothing. */
  unmatched: string[];
}

/** Finds what each column stands for: as the mappings say, or else by its heading. `spoken` ones are used already. */
export function matchColumns(
  table: TextTable,
  model: readonly Quantity[],
  mappings: readonly Mapping[],
  spoken: readonly TableColumn[],
): Matching {
  const notes: string[] = [];
  const headingOf = ({ index }: TableColumn): string => table.header?.cells[index] || `column ${index + 1}`;
  const quantities = quantitiesFor(table, model, mappings);
  const matches = mappings.flatMap((mapping): Match[] => {
    const names = quantities.map(({ name }) => name);
    const quantity =
      quantities[names.indexOf(mapping.name)] ??
      fail(mapping.place, unknownName("observable or parameter", mapping.name, names), "key");
    const headings = [mapping.column].flat();
    if (headings.length > 1 && !isOutput(quantity))
      fail(mapping.place, "only an output can have several columns");
    return headings.map((heading) => {
      const column = blame(mapping.place, () => columnNamed(table, heading));
      const convert = blame(mapping.place, () => converter(table, column, quantity, notes, mapping));
      return { quantity, column, convert, ...(headings.length > 1 && { replicate: headingOf(column) }) };
    });
  });

  const open = quantities.filter(({ name }) => !mappings.some((mapping) => mapping.name === name));
  const isFree = ({ index }: TableColumn): boolean => !matches.some(({ column }) => column.index === index);
  for (const isExact of [true, false]) {
    const left = open.filter((own) => !matches.some(({ quantity }) => quantity === own));
    for (const bare of table.columns.filter(isFree)) {
      const found = recognise(table.header?.cells[bare.index] ?? "", left, isExact);
      if (!found) continue;
      const { quantity, unit } = found;
      const column = { ...bare, unit };
      const rival = matches.find((match) => match.quantity === quantity);
      if (rival) table.failInHeader(`${rival.column.label} and ${column.label} are both "${quantity.name}"`);
      matches.push({ quantity, column, convert: converter(table, column, quantity, notes) });
    }
  }
  const idle = table.columns.filter((own) => isFree(own) && !spoken.some(({ index }) => index === own.index));
  return { matches, notes, unmatched: idle.map(headingOf) };
}

/** By its exact heading first, since `T` and `t` may both be there. */
export function columnNamed(table: TextTable, heading: string | number): TableColumn {
  if (typeof heading === "number")
    return table.columns[heading - 1] ?? table.failInHeader(`there is no column ${heading}`);
  const exact = table.columns.filter(({ index }) => table.header?.cells[index] === heading);
  return exact.length === 1 ? exact[0] : table.need(heading);
}

/** `"burdn" (did you mean "burden"?)` */
export function withSuggestion(heading: string, model: readonly Quantity[]): string {
  const names = model.filter(({ role }) => role !== "parameter").map(({ name }) => name);
  const likely = nearest(readingsOf(heading)[0].name, names);
  return `"${heading}"${likely === undefined || likely === heading ? "" : ` (did you mean "${likely}"?)`}`;
}

/** A table with coordinates speaks of fields, and one without of observables. Each may have a standard deviation. */
function quantitiesFor(
  table: TextTable,
  model: readonly Quantity[],
  mappings: readonly Mapping[],
): Quantity[] {
  const axes = model.filter(({ role }) => role === "axis");
  const observables = model.filter(({ role }) => role === "observable");
  const isAxis = (heading: string): boolean =>
    !recognise(heading, observables, true) && recognise(heading, axes, false) !== undefined;
  const isSpatial = [...mappings.map(({ name }) => name), ...(table.header?.cells ?? [])].some(isAxis);
  const kept = model.filter(({ role }) =>
    isSpatial ? role !== "observable" : role !== "field" && role !== "axis",
  );
  const sds = kept
    .filter(isOutput)
    .map(({ name, unit }): Quantity => ({ role: "sd", name: `${name}_sd`, unit, of: name }));
  return [...kept, ...sds];
}

/** A short name of a parameter must be exact, since `N` is seldom meant for `n`, and a match changes the model. */
function recognise(
  heading: string,
  quantities: readonly Quantity[],
  isExact: boolean,
): { quantity: Quantity; unit?: string } | undefined {
  const fold = isExact ? (name: string): string => name : plainName;
  for (const { name, unit } of readingsOf(heading).toReversed()) {
    const fitting = quantities.filter(
      (own) =>
        (isExact || own.role !== "parameter" || own.name.length > 3) &&
        namesOf(own).some((known) => fold(known) === fold(name)),
    );
    if (fitting.length === 1 || (isExact && fitting.length > 0)) return { quantity: fitting[0], unit };
  }
  const time = quantities.find(({ role }) => role === "time");
  return time && !isExact && isUnitOfTime(heading) ? { quantity: time, unit: heading } : undefined;
}

function namesOf({ role, name, of }: Quantity): string[] {
  if (role === "time") return [name, "time"];
  return role === "sd" ? [name, `sd_${of}`, `${of}_std`] : [name];
}

function isUnitOfTime(heading: string): boolean {
  return /^(second|minute|hour|day|week|month|year)s?$/i.test(heading);
}

function converter(
  table: TextTable,
  column: TableColumn,
  quantity: Quantity,
  notes: string[],
  { unit: given, scale = 1, offset = 0 }: Partial<ColumnSettings> = {},
): (value: number) => number {
  const heading = table.header?.cells[column.index] ?? "";
  const written =
    given ?? column.unit ?? (quantity.role === "time" && isUnitOfTime(heading) ? heading : undefined);
  let [from, to] = [ONE, ONE];
  if (written !== undefined && quantity.unit !== "") {
    to = parseUnit(quantity.unit);
    from = table.unit({ ...column, unit: written }, to.dimension) ?? to;
  } else if (written !== undefined) {
    const pure = quantity.role === "time" ? undefined : pureUnit(written);
    from = pure ?? ONE;
    if (!pure)
      notes.push(`the model gives "${quantity.name}" no unit, so ${column.label} is taken as it stands`);
    else if (rescale(1, pure, ONE) !== 1)
      notes.push(`in ${column.label}, 1 ${written} is taken as ${rescale(1, pure, ONE)}`);
  }
  return (value) => rescale(value * scale + offset, from, to);
}

/** Such as % or cells. */
function pureUnit(text: string): Unit | undefined {
  try {
    const unit = headingUnit(text);
    return clash(unit.dimension, NUMBER) ? undefined : unit;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
