import { expression } from "../../../src/model/settings.ts";
import { defineEnergyTerm } from "../term.ts";

/**
 * strength (sites - target)^2, where the target is the cell's `volume` in sites.
 *
 *     energy: { size: 2 }
 */
export const sizeTerm = defineEnergyTerm({
  key: "size",
  schema: expression.describe("How firmly the cell keeps its area or volume: this x (sites - target)^2"),
  inherit: "always",

  build(potts, settings) {
    const { cells } = potts.lattice;
    const strength = settings.coefficient((written) => written, { must: "zero or more" });
    const target = potts.coefficients.add(potts.targetSites);
    const excess = (entity: number): number => cells.sites[entity] - target.values[entity];
    return {
      change: (_site, _source, gainer, loser) =>
        strength.values[gainer] * (1 + 2 * excess(gainer)) + strength.values[loser] * (1 - 2 * excess(loser)),
      kernelInputs: () => ({ sizeStrength: strength.values, sizeTarget: target.values }),
      total: () => potts.sumOverCells((entity) => strength.values[entity] * excess(entity) * excess(entity)),
    };
  },
});
