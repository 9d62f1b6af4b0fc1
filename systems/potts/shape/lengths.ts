import { SecondMoments } from "../../../components/potts.ts";
import type { Columns } from "../../../src/core/component.ts";
import { defineService } from "../../../src/model/system.ts";
import { type Lattice, MEDIUM } from "../lattice.ts";
import type { Potts } from "../potts.ts";
import { type Covariance, covarianceOf, lengthOf } from "./inertia.ts";

const LENGTHS = defineService<Lengths>("potts lengths");

/** A cell's length in sites, counted afresh. */
export function countLength({ lattice }: Potts, entity: number): number {
  return lengthOf(covarianceOf(lattice, entity), lattice.dimensions);
}

/** Keeps each cell's second moments up from copy to copy, for the terms that need its length. */
export class Lengths {
  private readonly lattice: Lattice;
  private readonly moments: Columns<typeof SecondMoments.shape>;
  private readonly covariance: Covariance = new Float64Array(6);

  static of(potts: Potts): Lengths {
    return potts.model.find(LENGTHS) ?? potts.model.provide(LENGTHS, new Lengths(potts));
  }

  private constructor(potts: Potts) {
    this.lattice = potts.lattice;
    this.moments = potts.addTally(SecondMoments);
    potts.addTerm({
      beforeTransfer: (site, source, gainer, loser) => {
        if (gainer !== MEDIUM) this.count(gainer, 1, site, source);
        if (loser !== MEDIUM) this.count(loser, -1, site, site);
      },
    });
  }

  now(entity: number): number {
    return this.after(entity, 0, 1, 1);
  }

  /** In sites, once the cell has gained (+1) or lost (-1) a site. A cell that loses one is its own source. */
  after(entity: number, sign: number, site: number, source: number): number {
    const { lattice, moments, covariance } = this;
    const { cells, dimensions } = lattice;
    const count = cells.sites[entity] + sign;
    if (count === 0) return 0;
    const x = lattice.coordinateBeside(0, site, source);
    const y = lattice.coordinateBeside(1, site, source);
    const sumX = cells.sumX[entity] + sign * x;
    const sumY = cells.sumY[entity] + sign * y;
    // The numerators are whole numbers, so nothing is lost far from the origin.
    const scale = 1 / (count * count);
    covariance[0] = (count * (moments.xx[entity] + sign * x * x) - sumX * sumX) * scale;
    covariance[1] = (count * (moments.yy[entity] + sign * y * y) - sumY * sumY) * scale;
    covariance[3] = (count * (moments.xy[entity] + sign * x * y) - sumX * sumY) * scale;
    if (dimensions === 3) {
      const z = lattice.coordinateBeside(2, site, source);
      const sumZ = cells.sumZ[entity] + sign * z;
      covariance[2] = (count * (moments.zz[entity] + sign * z * z) - sumZ * sumZ) * scale;
      covariance[4] = (count * (moments.xz[entity] + sign * x * z) - sumX * sumZ) * scale;
      covariance[5] = (count * (moments.yz[entity] + sign * y * z) - sumY * sumZ) * scale;
    }
    return lengthOf(covariance, dimensions);
  }

  private count(entity: number, sign: number, site: number, source: number): void {
    const { lattice, moments } = this;
    const x = lattice.coordinateBeside(0, site, source);
    const y = lattice.coordinateBeside(1, site, source);
    const z = lattice.coordinateBeside(2, site, source);
    moments.xx[entity] += sign * x * x;
    moments.yy[entity] += sign * y * y;
    moments.zz[entity] += sign * z * z;
    moments.xy[entity] += sign * x * y;
    moments.xz[entity] += sign * x * z;
    moments.yz[entity] += sign * y * z;
  }
}
