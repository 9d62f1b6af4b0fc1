import { InputError, unknownName } from "../../core/errors.ts";
import type { Dimension } from "../../expr/dimension.ts";
import type { Unit } from "../../expr/unit.ts";
import { NOT_UNICODE, UNREADABLE } from "../text.ts";
import { findHeader } from "./header.ts";
import { headingUnit, plainName, readingsOf } from "./headings.ts";
import { decimalMark, doubtfulMark, readNumeral } from "./numerals.ts";
import { type Row, splitRows } from "./rows.ts";

export interface TableColumn {
  index: number;
  /** What messages call it. */
  label: string;
  /** The part of its heading that gives its unit. */
  unit?: string;
}

/** The one way in for tables of text. Every fault names the file, the line and the cause. */
export class TextTable {
  /** Absent if the file starts with its data. */
  readonly header?: Row;
  /** The data, without titles, comments and blank rows. */
  readonly rows: readonly Row[];
  /** Those that hold anything. */
  readonly columns: readonly TableColumn[];

  private readonly mark?: string;

  constructor(
    text: string,
    readonly file: string,
  ) {
    const { delimiter, rows } = splitRows(text, file);
    const { header, body } = findHeader(rows);
    if (body.length === 0) throw new InputError(`${file}: there are no rows of data`);
    this.header = header;
    this.rows = body;
    this.mark = decimalMark(body, delimiter);

    const width = header?.cells.length ?? body[0].cells.length;
    const long = body.find(({ cells }) => cells.length > width);
    if (long) {
      const advice = delimiter === "," ? "; a decimal comma needs semicolons between the cells" : "";
      this.fail(long, `this row has ${long.cells.length} cells, but the first has ${width}${advice}`);
    }

    const isUsed = new Uint8Array(width);
    for (const { cells } of header ? [header, ...body] : body)
      for (let index = 0; index < cells.length; index++) if (cells[index]) isUsed[index] = 1;
    this.columns = [...isUsed.keys()].filter((index) => isUsed[index]).map((index) => this.columnAt(index));
  }

  /** The column that has one of these names, with or without a unit. */
  find(...names: string[]): TableColumn | undefined {
    const wanted = names.map(plainName);
    const found = this.columns.flatMap((column) => {
      const readings = readingsOf(this.header?.cells[column.index] ?? "");
      const reading = readings.find(({ name }) => wanted.includes(plainName(name)));
      if (!reading) return [];
      // A whole heading may be asked for, and still has its unit.
      return { ...column, unit: reading.unit ?? (names.includes(reading.name) ? column.unit : undefined) };
    });

    if (found.length > 1) this.failInHeader(`${found[0].label} and ${found[1].label} are both "${names[0]}"`);
    return found[0];
  }

  need(...names: string[]): TableColumn {
    const column = this.find(...names);
    if (column) return column;

    const headings =
      this.header?.cells ?? this.failInHeader(`a row of headings is needed, with "${names[0]}"`);
    if (headings.join().includes(UNREADABLE)) this.failInHeader(`a heading ${NOT_UNICODE}`);
    return this.failInHeader(unknownName("column", names[0], headings));
  }

  /** The unit in a column's heading, which must have the dimension if one is given. */
  unit({ label, unit }: TableColumn, dimension?: Dimension): Unit | undefined {
    if (unit === undefined) return undefined;
    if (unit.includes(UNREADABLE)) this.failInHeader(`${label} ${NOT_UNICODE}`);

    try {
      return headingUnit(unit, dimension);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return this.failInHeader(`${label}: ${error.message}`);
    }
  }

  /** Whether it holds numbers and nothing else. */
  isNumeric({ index }: TableColumn): boolean {
    const cells = this.rows.flatMap((row) => row.cells[index] || []);
    return cells.length > 0 && cells.every((cell) => !Number.isNaN(readNumeral(cell)));
  }

  /** Empty if the cell is. */
  text(row: Row, { index, label }: TableColumn): string {
    const cell = row.cells[index] ?? "";
    if (cell.includes(UNREADABLE)) this.fail(row, `${label} ${NOT_UNICODE}`);
    return cell;
  }

  number(row: Row, column: TableColumn): number {
    const cell = this.text(row, column);
    if (cell === "") this.fail(row, `${column.label} is empty`);

    const value = readNumeral(cell);
    if (!Number.isFinite(value)) this.fail(row, `${column.label} should be a number, but is "${cell}"`);

    const doubtful = doubtfulMark(cell);
    if (doubtful && doubtful !== this.mark) {
      const readings = `${value} or ${cell.replace(doubtful, "")}`;
      this.fail(
        row,
        `"${cell}" in ${column.label} could be ${readings}: use one decimal mark, and none for thousands`,
      );
    }
    return value;
  }

  fail({ line }: Row, reason: string): never {
    throw new InputError(`${this.file}:${line}: ${reason}`);
  }

  failInHeader(reason: string): never {
    return this.fail(this.header ?? this.rows[0], reason);
  }

  private columnAt(index: number): TableColumn {
    const heading = this.header?.cells[index];
    if (!heading) return { index, label: `column ${index + 1}` };
    return { index, label: `column "${heading}"`, unit: readingsOf(heading)[0].unit };
  }
}
