import { ContactEnergies } from "../contact/energies.ts";
import type { Potts } from "../potts.ts";
import type { KernelInputs } from "../sweep/kernel.ts";
import type { EnergyTerm } from "../term.ts";

/**
 * J for each bond between sites of different owners. An energy is read at the cell of its row, and `other(...)` at
 * the cell of its column; where either cell could be the row, the two readings are averaged.
 *
 *     contact:
 *       tumour: { medium: 16, stroma: 11, tumour: 14 - cadherin * other(cadherin) }
 */
export function contactTerm(potts: Potts): EnergyTerm {
  const { lattice, contactNeighbours: offsets } = potts;
  const { owners } = lattice;
  const energies = new ContactEnergies(potts);
  const byKind = (): KernelInputs => ({
    contactEnergy: energies.uniform,
    kinds: energies.kinds,
    kindOf: energies.kindOf,
  });

  return {
    prepare: () => energies.prepare(),
    change(site, _source, gainer, loser): number {
      let change = 0;
      for (let k = 0; k < offsets.length; k++) {
        const owner = owners[site + offsets[k]];
        change += energies.between(gainer, owner) - energies.between(loser, owner);
      }
      return change;
    },
    kernelInputs: energies.differByCell ? undefined : byKind,
    total(): number {
      let total = 0;
      lattice.forEachSite((site) => {
        if (potts.walls.has(owners[site])) return;
        for (const offset of offsets) {
          const other = owners[site + offset];
          total += energies.between(owners[site], other) / (potts.walls.has(other) ? 1 : 2);
        }
      });
      return total;
    },
  };
}
