import * as z from "zod";
import { pow } from "../../../src/core/maths/index.ts";
import { expression } from "../../../src/model/settings.ts";
import { MEDIUM } from "../lattice.ts";
import { defineEnergyTerm } from "../term.ts";

/**
 * Protrusions that feed on themselves (Niculescu et al. 2015). A site that a cell gains has activity `max`, which
 * falls by 1 a step. A copy adds (strength / max) (G(site) - G(source)), where G is the geometric mean activity of a
 * site and those round it in the same cell. The coefficients are the gainer's, or the loser's if the medium gains.
 *
 *     energy: { act: { strength: 200, max: 30 } }
 */
export const actTerm = defineEnergyTerm({
  key: "act",
  schema: z
    .strictObject({
      strength: expression,
      max: expression.describe("The Monte Carlo steps for which a new site stays active"),
    })
    .describe("Favours growth from recently gained sites, which makes the cell crawl"),
  inherit: "while alive",

  build(potts, settings) {
    const { owners, home, surrounding } = potts.lattice;
    const { heap, state } = potts.model.world;
    const strength = settings.coefficient((own) => own.strength);
    const max = settings.coefficient((own) => own.max, { must: "zero or more" });
    /** The step at which each site's activity reaches 0. */
    const activeUntil = state.keep("potts/active until", heap.float64(owners.length));

    const meanActivity = (site: number, owner: number): number => {
      const now = potts.steps;
      let product = activeUntil[site] - now;
      let count = 1;
      for (let k = 0; k < surrounding.length && product > 0; k++) {
        if (owners[site + surrounding[k]] !== owner) continue;
        product *= activeUntil[home[site + surrounding[k]]] - now;
        count++;
      }
      return product > 0 ? pow(product, 1 / count) : 0;
    };

    return {
      change(site, source, gainer, loser) {
        const cell = gainer === MEDIUM ? loser : gainer;
        if (max.values[cell] === 0) return 0;
        return (
          (strength.values[cell] / max.values[cell]) *
          (meanActivity(site, loser) - meanActivity(source, gainer))
        );
      },
      beforeTransfer(site, source, gainer) {
        activeUntil[site] = source === site ? 0 : potts.steps + max.values[gainer];
      },
    };
  },
});
