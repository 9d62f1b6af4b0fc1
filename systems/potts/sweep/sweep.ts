import { exp } from "../../../src/core/maths/index.ts";
import type { Random } from "../../../src/core/random.ts";
import type { Potts } from "../potts.ts";

/** The Metropolis dynamics. In one Monte Carlo step each site tries, on average, to copy one neighbour at random. */
export class Sweep {
  private readonly random: Random;
  /** How far the last attempt reached into the next step. */
  private readonly overrun: Float64Array;
  private readonly sites: number[] = [];

  constructor(private readonly potts: Potts) {
    const { world } = potts.model;
    this.random = world.keyedRandom("potts");
    this.overrun = world.state.keep("potts/overrun", new Float64Array(1));
    if (potts.settings.sweep === "every site") potts.lattice.forEachSite((site) => this.sites.push(site));
  }

  run(steps: number, temperature: number): void {
    const { potts, overrun } = this;
    potts.prepare();
    for (let done = 0; done < steps; done++) {
      const words = this.random.seek(potts.steps, 0).state;
      if (potts.settings.sweep === "every site") this.tryEverySite(temperature);
      else
        overrun[0] = potts.kernel.exports.step(
          temperature,
          overrun[0],
          words[0],
          words[1],
          words[2],
          words[3],
        );
      potts.endStep();
    }
  }

  /** The plain definition, as a reference for the kernel. */
  private tryEverySite(temperature: number): void {
    const { potts, random, sites } = this;
    const { lattice, walls, copyNeighbours, settings } = potts;
    const { owners, home, cells } = lattice;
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
