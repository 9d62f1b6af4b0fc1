import { exp } from "../../../src/core/maths/index.ts";
import type { Random } from "../../../src/core/random.ts";
import type { Potts } from "../potts.ts";

/** The Metropolis dynamics. In one Monte Carlo step each site tries, on average, to copy one neighbour at random. */
export class Sweep {
  private readonly random: Random;
  private readonly sites: number[] = [];

  constructor(private readonly potts: Potts) {
    const { world } = potts.model;
    this.random = world.keyedRandom("potts");
    if (potts.settings.sweep === "every site") potts.lattice.forEachSite((site) => this.sites.push(site));
  }

  run(steps: number, temperature: number): void {
    const { potts } = this;
    potts.prepare();
    for (let done = 0; done < steps; done++) {
      if (potts.settings.sweep === "every site") this.tryEverySite(temperature);
      else this.tryBoundary(temperature);
      potts.endStep();
    }
  }

  /** Bands take their steps in turn, upwards and downwards alternately so that neither direction is favoured. */
  private tryBoundary(temperature: number): void {
    const { steps, kernel } = this.potts;
    const { boundary, exports } = kernel;
    boundary.cutIfLong();
    const { bands, overruns } = boundary;
    for (let turn = 0; turn < bands; turn++) {
      const band = steps % 2 === 0 ? turn : bands - 1 - turn;
      const seed = this.random.seek(steps, band).state;
      overruns[band] = exports.step(band, temperature, overruns[band], seed[0], seed[1], seed[2], seed[3]);
    }
  }

  /** The plain definition, as a reference for the kernel. */
  private tryEverySite(temperature: number): void {
    const { potts, random, sites } = this;
    const { lattice, walls, copyNeighbours, settings } = potts;
    const { owners, home, cells } = lattice;
    random.seek(potts.steps, 0);
    for (let attempt = 0; attempt < sites.length; attempt++) {
      const site = sites[random.below(sites.length)];
      const source = home[site + copyNeighbours[random.below(copyNeighbours.length)]];
      const [gainer, loser] = [owners[source], owners[site]];
      if (gainer === loser || walls.has(gainer) || walls.has(loser)) continue;
      if (cells.sites[loser] === 1 && !settings.vanishing) continue;
      let rise = 0;
      for (const term of potts.terms) rise += term.change?.(site, source, gainer, loser) ?? 0;
      if (rise <= 0 || random.uniform() < exp(-rise / temperature)) potts.give(site, gainer, source);
    }
  }
}
