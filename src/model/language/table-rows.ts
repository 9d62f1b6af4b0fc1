import { compileValue } from "../../expr/compile.ts";
import { type Dimension, isDeclared, NUMBER, unknownDimension } from "../../expr/dimension.ts";
import { dimensionOf, parseUnit, type Unit } from "../../expr/unit.ts";
import type { TableColumn, TextTable } from "../../io/readers/text-table.ts";
import type { Model } from "../model.ts";
import { blame, type Expression, fail } from "../settings.ts";
import type { TableSettings } from "./tables.ts";

/** The numbers of a table in working units, wherever they were written. */
export interface TableRows {
  columns: { values: number[]; dimension: Dimension }[];
  /** Reports a fault at the place where a row stands. */
  fail(row: number, reason: string): never;
}

/** Gives `use` the rows of a table, from the scenario or from its file. */
export function withRows<T>(model: Model, settings: TableSettings, use: (rows: TableRows) => T): T {
  const { rows, file, columns, harmonics, units } = settings;
  const [argument, value] = (units ?? []).map((text, k) =>
    blame([settings, "units", k], () => parseUnit(text)),
  );
  const bareUnits = harmonics ? [undefined, value, undefined] : [argument, value];

  if (rows && !file) {
    if (columns) fail(columns, 'these choose among the columns of a "file"', "key");
    return use(writtenRows(model, rows, bareUnits));
  }
  if (rows || !file) return fail(settings, 'a table takes either "rows" or a "file"', "key");

  if (columns && columns.length !== bareUnits.length) fail(columns, `name ${bareUnits.length} columns`);
  return model.files.table(file, (table) => {
    const chosen = chooseColumns(table, bareUnits.length, columns);
    return use({
      columns: chosen.map((column, k) => {
        const isPure = harmonics && k !== 1;
        const unit = table.unit(column, isPure ? NUMBER : bareUnits[k]?.dimension) ?? bareUnits[k];
        const values = table.rows.map((row) =>
          model.units.convert({ value: table.number(row, column), unit }),
        );
        return { values, dimension: dimensionOf(unit) };
      }),
      fail: (row, reason) => table.fail(table.rows[row], reason),
    });
  });
}

function chooseColumns(
  table: TextTable,
  count: number,
  names?: readonly (string | number)[],
): readonly TableColumn[] {
  const { columns } = table;
  if (!names) {
    if (columns.length === count) return columns;
    const advice = columns.length > count ? ': say which under "columns"' : "";
    table.failInHeader(`${count} columns are needed, but there are ${columns.length}${advice}`);
  }

  return names.map((name) => {
    if (typeof name === "string") return table.need(name);
    return columns[name - 1] ?? table.failInHeader(`there is no column ${name}`);
  });
}

function writtenRows(
  model: Model,
  rows: readonly Expression[][],
  bareUnits: readonly (Unit | undefined)[],
): TableRows {
  const uneven = rows.find((row) => row.length !== bareUnits.length);
  if (uneven) fail(uneven, `a row of this table has ${bareUnits.length} values, not ${uneven.length}`);

  const columns = bareUnits.map((unit, k) => {
    let dimension = unit ? dimensionOf(unit) : unknownDimension();
    const values = rows.map((row) => {
      const term = model.term(row[k], model.scope, dimension, { timing: "fixed" });
      model.requireConstant(row[k], term.tree);
      const value = compileValue(term.tree)();
      if (!Number.isFinite(value)) fail(row[k], `this must be a finite number, but it is ${value}`);

      if (!isDeclared(term.dimension)) return model.units.convert({ value, unit });
      dimension = term.dimension;
      return value;
    });
    return { values, dimension };
  });
  return { columns, fail: (row, reason) => fail(rows[row], reason) };
}
