import { RunError } from "../../core/errors.ts";
import type { Heap } from "../../core/heap.ts";
import { countParts, MAX_PARTS } from "../../core/threads/task.ts";
import type { Box } from "../grid.ts";
import { copy } from "../vectors.ts";
import { Bins } from "./bins.ts";
import { loadSearchKernel, type SearchKernel } from "./kernels.ts";

/** Balls as columns, indexed by item. Centres lie within the box. */
export interface Balls {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly z: Float64Array;
  readonly range: Float64Array;
}

/** The most periods of the box that the sum of two ranges may span. */
const MAX_PERIODS = 16;
/** About the nanoseconds that a ball takes to find its pairs. */
const SEARCH_COST = 60;

/**
 * Every pair of balls that overlap, once. The balls are copied to slots in spatial order. Across a periodic edge a
 * ball meets an image, which has a slot of its own; so whoever walks the pairs needs to know nothing of edges, and in
 * a small box two balls can meet more than once. The slots and the pairs depend on the arguments of `build` alone.
 */
export class NeighbourList {
  slots = 0;
  /** By slot: x, y, z and range. */
  balls: Float64Array;
  /** By slot. */
  items: Int32Array;
  /** By slot, the slot of the ball that it is an image of, or else its own. */
  originals: Int32Array;
  /** The slot of each item, in the order in which they were given. */
  places: Int32Array;
  imageCount = 0;
  /** The slots of the images. */
  images: Int32Array;
  pairCount = 0;
  /** Two slots for each pair. */
  pairs: Int32Array;

  private readonly kernel: SearchKernel;
  private readonly bins: Bins;
  /** The balls and then the images, before sorting; `sources` has the number of each image's ball. */
  private unsorted: Float64Array;
  private sources: Int32Array;
  /** By part of the search: where its pairs start, and how many it found last. */
  private readonly rooms: Int32Array;
  private readonly found: Int32Array;

  constructor(
    private readonly heap: Heap,
    private readonly box: Box,
  ) {
    this.kernel = loadSearchKernel(heap);
    this.bins = new Bins(heap, this.kernel, box.dimensions);
    this.balls = heap.float64(0);
    this.unsorted = heap.float64(0);
    this.items = heap.int32(0);
    this.originals = heap.int32(0);
    this.images = heap.int32(0);
    this.pairs = heap.int32(2);
    this.sources = heap.int32(0);
    this.places = heap.int32(0);
    this.rooms = heap.int32(MAX_PARTS + 1);
    this.found = heap.int32(MAX_PARTS);
  }

  /** Four doubles for each slot, which are the caller's to use until the next `build`. */
  get spare(): Float64Array {
    return this.unsorted;
  }

  build(items: Int32Array, { x, y, z, range }: Balls): void {
    this.unsorted = this.heap.atLeast(this.unsorted, 4 * items.length);
    const { unsorted } = this;
    let largest = 0;
    for (let k = 0; k < items.length; k++) {
      const item = items[k];
      unsorted[4 * k] = x[item];
      unsorted[4 * k + 1] = y[item];
      unsorted[4 * k + 2] = z[item];
      unsorted[4 * k + 3] = range[item];
      if (range[item] > largest) largest = range[item];
    }
    this.slots = items.length;
    this.imageCount = 0;
    this.addImages(items.length, largest);
    this.sort(items);
    this.findPairs();
    if (this.imageCount > 0) this.dropPairsOfImages();
  }

  /** Of two opposite shifts only one is made, as both would give the same pairs. */
  private addImages(count: number, largest: number): void {
    const nx = this.periodsSpanned(0, largest);
    const ny = this.periodsSpanned(1, largest);
    const nz = this.periodsSpanned(2, largest);
    const { size } = this.box;
    for (let k = 0; k <= nz; k++) {
      for (let j = k > 0 ? -ny : 0; j <= ny; j++) {
        for (let i = k > 0 || j > 0 ? -nx : 1; i <= nx; i++) {
          this.addShifted(count, largest, i * size[0], j * size[1], k * size[2]);
        }
      }
    }
  }

