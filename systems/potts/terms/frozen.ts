import { expression } from "../../../src/model/settings.ts";
import { defineEnergyTerm, FORBIDDEN } from "../term.ts";

/**
 * A frozen cell neither gains nor loses a site.
 *
 *     energy: { frozen: true }
 */
export const frozenTerm = defineEnergyTerm({
  key: "frozen",
  schema: expression.describe("While this holds, the cell keeps exactly the sites that it has"),
  inherit: "always",

  build(_, settings) {
    const frozen = settings.coefficient((written) => written);
    return {
      change: (_site, _source, gainer, loser) =>
        frozen.values[gainer] || frozen.values[loser] ? FORBIDDEN : 0,
    };
  },
});
