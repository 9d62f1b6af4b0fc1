import { vector } from "../../../src/model/settings.ts";
import { defineEnergyTerm } from "../term.ts";

/**
 * -force . dX, where dX is the shift of the cell's centroid in sites.
 *
 *     energy: { force: [drag * flow.x, drag * flow.y] }
 */
export const forceTerm = defineEnergyTerm({
  key: "force",
  schema: vector.describe("A force on the whole cell, as energy per site that its centroid moves"),
  inherit: "always",

  build(potts, settings) {
    const { domain } = potts.cells;
    const components = Array.from({ length: domain.dimensions }, (_, axis) =>
      settings.coefficient((written) => domain.perAxis(written, undefined, (value) => value)[axis]),
    );
    potts.forces.add((force, entities) => {
      for (const [axis, { values }] of components.entries())
        for (const entity of entities) force[axis][entity] += values[entity];
    });
    return [];
  },
});
