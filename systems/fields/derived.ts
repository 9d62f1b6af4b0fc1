import * as z from "zod";
import type { Checker } from "../../src/expr/checker.ts";
import { compileLoop } from "../../src/expr/compile.ts";
import type { Term } from "../../src/expr/tree.ts";
import type { Value } from "../../src/expr/vector.ts";
import { unit } from "../../src/model/loading/schema.ts";
import type { Model } from "../../src/model/model.ts";
import { about, blame, Expression, expression, identifier } from "../../src/model/settings.ts";
import { DISCRETISATION } from "./operators/discretisation.ts";
import { carried } from "./operators/forms.ts";

export const derivedSchema = z
  .record(
    identifier,
    z.union([expression, z.strictObject({ value: expression, unit: unit.optional(), about })]),
  )
  .describe("Fields that are expressions of the others, and are shown and written like them");

type DerivedSettings = z.output<typeof derivedSchema>;

/** Names the derived fields. The function returned checks them all and shows them, once all other names are known. */
export function declareDerived(model: Model, settings: DerivedSettings): () => void {
  const domain = model.needDomain(settings, { mayMove: true });
  const grid = domain.needGrid(settings);
  const terms = new Map<string, Term>();

  const entryOf = (name: string): { value: Expression; unit?: string; about?: string } => {
    const written = settings[name];
    return written instanceof Expression ? { value: written } : written;
  };

  const termOf = (name: string): Term => {
    const known = terms.get(name);
    if (known) return known;
    const entry = entryOf(name);
    const declared = entry.unit === undefined ? undefined : model.declaredDimension(entry);
    const { tree, dimension } = model.definitions.reading(name, entry.value, () =>
      model.term(entry.value, domain.scope, declared),
    );
    terms.set(name, { tree, dimension: declared ?? dimension });
    return termOf(name);
  };

  for (const name of Object.keys(settings)) {
    const expand = (checker: Checker): Value => carried(termOf(name), domain, checker, `"${name}"`, 0);
    blame([settings, name], () => domain.scope.define(name, "a derived field", expand), "key");
  }

  return () => {
    for (const name of Object.keys(settings)) {
      const { tree, dimension } = termOf(name);
      const mask = model.need(DISCRETISATION).maskOf([tree]);
      const fill = compileLoop([tree]);
      const values = new Float64Array(grid.voxels);
      model.show(() => {
        fill(mask?.voxels ?? grid.voxels, values);
        const { about, unit = model.units.label(dimension) } = entryOf(name);
        return { kind: "field", name, about, unit, shape: grid.shape, values, inside: mask?.inside };
      });
    }
  };
}
