import type { Entry } from "../../../src/core/ledger.ts";
import { uniformBinding } from "../../../src/expr/binding.ts";
import { read, type Tree } from "../../../src/expr/tree.ts";
import type { Block, Tallied } from "../../../src/numerics/integrators/system.ts";
import type { Equation } from "../equation.ts";
import { addTimes } from "./sums.ts";
import { withRamps } from "./thresholds.ts";

/**
 * The order of a field's tallies. One for each wall follows, then one for each side that fluid crosses, and then the
 * exposure of each voxel if it is tracked.
 */
export const [REACTION, SECRETION, UPTAKE, UNDERSHOOT, WALLS] = [0, 1, 2, 3, 4];

/** One field's share of the vectors of a coupled system: its values, and its tallies for the ledger. */
export class Share {
  readonly block: Block;
  readonly exposureStart: number;
  /** Where its tallies end. */
  readonly end: number;
  /** The reaction with ramps at its thresholds. */
  readonly rampedReaction: Tree;

  constructor(
    readonly equation: Equation,
    start: number,
    readonly tallyStart: number,
    /** One number, which is part of the state: 0 until the thresholds hinder the steps. */
    readonly rampWidth: Float64Array,
  ) {
    const { field, reaction, walls, crossings } = equation;
    const { voxels, weights } = field.grid;
    this.block = { start, end: start + voxels, weights };
    this.exposureStart = tallyStart + WALLS + walls.length + crossings.size;
    this.end = this.exposureStart + (field.cellTerms?.exposure ? voxels : 0);

    const width = read(uniformBinding("ramp width", field.binding.dimension, () => rampWidth[0]));
    this.rampedReaction = withRamps(reaction, field.binding, width);
  }

  partOf(vector: Float64Array): Float64Array {
    return vector.subarray(this.block.start, this.block.end);
  }

  talliesOf(vector: Float64Array): Float64Array {
    return vector.subarray(this.tallyStart, this.exposureStart);
  }

  tallied(y: Float64Array, next: Float64Array): Tallied {
    let [growth, size] = [0, 0];
    for (let k = this.tallyStart; k < this.exposureStart; k++) {
      growth += next[k] - y[k];
      size += Math.abs(y[k]);
    }
    return { growth, size };
  }

  /** Hands the tallies since the last call to the ledger and the cells. */
  post(y: Float64Array, undershoot: Entry): void {
    const { field, walls, reacted, crossings } = this.equation;
    const { cellTerms } = field;
    const entries = [
      reacted,
      cellTerms?.secretion,
      cellTerms?.uptake,
      undershoot,
      ...walls.map((wall) => wall.entry),
      ...crossings.values(),
    ];
    for (const [k, tally] of this.talliesOf(y).entries()) entries[k]?.post(tally);
    if (cellTerms?.exposure) addTimes(cellTerms.exposure, 1, y.subarray(this.exposureStart, this.end));
  }
}
