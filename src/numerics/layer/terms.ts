import { Assembler } from "../linear/assembler.ts";
import type { Workspace } from "../linear/workspace.ts";
import type { ListTerm } from "./transport.ts";

/** An assembler for terms that are listed in any order. */
export function assemblerOf(
  space: Workspace,
  rows: number,
  width: number,
  list: (term: ListTerm) => void,
): Assembler {
  const byRow = Array.from({ length: rows }, (): number[] => []);
  list((row, column, coefficient, weight) => byRow[row].push(column, coefficient, weight));
  return new Assembler(space, rows, width, (row, add) => {
    const terms = byRow[row];
    for (let k = 0; k < terms.length; k += 3) add(terms[k], terms[k + 1], terms[k + 2]);
  });
}

/** For nested dissection: the column and the place within it of unknowns that stand in columns of one height. */
export function columnCoordinates(count: number, height: number): [Float64Array, Float64Array] {
  return [
    Float64Array.from({ length: count }, (_, k) => Math.floor(k / height)),
    Float64Array.from({ length: count }, (_, k) => k % height),
  ];
}