  private periodsSpanned(axis: number, largest: number): number {
    const { periodic, size } = this.box;
    const periods = periodic[axis] ? Math.floor((2 * largest) / size[axis]) + 1 : 0;
    if (periods <= MAX_PERIODS) return periods;
    throw new RunError(
      `a body that reaches ${largest} is too large for a periodic axis of length ${size[axis]}`,
    );
  }

  private addShifted(count: number, largest: number, dx: number, dy: number, dz: number): void {
    for (let k = 0; k < count; k++) {
      const x = this.unsorted[4 * k] + dx;
      const y = this.unsorted[4 * k + 1] + dy;
      const z = this.unsorted[4 * k + 2] + dz;
      const range = this.unsorted[4 * k + 3];
      if (Math.max(this.beyond(0, x), this.beyond(1, y), this.beyond(2, z)) > range + largest) continue;
      const at = 4 * this.slots++;
      this.unsorted = this.heap.atLeast(this.unsorted, at + 4);
      this.unsorted[at] = x;
      this.unsorted[at + 1] = y;
      this.unsorted[at + 2] = z;
      this.unsorted[at + 3] = range;
      this.sources = this.heap.atLeast(this.sources, this.imageCount + 1);
      this.sources[this.imageCount++] = k;
    }
  }

  private beyond(axis: number, coordinate: number): number {
    const offset = coordinate - this.box.origin[axis];
    return Math.max(-offset, offset - this.box.size[axis]);
  }

  private sort(given: Int32Array): void {
    const { heap, slots, unsorted, sources } = this;
    this.places = heap.atLeast(this.places, slots);
    this.balls = heap.atLeast(this.balls, 4 * slots);
    this.items = heap.atLeast(this.items, slots);
    this.originals = heap.atLeast(this.originals, slots);
    this.images = heap.atLeast(this.images, this.imageCount);
    const { places, balls, items, originals, images } = this;
    this.bins.sort(slots, unsorted, places);
    for (let k = 0; k < slots; k++) {
      const slot = places[k];
      const image = k - given.length;
      const source = image < 0 ? k : sources[image];
      for (let part = 0; part < 4; part++) balls[4 * slot + part] = unsorted[4 * k + part];
      items[slot] = given[source];
      originals[slot] = places[source];
      if (image >= 0) images[image] = slot;
    }
  }

  /** Each part gets room for a little more than it found last time. The gaps are closed afterwards. */
  private findPairs(): void {
    const { heap, bins, slots, rooms, found } = this;
    const parts = countParts(heap, slots, SEARCH_COST);
    for (let part = 0; part < parts; part++)
      rooms[part + 1] = rooms[part] + found[part] + (found[part] >> 3) + 64;
    this.pairs = heap.atLeast(this.pairs, 2 * rooms[parts]);
    const { pairs } = this;
    this.kernel.findPairs.run(
      slots,
      SEARCH_COST,
      this.balls.byteOffset,
      bins.counts.length,
      bins.counts.byteOffset,
      bins.lattices.byteOffset,
      bins.starts.byteOffset,
      pairs.byteOffset,
      rooms.byteOffset,
      found.byteOffset,
    );

    // A pair is as long as a double.
    const whole = new Float64Array(pairs.buffer, pairs.byteOffset, rooms[parts]);
    this.pairCount = 0;
    for (let part = 0; part < parts; part++) {
      const end = rooms[part] + found[part];
      if (end >= rooms[part + 1]) return void this.findPairs();
      if (part > 0) copy(whole, whole.subarray(rooms[part], end), this.pairCount);
      this.pairCount += found[part];
    }
  }

  private dropPairsOfImages(): void {
    const { pairs, originals } = this;
    let kept = 0;
    for (let at = 0; at < 2 * this.pairCount; at += 2) {
      const a = pairs[at];
      const b = pairs[at + 1];
      if (originals[a] !== a && originals[b] !== b) continue;
      pairs[2 * kept] = a;
      pairs[2 * kept++ + 1] = b;
    }
    this.pairCount = kept;
  }
}
