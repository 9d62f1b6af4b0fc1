import { log } from "../../src/core/maths/index.ts";
import type { Random } from "../../src/core/random.ts";
import { DIRECTION_BITS, DIRECTION_MASK } from "./boundary.ts";
import type { Potts } from "./potts.ts";

const TWO_32 = 4294967296;

/** -ln u at the ends of 256 equal parts of the unit interval. The first is the most that 32 bits can give. */
const THRESHOLDS = Float64Array.from({ length: 257 }, (_, k) => -log(k === 0 ? 0.5 / TWO_32 : k / 256));

/** The Metropolis dynamics. In one Monte Carlo step each site tries, on average, to copy one neighbour at random. */
export class Sweep {
  private readonly random: Random;
  /** How far the last attempt reached into the next step. */
  private readonly overrun: Float64Array;
  /** A cell with this many sites cannot lose one. */
  private readonly fewestSites: number;
  /** Only for the sweep over every site. */
  private readonly sites?: Int32Array;
  private temperature = 0;

  constructor(private readonly potts: Potts) {
    const { model, lattice, settings } = potts;
    this.random = model.world.random("potts");
    this.overrun = model.world.state.keep("potts/overrun", new Float64Array(1));
    this.fewestSites = settings.vanishing ? -1 : 1;
    if (settings.sweep === "every site") {
      const sites = new Int32Array(lattice.grid.voxels);
      lattice.forEachSite((site, voxel) => {
        sites[voxel] = site;
      });
      this.sites = sites;
    }
  }

  run(steps: number, temperature: number): void {
    this.temperature = temperature;
    this.potts.prepare();
    for (let step = 0; step < steps; step++) {
      if (this.sites) this.tryEverySite(this.sites);
      else this.tryBoundary();
      this.potts.endStep();
    }
  }

  /** The plain definition, as a reference. */
  private tryEverySite(sites: Int32Array): void {
    const { random } = this;
    const { lattice, walls, copyNeighbours } = this.potts;
    const { owners, home } = lattice;
    for (let attempt = 0; attempt < sites.length; attempt++) {
      const site = sites[random.below(sites.length)];
      const source = home[site + copyNeighbours[random.below(copyNeighbours.length)]];
      const [gainer, loser] = [owners[source], owners[site]];
      if (gainer !== loser && !walls.has(gainer) && !walls.has(loser))
        this.tryCopy(site, source, gainer, loser);
    }
  }

  /**
   * With k neighbours the plain sweep tries each pair 2 / k times a step, counting both ways. So one attempt among
   * n listed pairs stands for k / 2n of a step.
   */
  private tryBoundary(): void {
    const { random } = this;
    const { lattice, boundary, copyNeighbours } = this.potts;
    const { owners, home } = lattice;
    const halfNeighbours = copyNeighbours.length / 2;
    let clock = this.overrun[0];
    while (clock < 1 && boundary.count > 0) {
      clock += halfNeighbours / boundary.count;
      const draw = ((random.bits() / TWO_32) * 2 * boundary.count) | 0;
      const pair = boundary.pairs[draw >> 1];
      const first = pair >> DIRECTION_BITS;
      const second = home[first + copyNeighbours[pair & DIRECTION_MASK]];
      // The lowest bit of the draw chooses the way, with no branch to mispredict.
      const swap = (second - first) * (draw & 1);
      const site = first + swap;
      const source = second - swap;
      if (owners[site] === owners[source]) boundary.drop(draw >> 1);
      else this.tryCopy(site, source, owners[source], owners[site]);
    }
    this.overrun[0] = Math.max(0, clock - 1);
  }

  /** Accepts if u <= exp(-change / T), that is, if change <= -T ln u. The table nearly always settles it. */
  private tryCopy(site: number, source: number, gainer: number, loser: number): void {
    const { potts, temperature } = this;
    if (potts.lattice.cells.sites[loser] === this.fewestSites) return;
    const change = potts.change(site, source, gainer, loser);
    const bits = this.random.bits();
    const part = bits >>> 24;
    if (!(change <= temperature * THRESHOLDS[part])) return;
    if (change > temperature * THRESHOLDS[part + 1] && change > -temperature * log((bits + 0.5) / TWO_32))
      return;
    potts.give(site, gainer, source);
  }
}
