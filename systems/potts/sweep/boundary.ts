import type { World } from "../../../src/core/world.ts";
import type { Lattice } from "../lattice.ts";
import type { KernelInputs } from "./kernel.ts";

/** Random draws from more pairs than this miss the processor's cache. */
const MOST_IN_ONE_LIST = 100_000;
/** A band has at least this many sites, and this many rows or planes. */
const [BAND_SITES, BAND_LAYERS] = [16_384, 8];
/** A shift that leaves nothing of any pair, so that all are in band 0. */
const ONE_BAND = 31;

interface Lister {
  addPair(pair: number): void;
  bandBits: WebAssembly.Global;
}

/**
 * The kernel's list of unlike pairs (`assembly/potts/boundary.ts`). It starts as one list, and is cut for good into one
 * for each band of the lattice when it grows long. The order of the pairs decides what is drawn, so it is state.
 */
export class Boundary {
  readonly kernelInputs: KernelInputs;
  /** By band, how far its last attempt reached into the next step. */
  readonly overruns: Float64Array;

  private readonly pairs: Int32Array;
  private readonly counts: Int32Array;
  /** One number: the shift that turns a pair into its band. */
  private readonly bandBits: Int32Array;
  private readonly bitsOnceCut: number;

  constructor(
    { heap, state }: World,
    { owners, stride, dimensions }: Lattice,
    directionBits: number,
    private readonly kernel: () => Lister,
  ) {
    const possiblePairs = owners.length << directionBits;
    const bandSites = Math.max(BAND_SITES, BAND_LAYERS * stride[dimensions - 1]);
    this.bitsOnceCut = 32 - Math.clz32(bandSites - 1) + directionBits;
    const bands = 1 + (possiblePairs >> this.bitsOnceCut);

    // There is room for every pair, but memory is taken up only as far as the lists have reached.
    this.pairs = heap.int32(possiblePairs);
    this.counts = heap.int32(bands);
    const { pairs, counts } = this;
    this.kernelInputs = { pairs, counts, indices: heap.int32(possiblePairs), bandBits: ONE_BAND };

    this.overruns = state.keep("potts/overruns", new Float64Array(bands));
    this.bandBits = state.keep("potts/band bits", Int32Array.of(ONE_BAND));
    state.register("potts/boundary", { save: () => this.allPairs(), load: (saved) => this.list(saved) });
  }

  get bands(): number {
    return this.bandBits[0] === ONE_BAND ? 1 : this.counts.length;
  }

  get pairCount(): number {
    return this.counts.reduce((sum, count) => sum + count, 0);
  }

  cutIfLong(): void {
    if (this.bandBits[0] !== ONE_BAND || this.counts[0] <= MOST_IN_ONE_LIST) return;
    const pairs = this.allPairs();
    this.bandBits[0] = this.bitsOnceCut;
    this.list(pairs);
  }

  private allPairs(): Int32Array {
    const all = new Int32Array(this.pairCount);
    let filled = 0;
    for (let band = 0; band < this.bands; band++) {
      const start = band << this.bandBits[0];
      all.set(this.pairs.subarray(start, start + this.counts[band]), filled);
      filled += this.counts[band];
    }
    return all;
  }

  private list(pairs: Iterable<number>): void {
    const kernel = this.kernel();
    kernel.bandBits.value = this.bandBits[0];
    this.counts.fill(0);
    for (const pair of pairs) kernel.addPair(pair);
  }
}
