import { LENGTH } from "../../expr/dimension.ts";
import { parseUnit, type Unit } from "../../expr/unit.ts";
import { perAxis, type Triple } from "../../numerics/grid.ts";
import { plainName } from "./headings.ts";
import { isDatum, readNumeral } from "./numerals.ts";
import type { Row } from "./rows.ts";
import type { TableColumn, TextTable } from "./text-table.ts";

export interface ListedCell {
  readonly row: Row;
  /** In the list's `units`. */
  readonly point: Triple;
  /** A name, or a number from 0. Absent if the list has no such column. */
  readonly type?: string;
  /** By the headings of the further columns, without those that the row leaves at their defaults. */
  readonly values: ReadonlyMap<string, number>;
}

/** Cells with their positions, as in either form of PhysiCell's cells.csv. */
export interface CellList {
  /** Of each axis, if its heading gives one. */
  readonly units: readonly (Unit | undefined)[];
  readonly cells: readonly ListedCell[];
}

/** The unit of PhysiCell's lengths. */
export const MICRON: Unit = parseUnit("um");

const TYPE_HEADINGS = ["type", "cell type", "type ID"];

/** Without headings, such a list has x, y, z and the number of a type. */
export function looksLikeCellList(table: TextTable): boolean {
  if (table.header) return Boolean(table.find("x") && table.find("y") && table.find(...TYPE_HEADINGS));
  const isCell = ({ cells }: Row): boolean =>
    cells.length === 4 && cells.slice(0, 3).every(isDatum) && !(readNumeral(cells[3]) % 1);
  // A few faulty rows should be reported as such, and not turn the file into something else.
  return 2 * table.rows.filter(isCell).length > table.rows.length;
}

const NO_VALUES: ReadonlyMap<string, number> = new Map();

/** Further columns that are left out need not hold numbers. */
export function readCellList(
  table: TextTable,
  isLeftOut: (heading: string, column: TableColumn) => boolean = () => false,
): CellList {
  const [x, y, z, type] = leadingColumns(table);
  const axes = [x, y, z];
  const others = table.columns.filter(({ index }) => ![x, y, z, type].some((each) => each?.index === index));
  const further = new Map<string, TableColumn>();
  const seen = new Set<string>();
  for (const column of others) {
    const heading =
      table.header?.cells[column.index] || table.failInHeader(`${column.label} needs a heading`);
    if (seen.has(plainName(heading))) table.failInHeader(`there are two columns "${heading}"`);
    seen.add(plainName(heading));
    if (!isLeftOut(heading, column)) further.set(heading, column);
  }

  const valuesIn = (row: Row): Map<string, number> => {
    const values = new Map<string, number>();
    for (const [heading, column] of further) {
      if (column.index >= row.cells.length) break;
      if (!/^(|s|skip)$/i.test(table.text(row, column))) values.set(heading, table.number(row, column));
    }
    return values;
  };
  const types = new Map<string, string>();
  const typeOf = (row: Row, column: TableColumn): string => {
    const written = row.cells[column.index];
    if (!types.has(written)) types.set(written, typeIn(table, row, column));
    return types.get(written) as string;
  };
  const cells = table.rows.map((row) => ({
    row,
    point: perAxis((axis) => (axes[axis] ? table.number(row, axes[axis]) : 0)),
    type: type && typeOf(row, type),
    values: further.size > 0 ? valuesIn(row) : NO_VALUES,
  }));
  return { units: axes.map((column) => column && table.unit(column, LENGTH)), cells };
}

function leadingColumns(table: TextTable): (TableColumn | undefined)[] {
  if (table.header) return [table.need("x"), table.find("y"), table.find("z"), table.find(...TYPE_HEADINGS)];
  if (table.columns.length !== 4)
    table.failInHeader(
      `without headings a row has x, y, z and a type, but this has ${table.columns.length} cells`,
    );
  return [...table.columns];
}

function typeIn(table: TextTable, row: Row, column: TableColumn): string {
  const text = table.text(row, column);
  if (text !== "" && Number.isNaN(readNumeral(text))) return text;
  const number = table.number(row, column);
  return Number.isInteger(number) && number >= 0
    ? String(number)
    : table.fail(row, `a type is a name or a whole number from 0, not "${text}"`);
}
