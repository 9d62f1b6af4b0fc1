import { compileLoop } from "../../src/expr/compile.ts";
import { NUMBER, quotient } from "../../src/expr/dimension.ts";
import { requireArguments } from "../../src/expr/functions.ts";
import { choose } from "../../src/expr/operations.ts";
import { ExpressionError } from "../../src/expr/parse.ts";
import type { Form } from "../../src/expr/scope.ts";
import { type Binding, number, read, type Tree } from "../../src/expr/tree.ts";
import type { Cells } from "../cells/cells.ts";
import { actualVolume } from "../cells/names.ts";
import { Coverage } from "./coverage.ts";

/** Adds `fraction(condition)` and `density(condition)` at voxels: the cells' share of the volume, and their number per volume. */
export function defineCellDensities(cells: Cells): void {
  const { domain } = cells;
  const form =
    (amount: () => Tree, dimension: Binding["dimension"]): Form =>
    (call, checker) => {
      requireArguments(call, 0, 1);
      const { grid } = domain;
      if (!grid) throw new ExpressionError(`${call.name}() needs a domain with a grid`, call.at);
      const where = call.args[0] ? checker.within(cells.scope).check(call.args[0]).tree : number(1);
      const evaluate = compileLoop([choose(where, amount(), number(0))]);
      const coverage = new Coverage(cells, grid);
      const values = cells.model.world.heap.float64(grid.voxels);
      let last = { versions: [Number.NaN], amounts: values.subarray(0, 0) };
      const spread = (): Float64Array => {
        const amounts = new Float64Array(cells.entities.extent);
        evaluate(cells.all(), amounts);
        const versions = cells.types.map(({ states }) => cells.bodyOf(states[0]).version ?? Number.NaN);
        if (areEqual(versions, last.versions) && areEqual(amounts, last.amounts)) return values;
        last = { versions, amounts };
        values.fill(0);
        for (const entity of cells.all()) {
          if (amounts[entity] === 0) continue;
          const { count, voxels, shares } = coverage.of(entity);
          for (let k = 0; k < count; k++)
            values[voxels[k]] += (amounts[entity] * shares[k]) / grid.volumeOf(voxels[k]);
        }
        return values;
      };
      return {
        tree: read({
          ...domain.gridValue(`${call.name}()`, dimension, spread, domain.mask),
          reads: [where, read(cells.stateBinding)],
        }),
        dimension,
      };
    };
  domain.scope.defineForm(
    "fraction",
    form(() => actualVolume(cells), NUMBER),
  );
  domain.scope.defineForm(
    "density",
    form(() => number(1), quotient(NUMBER, domain.volumeDimension)),
  );
}

function areEqual(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return a.length === b.length;
}
