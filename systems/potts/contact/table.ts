import { unknownName } from "../../../src/core/errors.ts";
import { type Expression, fail, type Place } from "../../../src/model/settings.ts";
import { labelOf } from "../../cells/types.ts";
import type { Potts } from "../potts.ts";

/** One energy as it is written, with the kinds of its row and of its column. */
export interface ContactEntry {
  written: Expression;
  rows: readonly number[];
  columns: readonly number[];
}

/** The contact energies by kind of owner. Kind 0 is the medium; then come the named walls, and then the states. */
export class ContactTable {
  readonly kinds: number;
  readonly firstState: number;
  /** For kinds a and b, at a x kinds + b. Only pairs without a cell may have none. */
  readonly entries: (ContactEntry | undefined)[] = [];

  private readonly labels: string[];

  constructor(private readonly potts: Potts) {
    const { walls, states, settings } = potts;
    this.labels = ["medium", ...walls.named.map(({ name }) => name), ...states.map(labelOf)];
    this.kinds = this.labels.length;
    this.firstState = this.kinds - states.length;
    const written = Object.entries(settings.contact).flatMap(([row, energies]) => {
      const rows = this.kindsNamed(row, energies);
      return Object.entries(energies).map(([column, energy]): ContactEntry => {
        const columns = this.kindsNamed(column, energy);
        const isFixed =
          Math.max(rows[0], columns[0]) < this.firstState && (rows[0] === 0) === (columns[0] === 0);
        if (isFixed) fail(energy, `no bond between ${row} and ${column} can ever form or break`, "key");
        return { written: energy, rows, columns };
      });
    });
    for (let a = 0; a < this.kinds; a++)
      for (let b = 0; b < this.kinds; b++) this.entries.push(this.choose(written, a, b));
  }

  private kindsNamed(name: string, place: Place): number[] {
    const { cells, states } = this.potts;
    const fixed = this.labels.slice(0, this.firstState);
    if (fixed.includes(name)) return [fixed.indexOf(name)];
    const group = cells.groups.get(name);
    if (!group)
      fail(place, unknownName("cell type, state or wall", name, [...fixed, ...cells.groups.keys()]), "key");
    const kinds = states.flatMap((state, k) => (group.has(state) ? [this.firstState + k] : []));
    return kinds.length > 0
      ? kinds
      : fail(place, `${name} has no potts body, so it has no contact energy`, "key");
  }

  /** Of the entries that cover a pair, the one that covers fewest others: a state's goes before its type's. */
  private choose(written: readonly ContactEntry[], a: number, b: number): ContactEntry | undefined {
    const breadth = ({ rows, columns }: ContactEntry): number => rows.length * columns.length;
    const [best, ...others] = written
      .filter((entry) => covers(entry, a, b) || covers(entry, b, a))
      .sort((one, other) => breadth(one) - breadth(other));
    const pair = `${this.labels[Math.max(a, b)]} and ${this.labels[Math.min(a, b)]}`;
    if (!best && Math.max(a, b) >= this.firstState)
      fail(this.potts.settings.contact, `the contact energy between ${pair} is missing`, "key");
    const rival = others.find(
      (entry) => breadth(entry) === breadth(best) && entry.written.text !== best.written.text,
    );
    if (rival)
      fail(
        rival.written,
        `the contact energy between ${pair} is both ${best.written.text} and ${rival.written.text}`,
      );
    return best;
  }
}

export function covers({ rows, columns }: ContactEntry, row: number, column: number): boolean {
  return rows.includes(row) && columns.includes(column);
}
