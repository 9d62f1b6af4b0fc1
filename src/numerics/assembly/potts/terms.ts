// The three commonest energy terms. Each has its plain twin in systems/potts, and is off while its arrays are 0.
// biome-ignore-all lint/style/useConst: the host sets these variables

import {
  beside,
  hasZ,
  int,
  isPeriodic,
  owners,
  periodX,
  periodY,
  periodZ,
  real,
  sites,
  sumX,
  sumY,
  sumZ,
  xOf,
  xs,
  yOf,
  ys,
  zs,
} from "./lattice";
import { members, offsetOf, ofGainer, ofLoser, survey } from "./stencil";

export let contactStencil: usize = 0;
/** By owner, its row and column in the square table `contactEnergy`. */
export let kindOf: usize = 0;
export let kinds: i32 = 0;
export let contactEnergy: usize = 0;

export function contactChange(site: i32, gainer: i32, loser: i32): f64 {
  const gainerRow = contactEnergy + ((<usize>(int(kindOf, gainer) * kinds)) << 3);
  const loserRow = contactEnergy + ((<usize>(int(kindOf, loser) * kinds)) << 3);
  inline.always(survey(contactStencil, site, gainer, loser));
  let change = <f64>(<i32>popcnt(ofLoser) - <i32>popcnt(ofGainer)) * real(gainerRow, int(kindOf, loser));
  for (let others = members(contactStencil) ^ ofGainer ^ ofLoser; others !== 0; others &= others - 1) {
    const kind = int(kindOf, int(owners, site + inline.always(offsetOf(contactStencil, <i32>ctz(others)))));
    change += real(gainerRow, kind) - real(loserRow, kind);
  }
  return change;
}

export let sizeStrength: usize = 0;
export let sizeTarget: usize = 0;

export function sizeChange(gainer: i32, loser: i32): f64 {
  const gain = real(sizeStrength, gainer) * (1 + 2 * (<f64>int(sites, gainer) - real(sizeTarget, gainer)));
  return gain + real(sizeStrength, loser) * (1 - 2 * (<f64>int(sites, loser) - real(sizeTarget, loser)));
}

export let forceX: usize = 0;
export let forceY: usize = 0;
export let forceZ: usize = 0;

export function forceChange(site: i32, source: i32, gainer: i32, loser: i32): f64 {
  const a = <f64>int(sites, gainer);
  const b = <f64>int(sites, loser);
  const x = inline.always(xOf(site));
  const y = inline.always(yOf(site));
  const gainedX = isPeriodic ? inline.always(beside(xs, periodX, site, source)) : x;
  const gainedY = isPeriodic ? inline.always(beside(ys, periodY, site, source)) : y;
  let gain = real(forceX, gainer) * (a * gainedX - real(sumX, gainer));
  let loss = real(forceX, loser) * (b * x - real(sumX, loser));
  gain += real(forceY, gainer) * (a * gainedY - real(sumY, gainer));
  loss += real(forceY, loser) * (b * y - real(sumY, loser));
  if (hasZ) {
    gain += real(forceZ, gainer) * (a * beside(zs, periodZ, site, source) - real(sumZ, gainer));
    loss += real(forceZ, loser) * (b * int(zs, site) - real(sumZ, loser));
  }
  // For the medium and for a last site the work is 0, and so is its divisor but for this tiny addition.
  return loss / (b * (b - 1) + 1e-300) - gain / (a * (a + 1) + 1e-300);
}
