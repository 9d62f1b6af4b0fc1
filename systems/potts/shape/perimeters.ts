import { Perimeter } from "../../../components/potts.ts";
import type { Columns } from "../../../src/core/component.ts";
import { defineService } from "../../../src/model/system.ts";
import { MEDIUM } from "../lattice.ts";
import type { Potts } from "../potts.ts";

const PERIMETERS = defineService<Perimeters>("potts perimeters");

/** The number of bonds between a cell and other owners, counted afresh. */
export function countPerimeter({ lattice, contactNeighbours }: Potts, entity: number): number {
  let bonds = 0;
  lattice.forEachSiteOf(entity, (site) => {
    for (const offset of contactNeighbours) if (lattice.owners[site + offset] !== entity) bonds++;
  });
  return bonds;
}

/** Keeps each cell's perimeter up from copy to copy, for the terms that need it. */
export class Perimeters {
  private readonly tally: Columns<typeof Perimeter.shape>;

  static of(potts: Potts): Perimeters {
    return potts.model.find(PERIMETERS) ?? potts.model.provide(PERIMETERS, new Perimeters(potts));
  }

  private constructor(private readonly potts: Potts) {
    this.tally = potts.addTally(Perimeter);
    potts.addTerm({
      beforeTransfer: (site, _source, gainer, loser) => {
        if (gainer !== MEDIUM) this.tally.bonds[gainer] += this.added(site, gainer);
        if (loser !== MEDIUM) this.tally.bonds[loser] -= this.added(site, loser);
      },
    });
  }

  now(entity: number): number {
    return this.tally.bonds[entity];
  }

  /** What a site adds to a cell's perimeter by being part of it. */
  added(site: number, entity: number): number {
    const { lattice, contactNeighbours } = this.potts;
    const { owners } = lattice;
    let own = 0;
    for (let k = 0; k < contactNeighbours.length; k++)
      own += +(owners[site + contactNeighbours[k]] === entity);
    return contactNeighbours.length - 2 * own;
  }
}
