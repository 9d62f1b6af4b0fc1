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

/** Finds the neighbours of a site that belong to each of two owners. */
export function survey(stencil: usize, site: i32, gainer: i32, loser: i32): void {
  const centre = owners + ((<usize>site) << 2);
  const first = inline.always(surveyFourRuns(stencil, centre, gainer, loser));
  let gainerBits = <u64>(first & 0xffff);
  let loserBits = <u64>(first >> 16);
  for (let bit = 16; bit < load<i32>(stencil, 8); bit += 16) {
    const both = inline.always(surveyFourRuns(stencil + 4 * bit, centre, gainer, loser));
    gainerBits |= (<u64>(both & 0xffff)) << (<u64>bit);
    loserBits |= (<u64>(both >> 16)) << (<u64>bit);
  }
  ofGainer = gainerBits & members(stencil);
  ofLoser = loserBits & members(stencil);
}

/** The gainer's 16 bits, with the loser's above them. */
function surveyFourRuns(stencil: usize, centre: usize, gainer: i32, loser: i32): u32 {
  const a = v128.load(centre + (load<i32>(stencil, 16) << 2));
  const b = v128.load(centre + (load<i32>(stencil, 32) << 2));
  const c = v128.load(centre + (load<i32>(stencil, 48) << 2));
  const d = v128.load(centre + (load<i32>(stencil, 64) << 2));
  const gainerBits = inline.always(matches(a, b, c, d, i32x4.splat(gainer)));
  return gainerBits | (inline.always(matches(a, b, c, d, i32x4.splat(loser))) << 16);
}

function matches(a: v128, b: v128, c: v128, d: v128, owner: v128): u32 {
  const low = i16x8.narrow_i32x4_s(i32x4.eq(a, owner), i32x4.eq(b, owner));
  const high = i16x8.narrow_i32x4_s(i32x4.eq(c, owner), i32x4.eq(d, owner));
  return i8x16.bitmask(i8x16.narrow_i16x8_s(low, high));
}
