import { arrayBinding } from "../../src/expr/binding.ts";
import type { Dimension } from "../../src/expr/dimension.ts";
import { read, type Term, type Tree } from "../../src/expr/tree.ts";
import type { Cells } from "../cells/cells.ts";

/** Returns a function that gives the same array each time, zeroed, with a place for every entity. */
export function scratchColumn({ entities }: Cells): () => Float64Array {
  let values = new Float64Array(0);
  return () => {
    if (values.length < entities.capacity) values = new Float64Array(entities.capacity);
    return values.fill(0);
  };
}

/**
 * A value that `fill` works out for all cells at once, before a loop reads any of them. So no cell sees what another
 * did in the same loop.
 */
export function snapshotTerm(
  cells: Cells,
  name: string,
  dimension: Dimension,
  reads: readonly Tree[],
  fill: (out: Float64Array) => void,
): Term {
  const scratch = scratchColumn(cells);
  const values = (): Float64Array => {
    const out = scratch();
    fill(out);
    return out;
  };
  return { tree: read({ ...arrayBinding(name, dimension, values), reads }), dimension };
}
