// A neighbourhood, covered by runs of four sites in a row so that one instruction compares four owners.
// Bit 4 r + k of a set of neighbours stands for site k of run r. systems/potts/sweep/stencil.ts writes the table.

import { owners } from "./lattice";

// The results of `survey`.
export let ofGainer: u64 = 0;
export let ofLoser: u64 = 0;

/** The bits that are neighbours. */
export function members(stencil: usize): u64 {
  return load<u64>(stencil);
}

export function offsetOf(stencil: usize, bit: i32): i32 {
  return load<i32>(stencil + ((<usize>bit) << 2), 16);
}

/** What to add to a site's first pair to get its pair with the neighbour at `bit`. */
export function pairOffsetOf(stencil: usize, bit: i32): i32 {
  return load<i32>(stencil + ((<usize>bit) << 2), 272);
}

/** Finds the neighbours of a site that belong to each of two owners, four runs at a time. */
export function survey(stencil: usize, site: i32, gainer: i32, loser: i32): void {
  const centre = owners + ((<usize>site) << 2);
  let gainerBits: u64 = 0;
  let loserBits: u64 = 0;
  let bit = 0;
  do {
    const a = v128.load(centre + (inline.always(offsetOf(stencil, bit)) << 2));
    const b = v128.load(centre + (inline.always(offsetOf(stencil, bit + 4)) << 2));
    const c = v128.load(centre + (inline.always(offsetOf(stencil, bit + 8)) << 2));
    const d = v128.load(centre + (inline.always(offsetOf(stencil, bit + 12)) << 2));
    gainerBits |= inline.always(matches(a, b, c, d, i32x4.splat(gainer))) << (<u64>bit);
    loserBits |= inline.always(matches(a, b, c, d, i32x4.splat(loser))) << (<u64>bit);
    bit += 16;
  } while (bit < load<i32>(stencil, 8));
  ofGainer = gainerBits & members(stencil);
  ofLoser = loserBits & members(stencil);
}

function matches(a: v128, b: v128, c: v128, d: v128, owner: v128): u64 {
  const low = i16x8.narrow_i32x4_s(i32x4.eq(a, owner), i32x4.eq(b, owner));
  const high = i16x8.narrow_i32x4_s(i32x4.eq(c, owner), i32x4.eq(d, owner));
  return <u64>(<u32>i8x16.bitmask(i8x16.narrow_i16x8_s(low, high)));
}
