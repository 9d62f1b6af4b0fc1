import { ContactEnergies } from "../contact-energies.ts";
import type { Potts } from "../potts.ts";
import type { EnergyTerm, OfCopy } from "../term.ts";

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
  const { uniform, kinds } = energies;

  /** Counts every neighbour as unlike, and then takes back the bonds within the gainer and within the loser. */
  const changeByKind: OfCopy<number> = (site, _source, gainer, loser) => {
    const { kindOf } = energies;
    const gainerRow = kindOf[gainer] * kinds;
    const loserRow = kindOf[loser] * kinds;
    let change = 0;
    let inGainer = 0;
    let inLoser = 0;
    for (let k = 0; k < offsets.length; k++) {
      const owner = owners[site + offsets[k]];
      const kind = kindOf[owner];
      change += uniform[gainerRow + kind] - uniform[loserRow + kind];
      inGainer += +(owner === gainer);
      inLoser += +(owner === loser);
    }
    return (
      change - inGainer * uniform[gainerRow + kindOf[gainer]] + inLoser * uniform[loserRow + kindOf[loser]]
    );
  };

  const changeByCell: OfCopy<number> = (site, _source, gainer, loser) => {
    let change = 0;
    for (let k = 0; k < offsets.length; k++) {
      const owner = owners[site + offsets[k]];
      change += energies.between(gainer, owner) - energies.between(loser, owner);
    }
    return change;
  };

  return {
    prepare: () => energies.prepare(),
    change: energies.differByCell ? changeByCell : changeByKind,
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
