import { exp } from "../../src/core/maths/index.ts";
import { type Box, perAxis, type Triple } from "../../src/numerics/grid.ts";
import { addProduct } from "../../src/numerics/imaging/separable.ts";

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

  /** At all combinations of coordinates, which are given for each axis. A lump is a product of one factor for each. */
  atAll(coordinates: readonly Float64Array[]): Float64Array {
    const values = new Float64Array(coordinates.reduce((count, { length }) => count * length, 1));
    for (const centre of this.centres) {
      const profiles = coordinates.map((along, axis) => along.map((at) => this.factor(axis, at, centre)));
      addProduct(profiles, this.height, values);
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
