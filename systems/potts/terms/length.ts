import * as z from "zod";
import { LENGTH } from "../../../src/expr/dimension.ts";
import { expression } from "../../../src/model/settings.ts";
import { countLength, Lengths } from "../shape/lengths.ts";
import { defineEnergyTerm } from "../term.ts";

/**
 * strength (length - target)^2, with both counted in sites (Merks et al. 2006). Use it with `connectivity`, or the
 * cell gains its length by falling apart.
 *
 *     energy: { length: { target: 100 um, strength: 5 } }
 */
export const lengthTerm = defineEnergyTerm({
  key: "length",
  schema: z
    .strictObject({ target: expression.describe("A length"), strength: expression })
    .describe("Holds the length of the long axis: strength x (length - target)^2, in sites"),
  inherit: "always",

  build(potts, settings) {
    const lengths = Lengths.of(potts);
    const { spacing } = potts.lattice;
    const strength = settings.coefficient((own) => own.strength, { must: "zero or more" });
    const target = settings.coefficient((own) => own.target, { dimension: LENGTH, must: "zero or more" });
    const energy = (entity: number, length: number): number => {
      const excess = length - target.values[entity] / spacing;
      return strength.values[entity] * excess * excess;
    };
    const changeIn = (entity: number, sign: number, site: number, source: number): number =>
      strength.values[entity] === 0
        ? 0
        : energy(entity, lengths.after(entity, sign, site, source)) - energy(entity, lengths.now(entity));
    return {
      change: (site, source, gainer, loser) =>
        changeIn(gainer, 1, site, source) + changeIn(loser, -1, site, site),
      total: () => potts.sumOverCells((entity) => energy(entity, countLength(potts, entity))),
    };
  },
});
