// The Metropolis sweep of a cellular Potts lattice, drawing only copies that can change something.
// biome-ignore-all lint/style/useConst: the host sets these variables

import {
  bandBits,
  copyStencil,
  counts,
  directionOf,
  directions,
  firstOf,
  pairs,
  updatePairs,
} from "./potts/boundary";
import { hasHostChange, hasHostNotice, hostChange, hostNotice, log } from "./potts/host";
import { home, int, isNearSeam, owners, real, sites, transfer } from "./potts/lattice";
import { offsetOf, survey } from "./potts/stencil";
import { contactChange, contactEnergy, contactStencil, reprice, sizeAndForceChange } from "./potts/terms";

export {
  addPair,
  bandBits,
  copyStencil,
  counts,
  directionBits,
  directions,
  indices,
  pairs,
} from "./potts/boundary";
export { hasHostChange, hasHostNotice } from "./potts/host";
export {
  first,
  firstX,
  firstY,
  hasZ,
  home,
  isPeriodic,
  isPlain,
  nearSeam,
  next,
  nextImage,
  owners,
  periodX,
  periodY,
  periodZ,
  perRow,
  previous,
  rowLength,
  rowShift,
  sites,
  sumX,
  sumY,
  sumZ,
  xs,
  ys,
  zs,
} from "./potts/lattice";
export {
  contactEnergy,
  contactStencil,
  forceX,
  forceY,
  forceZ,
  kindOf,
  kinds,
  prices,
  repriceAll,
  sizeStrength,
  sizeTarget,
} from "./potts/terms";

/** Half the number of copy neighbours. */
export let pairsPerSite: f64 = 0;
/** A cell with this many sites cannot lose one. */
export let fewestSites: i32 = 0;
/** -ln u at the ends of 256 equal parts of the unit interval. */
export let thresholds: usize = 0;

/** What the copy would add to the energy. After `give`, the owners must be repriced first. */
export function change(site: i32, source: i32, gainer: i32, loser: i32): f64 {
  let sum = inline.always(sizeAndForceChange(site, source, gainer, loser));
  if (contactEnergy) sum += inline.always(contactChange(site, gainer, loser));
  if (hasHostChange) sum += hostChange(site, source, gainer, loser);
  return sum;
}

export function give(site: i32, source: i32, gainer: i32, loser: i32): void {
  survey(copyStencil, site, gainer, loser);
  giveSurveyed(site, source, gainer, loser);
}

function giveSurveyed(site: i32, source: i32, gainer: i32, loser: i32): void {
  if (hasHostNotice) hostNotice(site, source, gainer, loser);
  inline.always(transfer(site, source, gainer, loser));
  inline.always(updatePairs(site));
}

/**
 * One Monte Carlo step of a band. With k neighbours the plain sweep tries each pair 2 / k times a step, counting both
 * ways, so one attempt among n listed pairs stands for k / 2n of a step. The last attempt reaches into the next step:
 * this takes that overrun and returns the new one. The four words seed xoroshiro128++ (Blackman and Vigna 2021).
 */
export function step(band: i32, temperature: f64, overrun: f64, w0: u32, w1: u32, w2: u32, w3: u32): f64 {
  let s0 = ((<u64>w0) << 32) | w1;
  let s1 = ((<u64>w2) << 32) | w3;
  let clock = overrun;
  const start = band << bandBits;
  while (clock < 1) {
    const pairCount = int(counts, band);
    if (pairCount === 0) break;
    clock += pairsPerSite / <f64>pairCount;
    const bits = rotl<u64>(s0 + s1, 17) + s0;
    s1 ^= s0;
    s0 = rotl<u64>(s0, 49) ^ s1 ^ (s1 << 21);
    s1 = rotl<u64>(s1, 28);

    // The high word chooses the pair, the lowest bit the way of the copy, and the rest its fate.
    const pair = inline.always(draw(start, pairCount, bits));
    inline.always(fetchForAttempt(inline.always(draw(start, pairCount, rotl<u64>(s0 + s1, 17) + s0))));
    const one = firstOf(pair);
    let other = one + int(directions, inline.always(directionOf(pair)));
    if (isNearSeam(one)) other = int(home, other);
    const swap = (one ^ other) & -(<i32>bits & 1);
    const site = one ^ swap;
    const source = other ^ swap;
    const gainer = int(owners, source);
    const loser = int(owners, site);
    if (int(sites, loser) === fewestSites) continue;
    const rise = inline.always(change(site, source, gainer, loser));
    if (!inline.always(isAccepted(rise, temperature, <u32>bits | 1))) continue;
    // The contact term has often made the same survey already.
    if (!contactEnergy || contactStencil !== copyStencil)
      inline.always(survey(copyStencil, site, gainer, loser));
    inline.always(giveSurveyed(site, source, gainer, loser));
    inline.always(reprice(gainer));
    inline.always(reprice(loser));
  }
  return max<f64>(clock - 1, 0);
}

/** WebAssembly cannot prefetch, so memory that will soon be needed is read into this, which nothing uses. */
export let fetched: i32 = 0;

/** Asks for the owners round a pair, while the attempt before it is worked out. */
function fetchForAttempt(pair: i32): void {
  const site = firstOf(pair);
  const below = offsetOf(copyStencil, 0);
  fetched = int(owners, site) | int(owners, site + below) | int(owners, site - below) | <i32>isNearSeam(site);
}

function draw(start: i32, pairCount: i32, bits: u64): i32 {
  return int(pairs, start + <i32>(((bits >> 32) * <u64>pairCount) >> 32));
}

/** Whether u <= exp(-rise / T), that is, rise <= -T ln u, for u = bits / 2^32. The table nearly always settles it. */
function isAccepted(rise: f64, temperature: f64, bits: u32): bool {
  const part = <i32>(bits >> 24);
  if (!(rise <= temperature * real(thresholds, part))) return false;
  return (
    rise <= temperature * real(thresholds, part + 1) || rise <= -temperature * log(<f64>bits / 4294967296)
  );
}
