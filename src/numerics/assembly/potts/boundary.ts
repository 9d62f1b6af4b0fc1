// The list of all pairs of neighbours that have different owners, neither of them a wall. A pair is its first site,
// shifted left by `directionBits`, plus the direction of its second. On a large lattice each band of sites has a list
// of its own: that of a pair is the pair shifted right by `bandBits`, and starts that far left again in `pairs`.
// biome-ignore-all lint/style/useConst: the host sets these variables

import { home, int, isNearSeam, setInt } from "./lattice";
import { ofGainer, ofLoser, pairOffsetOf } from "./stencil";

export let copyStencil: usize = 0;
/** By direction, the offset from a pair's first site to its second. */
export let directions: usize = 0;
export let directionBits: i32 = 0;
export let pairs: usize = 0;
export let bandBits: i32 = 0;
/** By band, the length of its list. */
export let counts: usize = 0;
/** For each listed pair, its index in `pairs`. */
export let indices: usize = 0;

export function firstOf(pair: i32): i32 {
  return pair >> directionBits;
}

export function directionOf(pair: i32): i32 {
  return pair & ((1 << directionBits) - 1);
}

/**
 * A site that changes hands stops differing from the gainer's sites, and starts to differ from the loser's. Those
 * must have been surveyed. New pairs take the places of old ones as far as there are both.
 */
export function updatePairs(site: i32): void {
  const wraps = inline.always(isNearSeam(site));
  let ended = ofGainer;
  let begun = ofLoser;
  for (; ended !== 0 && begun !== 0; ended &= ended - 1, begun &= begun - 1) {
    const old = inline.always(pairWith(site, ended, wraps));
    const fresh = inline.always(pairWith(site, begun, wraps));
    if (old >> bandBits !== fresh >> bandBits) break;
    inline.always(put(fresh, int(indices, old)));
  }
  for (; ended !== 0; ended &= ended - 1)
    inline.always(removePair(inline.always(pairWith(site, ended, wraps))));
  for (; begun !== 0; begun &= begun - 1) inline.always(addPair(inline.always(pairWith(site, begun, wraps))));
}

export function addPair(pair: i32): void {
  const band = pair >> bandBits;
  const count = int(counts, band);
  setInt(counts, band, count + 1);
  inline.always(put(pair, (band << bandBits) + count));
}

function removePair(pair: i32): void {
  const band = pair >> bandBits;
  const count = int(counts, band) - 1;
  setInt(counts, band, count);
  inline.always(put(int(pairs, (band << bandBits) + count), int(indices, pair)));
}

function put(pair: i32, index: i32): void {
  setInt(pairs, index, pair);
  setInt(indices, pair, index);
}

/** The pair of a site and the first of a set of its neighbours. */
function pairWith(site: i32, neighbours: u64, wraps: bool): i32 {
  const pair = (site << directionBits) + inline.always(pairOffsetOf(copyStencil, <i32>ctz(neighbours)));
  return wraps ? (int(home, firstOf(pair)) << directionBits) | directionOf(pair) : pair;
}
