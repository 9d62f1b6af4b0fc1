import { isDatum, readNumeral } from "../../io/readers/numerals.ts";
import type { Row } from "../../io/readers/rows.ts";
import type { TableColumn, TextTable } from "../../io/readers/text-table.ts";
import { blame, fail, type Place } from "../../model/settings.ts";
import { columnNamed, type Mapping, type Match, matchColumns, withSuggestion } from "./columns.ts";
import { isOutput, type Measurement, type Quantity } from "./quantities.ts";

/** Keeps the rows that have one of these values in a column. */
export interface Filter {
  heading: string;
  values: readonly (number | string)[];
  place: Place;
}

export interface DataReading {
  measurements: Measurement[];
  /** For each quantity of the model, the headings that stand for it. */
  columns: Record<string, string>;
  unmatched: string[];
  warnings: string[];
}

export interface ReadingRules {
  mappings: readonly Mapping[];
  filters: readonly Filter[];
  /** Whether an output is compared by its logarithm. */
  isLog(output: string): boolean;
}

/** The numbers of a table that the model can be compared with. */
export function readMeasurements(
  table: TextTable,
  model: readonly Quantity[],
  rules: ReadingRules,
): DataReading {
  const { rows, filtered } = keptRows(table, rules.filters);
  const { matches, notes, unmatched } = matchColumns(table, model, rules.mappings, filtered);
  const named = unmatched.map((heading) => withSuggestion(heading, model)).join(", ");
  const inRole = (role: Quantity["role"]): Match[] =>
    matches.filter(({ quantity }) => quantity.role === role);
  const outputs = matches.filter(({ quantity }) => isOutput(quantity));
  const axes = requireColumns(table, model, matches, named);
  const [[time], [replicate], [experiment]] = [inRole("time"), inRole("replicate"), inRole("experiment")];

  const numberIn = (row: Row, { column, convert }: Match): number => convert(table.number(row, column));
  const measurements = rows.flatMap((row) => {
    const present = outputs.filter(({ column }) => !isMissing(table.text(row, column)));
    if (present.length === 0) return [];
    const shared = {
      time: time && numberIn(row, time),
      position:
        axes.length > 0 ? axes.map((axis) => inside(table, row, axis, numberIn(row, axis))) : undefined,
      conditions: Object.fromEntries(
        inRole("parameter").map((own) => [own.quantity.name, numberIn(row, own)]),
      ),
      experiment: experiment && table.text(row, experiment.column),
    };
    if (shared.time < 0) table.fail(row, `the time is ${shared.time}, but a run starts at 0`);

    return present.map((match): Measurement => {
      const { quantity: output, column } = match;
      const value = numberIn(row, match);
      if (rules.isLog(output.name) && !(value > 0))
        table.fail(row, `${column.label} is compared by its logarithm, so it must be positive`);
      const spread = inRole("sd").find(({ quantity }) => quantity.of === output.name);
      const sd = spread && numberIn(row, spread);
      if (spread && !(Number(sd) > 0)) table.fail(row, `${spread.column.label} must be positive`);
      const labels = [replicate && table.text(row, replicate.column), match.replicate].filter(Boolean);
      return { ...shared, output, value, sd, replicate: labels.join(" ") || undefined };
    });
  });
  if (measurements.length === 0) table.failInHeader(`${outputs[0].column.label} has no numbers`);

  const cells = rows.length * outputs.length;
  const warnings = [
    ...(named
      ? [`nothing in the model matches ${unmatched.length > 1 ? "the columns" : "the column"} ${named}`]
      : []),
    ...(measurements.length < cells
      ? [`${cells - measurements.length} of ${cells} readings are missing`]
      : []),
    ...notes,
  ];
  const columns: Record<string, string> = {};
  for (const { quantity, column } of matches) {
    const heading = table.header?.cells[column.index] ?? column.label;
    columns[quantity.name] = Object.hasOwn(columns, quantity.name)
      ? `${columns[quantity.name]}, ${heading}`
      : heading;
  }
  return { measurements, columns, unmatched, warnings: warnings.map((text) => `${table.file}: ${text}`) };
}

/** Refuses a table that does not say what was measured, when and where. Gives the coordinates in the order of the axes. */
function requireColumns(
  table: TextTable,
  model: readonly Quantity[],
  matches: readonly Match[],
  idle: string,
): Match[] {
  const has = (role: Quantity["role"]): boolean => matches.some(({ quantity }) => quantity.role === role);
  const others = idle ? `; nothing matches ${idle}` : "";
  if (!table.header && !has("observable") && !has("field"))
    table.failInHeader('a row of headings is needed, with "t" and the name of an observable');
  if (!has("observable") && !has("field")) {
    const role = has("axis") ? "field" : "observable";
    const names = model.filter((own) => own.role === role).map(({ name }) => name);
    const advice = `Name a column after one, or map it with --columns ${names[0] ?? "NAME"}=HEADING`;
    table.failInHeader(
      `no column is one of the model's ${role}s (${names.slice(0, 24).join(", ")})${others}. ${advice}`,
    );
  }
  if (!has("time") && !has("parameter") && !has("field"))
    table.failInHeader(`no column is the time${others}. Name it "t", or map it with --columns t=HEADING`);

  const orphan = matches.find(
    ({ quantity: { of } }) => of && !matches.some(({ quantity }) => quantity.name === of),
  );
  if (orphan) table.failInHeader(`${orphan.column.label} has no column "${orphan.quantity.of}" beside it`);
  if (!has("field")) return [];
  return model
    .filter(({ role }) => role === "axis")
    .map(
      (axis) =>
        matches.find(({ quantity }) => quantity === axis) ??
        table.failInHeader(`a field is read at a point, so a column "${axis.name}" is needed too`),
    );
}

function inside(
  table: TextTable,
  row: Row,
  { quantity: { name, extent } }: Match,
  coordinate: number,
): number {
  const [low, high] = extent ?? [coordinate, coordinate];
  const slack = 1e-9 * (high - low);
  if (coordinate < low - slack || coordinate > high + slack)
    table.fail(row, `${name} = ${coordinate} is outside the domain, which reaches from ${low} to ${high}`);
  return Math.max(low, Math.min(high, coordinate));
}

function isMissing(cell: string): boolean {
  return cell === "" || (isDatum(cell) && Number.isNaN(readNumeral(cell)));
}

function keptRows(
  table: TextTable,
  filters: readonly Filter[],
): { rows: readonly Row[]; filtered: TableColumn[] } {
  let { rows } = table;
  const filtered = filters.map(({ heading, values, place }) => {
    const column = blame(place, () => columnNamed(table, heading));
    const isNumeric = table.isNumeric(column);
    const holds = (row: Row): boolean => {
      const cell = table.text(row, column);
      const number = isNumeric && cell !== "" ? table.number(row, column) : undefined;
      return values.some((value) => value === number || String(value) === cell);
    };
    const present = [...new Set(rows.map((row) => table.text(row, column)))];
    rows = rows.filter(holds);
    if (rows.length === 0)
      fail(
        place,
        `no row of ${table.file} has ${values.join(" or ")} there; they have ${present.slice(0, 12).join(", ")}`,
      );
    return column;
  });
  return { rows, filtered };
}
