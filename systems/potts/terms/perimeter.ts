import * as z from "zod";
import { expression } from "../../../src/model/settings.ts";
import { countPerimeter, Perimeters } from "../shape/perimeters.ts";
import { defineEnergyTerm } from "../term.ts";

/**
 * strength (perimeter - target)^2. The perimeter, or surface in 3D, is the number of bonds to other owners.
 *
 *     energy: { perimeter: { target: 260, strength: 2 } }
 */
export const perimeterTerm = defineEnergyTerm({
  key: "perimeter",
  schema: z
    .strictObject({
      target: expression.describe("In bonds of the contact neighbourhood"),
      strength: expression,
    })
    .describe("Holds the perimeter, or the surface in 3D: strength x (bonds - target)^2"),
  inherit: "always",

  build(potts, settings) {
    const perimeters = Perimeters.of(potts);
    const strength = settings.coefficient((own) => own.strength, { must: "zero or more" });
    const target = settings.coefficient((own) => own.target, { must: "zero or more" });
    const changeIn = (entity: number, sign: number, site: number): number => {
      if (strength.values[entity] === 0) return 0;
      const rise = sign * perimeters.added(site, entity);
      return strength.values[entity] * rise * (rise + 2 * (perimeters.now(entity) - target.values[entity]));
    };
    return {
      change: (site, _source, gainer, loser) => changeIn(gainer, 1, site) + changeIn(loser, -1, site),
      total: () =>
        potts.sumOverCells((entity) => {
          const excess = countPerimeter(potts, entity) - target.values[entity];
          return strength.values[entity] * excess * excess;
        }),
    };
  },
});
