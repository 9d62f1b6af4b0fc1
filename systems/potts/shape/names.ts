import { arrayBinding, siteBinding } from "../../../src/expr/binding.ts";
import { LENGTH, NUMBER } from "../../../src/expr/dimension.ts";
import type { Binding } from "../../../src/expr/tree.ts";
import { defineService } from "../../../src/model/system.ts";
import type { Potts } from "../potts.ts";
import { countLength } from "./lengths.ts";
import { countPerimeter } from "./perimeters.ts";

export const SHAPE_NAMES =
  defineService<Record<"sites" | "perimeter" | "length", Binding>>("potts shape names");

/** What expressions can read of a cell's shape. All are 0 in a cell with another body. */
export function defineShapeNames(potts: Potts): void {
  const { lattice, cells, model } = potts;
  const names = model.provide(SHAPE_NAMES, {
    sites: arrayBinding("sites", NUMBER, () => lattice.cells.sites),
    perimeter: siteBinding("perimeter", NUMBER, (entity) => countPerimeter(potts, entity)),
    length: siteBinding("length", LENGTH, (entity) =>
      lattice.cells.sites[entity] > 0 ? countLength(potts, entity) * lattice.spacing : 0,
    ),
  });
  for (const binding of Object.values(names)) cells.scope.defineWeakly(binding.name, binding);
}
