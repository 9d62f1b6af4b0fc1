import { exp } from "../../src/core/maths/index.ts";
import { type Box, type Grid, perAxis, type Triple } from "../../src/numerics/grid.ts";

const HALTON_BASES = [2, 3, 5];

/** A sum of Gaussian lumps of one height and one variance. */
export class Lumps {
  constructor(
    private readonly box: Box,
    private readonly centres: readonly Triple[],
    private readonly height: number,
    private readonly variance: number,
  ) {}

  at(x: number, y: number, z: number): number {
    let sum = 0;
    for (const centre of this.centres)
      sum += this.factor(0, x, centre) * this.factor(1, y, centre) * this.factor(2, z, centre);
    return this.height * sum;
  }

  /** The values at the voxels' centres. A lump is a product of one factor for each axis. */
  onGrid(grid: Grid): Float64Array {
    const values = new Float64Array(grid.voxels);
    for (const centre of this.centres) {
      const [across, up, deep] = perAxis((axis) =>
        grid.centres[axis].map((at) => this.factor(axis, at, centre)),
      );
      let voxel = 0;
      for (const inDepth of deep) {
        for (const inHeight of up) {
          const weight = this.height * inDepth * inHeight;
          for (let k = 0; k < across.length; k++) values[voxel++] += weight * across[k];
        }
      }
    }
    return values;
  }

  private factor(axis: number, coordinate: number, centre: Triple): number {
    if (axis >= this.box.dimensions) return 1;
    const gap = coordinate - centre[axis];
    return exp((-gap * gap) / (2 * this.variance));
  }
}

/** A point of Halton's sequence in the unit cube. */
export function haltonPoint(index: number): Triple {
  return perAxis((axis) => radicalInverse(index, HALTON_BASES[axis]));
}

/** The digits of a whole number, mirrored behind the point. */
function radicalInverse(index: number, base: number): number {
  let [value, place] = [0, 1];
  for (let rest = index; rest > 0; rest = Math.floor(rest / base)) {
    place /= base;
    value += place * (rest % base);
  }
  return value;
}
