import { type Dimension, LENGTH, PRESSURE } from "../../src/expr/dimension.ts";
import type { WorkingUnits } from "../../src/expr/working-units.ts";
import type { Row } from "../../src/io/readers/rows.ts";
import type { TableColumn, TextTable } from "../../src/io/readers/text-table.ts";
import type { Windkessel } from "../../src/numerics/windkessel.ts";
import { COMPLIANCE, RESISTANCE } from "./dimensions.ts";

/** A vessel as a row of a file gives it, in working units. */
export interface VesselRow {
  name: string;
  line: number;
  from: string;
  to: string;
  length: number;
  radius: readonly [start: number, end: number];
  modulus?: number;
  thickness?: number;
  windkessel?: Windkessel;
}

/** The headings by which each column is known. */
const HEADINGS = {
  name: ["name", "vessel", "segment", "label"],
  from: ["from", "start node", "from node", "source node", "start"],
  to: ["to", "end node", "to node", "target node", "end"],
  length: ["length", "L"],
  radius: ["radius", "r", "proximal radius", "r prox", "start radius", "inlet radius", "r in"],
  endRadius: ["distal radius", "r dist", "end radius", "outlet radius", "r out"],
  modulus: ["modulus", "E", "Young's modulus"],
  thickness: ["thickness", "h", "wall thickness"],
  R1: ["R1"],
  R2: ["R2"],
  C: ["C", "compliance"],
};

type Read = (row: Row) => number | undefined;

export function readVessels(table: TextTable, units: WorkingUnits): VesselRow[] {
  const used = new Set<number>();
  const column = (key: keyof typeof HEADINGS, isNeeded = false): TableColumn | undefined => {
    const found = isNeeded ? table.need(...HEADINGS[key]) : table.find(...HEADINGS[key]);
    if (found) used.add(found.index);
    return found;
  };

  /** An empty cell gives nothing, unless the column is needed. */
  const quantity = (key: keyof typeof HEADINGS, dimension: Dimension, isNeeded = false): Read => {
    const found = column(key, isNeeded);
    const unit = found && table.unit(found, dimension);
    const mayBeZero = dimension === RESISTANCE || dimension === COMPLIANCE;

    return (row) => {
      if (!found || (!isNeeded && table.text(row, found) === "")) return undefined;
      const value = table.number(row, found);
      if (value < 0 || (value === 0 && !mayBeZero))
        table.fail(row, `${found.label} must be positive, but is ${value}`);
      return units.convert({ value, unit });
    };
  };

  const node = (key: "from" | "to"): ((row: Row) => string) => {
    const found = column(key, true) as TableColumn;
    // A spreadsheet may write the node 7 as 7.0.
    return (row) =>
      table.text(row, found).replace(/^(\d+)[.,]0+$/, "$1") || table.fail(row, `${found.label} is empty`);
  };

  const names = column("name");
  const [from, to] = [node("from"), node("to")];
  const length = quantity("length", LENGTH, true);
  const [radius, endRadius] = [quantity("radius", LENGTH, true), quantity("endRadius", LENGTH)];
  const [modulus, thickness] = [quantity("modulus", PRESSURE), quantity("thickness", LENGTH)];
  const elements = [quantity("R1", RESISTANCE), quantity("R2", RESISTANCE), quantity("C", COMPLIANCE)];
  refuseOtherNumbers(table, used);

  return table.rows.map((row, index) => {
    const start = radius(row) as number;
    return {
      name: asIdentifier((names && table.text(row, names)) || String(index + 1)),
      line: row.line,
      from: from(row),
      to: to(row),
      length: length(row) as number,
      radius: [start, endRadius(row) ?? start],
      modulus: modulus(row),
      thickness: thickness(row),
      windkessel: windkesselIn(table, row, elements),
    };
  });
}

/** Three zeros, like three empty cells, mark a vessel that is no outlet. R1 alone is a plain resistance. */
function windkesselIn(table: TextTable, row: Row, elements: readonly Read[]): Windkessel | undefined {
  const [R1, R2, C] = elements.map((read) => read(row));
  if (!R1 && !R2 && !C) return undefined;

  if (R1 === undefined || (R2 === undefined) !== (C === undefined))
    table.fail(row, "an outlet needs R1, R2 and C, or R1 alone");
  return { R1, R2: R2 ?? 0, C: C ?? 0, venousPressure: 0 };
}

/** A column of numbers under a misspelt heading would be left out unnoticed. */
function refuseOtherNumbers(table: TextTable, used: ReadonlySet<number>): void {
  const other = table.columns.find(
    (column) => !used.has(column.index) && table.isNumeric(column) && !isAside(table, column),
  );
  if (!other) return;

  const known = Object.values(HEADINGS).map(([first]) => first);
  table.failInHeader(
    `${other.label} is none of ${known.join(", ")}: rename it, or start its heading with _ to have it passed over`,
  );
}

function isAside({ header }: TextTable, { index }: TableColumn): boolean {
  return /^(_|(id|no\.?|index|)$)/i.test(header?.cells[index] ?? "");
}

/** "Left carotid" is Left_carotid in expressions, and "7" is vessel_7. */
function asIdentifier(name: string): string {
  const plain = name.replace(/[^\p{L}\p{N}_]+/gu, "_").replace(/^_|_$/g, "");
  return /^\p{L}/u.test(plain) ? plain : `vessel_${plain}`;
}
