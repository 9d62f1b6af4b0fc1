import type { StateRegistry } from "../../src/core/state.ts";
import type { Lattice } from "./lattice.ts";
import type { Walls } from "./walls.ts";

/** A pair is its first site shifted by this many bits, and the direction to its second. */
export const DIRECTION_BITS = 4;
export const DIRECTION_MASK = (1 << DIRECTION_BITS) - 1;

/**
 * A list that holds, once each, all pairs of neighbours between which a copy could change something. A pair whose
 * sites have come to share an owner stays until the sweep draws it, since most differ again before then.
 */
export class Boundary {
  pairs: Int32Array = new Int32Array(1024);
  count = 0;

  /** For each site, a bit for each direction in which its pair is listed. */
  private readonly listed: Uint16Array;

  constructor(
    state: StateRegistry,
    private readonly lattice: Lattice,
    private readonly walls: Walls,
    private readonly offsets: Int32Array,
  ) {
    this.listed = new Uint16Array(lattice.owners.length);
    state.register("potts/boundary", {
      save: () => this.pairs.subarray(0, this.count),
      load: (saved) => {
        while (this.count > 0) this.drop(this.count - 1);
        for (const pair of saved) this.add(pair >> DIRECTION_BITS, pair & DIRECTION_MASK);
      },
    });
  }

  /** Lists the unlike pairs of a site that has changed hands. */
  update(site: number): void {
    const { offsets, listed, walls } = this;
    const { owners, home } = this.lattice;
    const owner = owners[site];
    for (let direction = 0; 2 * direction < offsets.length; direction++) {
      const bit = 1 << direction;
      const ahead = owners[site + offsets[direction]];
      if (!(listed[site] & bit) && ahead !== owner && !walls.has(ahead)) this.add(site, direction);
      const back = home[site - offsets[direction]];
      const behind = owners[back];
      if (!(listed[back] & bit) && behind !== owner && !walls.has(behind)) this.add(back, direction);
    }
  }

  drop(index: number): void {
    const { pairs } = this;
    this.listed[pairs[index] >> DIRECTION_BITS] &= ~(1 << (pairs[index] & DIRECTION_MASK));
    pairs[index] = pairs[--this.count];
  }

  private add(site: number, direction: number): void {
    if (this.count === this.pairs.length) this.grow();
    this.pairs[this.count++] = (site << DIRECTION_BITS) | direction;
    this.listed[site] |= 1 << direction;
  }

  private grow(): void {
    const larger = new Int32Array(2 * this.count);
    larger.set(this.pairs);
    this.pairs = larger;
  }
}
