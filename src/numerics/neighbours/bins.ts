import type { Heap } from "../../core/heap.ts";
import type { SearchKernel } from "./kernels.ts";

/** Each level holds balls up to half the size of the next; the first also takes all that are smaller still. */
const LEVELS = 12;
const BINS_PER_BALL = 4;
/** In nanoseconds for a ball. */
const BIN_COST = 4;
/** A lattice's record: its low corner, 1 / width, its shape and its first bin. */
const [PER_WIDTH, SHAPE, FIRST_BIN, RECORD] = [3, 4, 7, 8];

/**
 * Sorts balls into bins, with one lattice for each size class, so that a few large balls do not widen the bins of
 * many small ones. A lattice that would have far more bins than balls is folded onto itself.
 */
export class Bins {
  /** Where each bin's balls start in the sorted order. */
  starts: Int32Array;
  /** The number of balls in each level; the smallest balls come first in the sorted order. */
  readonly counts: Int32Array;
  readonly lattices: Float64Array;

  private readonly largest = new Float64Array(LEVELS);
  private readonly low = new Float64Array(4);
  private readonly high = new Float64Array(4);

  constructor(
    private readonly heap: Heap,
    private readonly kernel: SearchKernel,
    private readonly dimensions: number,
  ) {
    this.starts = heap.int32(0);
    this.counts = heap.int32(LEVELS);
    this.lattices = heap.float64(RECORD * LEVELS);
  }

  /** `balls` has x, y, z and range for each. Writes each ball's place in the sorted order; ties keep their order. */
  sort(count: number, balls: Float64Array, places: Int32Array): void {
    this.measure(count, balls);
    this.classify(count, balls, places);
    let bins = 0;
    for (let level = 0; level < LEVELS; level++) if (this.counts[level] > 0) bins += this.layOut(level, bins);
    this.kernel.assignBins.run(
      count,
      BIN_COST,
      balls.byteOffset,
      this.lattices.byteOffset,
      places.byteOffset,
    );

    this.starts = this.heap.atLeast(this.starts, bins + 2);
    const starts = this.starts.fill(0, 0, bins + 2);
    for (let k = 0; k < count; k++) starts[places[k] + 2]++;
    for (let bin = 2; bin < bins + 2; bin++) starts[bin] += starts[bin - 1];
    for (let k = 0; k < count; k++) places[k] = starts[places[k] + 1]++;
  }

  private measure(count: number, balls: Float64Array): void {
    for (let part = 0; part < 4; part++) {
      let low = Number.POSITIVE_INFINITY;
      let high = Number.NEGATIVE_INFINITY;
      for (let at = part; at < 4 * count; at += 4) {
        if (balls[at] < low) low = balls[at];
        if (balls[at] > high) high = balls[at];
      }
      this.low[part] = low;
      this.high[part] = high;
    }
  }

  private classify(count: number, balls: Float64Array, levels: Int32Array): void {
    const counts = this.counts.fill(0);
    const largest = this.largest.fill(0);
    for (let k = 0; k < count; k++) {
      const range = balls[4 * k + 3];
      let level = LEVELS - 1;
      for (let bound = this.high[3] / 2; range < bound && level > 0; bound /= 2) level--;
      levels[k] = level;
      counts[level]++;
      if (range > largest[level]) largest[level] = range;
    }
  }

  /** Returns the number of bins. An axis has at least three, so that a bin's two neighbours are distinct. */
  private layOut(level: number, firstBin: number): number {
    const { lattices, low, high } = this;
    const record = RECORD * level;
    const shape = record + SHAPE;
    const extent = Math.max(high[0] - low[0], high[1] - low[1], high[2] - low[2]);
    // The margin covers rounding in a ball's bin.
    const width = 2 * this.largest[level] + 1e-12 * extent || 1;
    for (let axis = 0; axis < 3; axis++) {
      lattices[record + axis] = low[axis];
      const needed = Math.floor((high[axis] - low[axis]) / width) + 1;
      lattices[shape + axis] = axis < this.dimensions ? Math.max(3, needed) : 1;
    }
    lattices[record + PER_WIDTH] = 1 / width;
    lattices[record + FIRST_BIN] = firstBin;
    for (;;) {
      const bins = lattices[shape] * lattices[shape + 1] * lattices[shape + 2];
      if (bins <= BINS_PER_BALL * this.counts[level] + 64) return bins;
      let longest = shape + 2;
      for (let at = shape + 1; at >= shape; at--) if (lattices[at] > lattices[longest]) longest = at;
      lattices[longest] = Math.ceil(lattices[longest] / 2);
    }
  }
}
