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
export let forceX: usize = 0;
export let forceY: usize = 0;
export let forceZ: usize = 0;

/**
 * Size and force together make the energy of gaining or losing a site linear in its coordinates. Each owner has the
 * constant and the three slopes for a gain, and then those for a loss. They change only when it does.
 */
export let prices: usize = 0;
const CONSTANT: usize = 0;
const PER_Z: usize = 8;
const PER_XY: usize = 16;
const LOSS: usize = 32;

export function reprice(owner: i32): void {
  const record = prices + ((<usize>owner) << 6);
  const count = <f64>int(sites, owner);
  const strength = sizeStrength ? real(sizeStrength, owner) : 0;
  const excess = sizeStrength ? 2 * (count - real(sizeTarget, owner)) : 0;
  let gain = strength * (1 + excess);
  let loss = strength * (1 - excess);
  if (forceX) {
    // A site at x moves the centroid by (x - X) / (count + 1) if gained, and by (X - x) / (count - 1) if lost.
    const perGain = -1 / (count + 1);
    const perLoss = count > 1 ? 1 / (count - 1) : 0;
    const xy = f64x2(real(forceX, owner), real(forceY, owner));
    const z = real(forceZ, owner);
    const moment = real(forceX, owner) * real(sumX, owner) + real(forceY, owner) * real(sumY, owner);
    const atCentroid = (moment + z * real(sumZ, owner)) / max<f64>(count, 1);
    gain -= perGain * atCentroid;
    loss -= perLoss * atCentroid;
    v128.store(record, f64x2.mul(xy, f64x2.splat(perGain)), PER_XY);
    v128.store(record + LOSS, f64x2.mul(xy, f64x2.splat(perLoss)), PER_XY);
    store<f64>(record, z * perGain, PER_Z);
    store<f64>(record + LOSS, z * perLoss, PER_Z);
  }
  store<f64>(record, gain, CONSTANT);
  store<f64>(record + LOSS, loss, CONSTANT);
}

export function repriceAll(extent: i32): void {
  for (let owner = 0; owner < extent; owner++) inline.always(reprice(owner));
}

export function sizeAndForceChange(site: i32, source: i32, gainer: i32, loser: i32): f64 {
  const gain = prices + ((<usize>gainer) << 6);
  const loss = prices + ((<usize>loser) << 6) + LOSS;
  const constant = load<f64>(gain, CONSTANT) + load<f64>(loss, CONSTANT);
  if (!forceX) return constant;

  const x = inline.always(xOf(site));
  const y = inline.always(yOf(site));
  const lostAt = inline.always(point(x, y));
  const gainedAt = isPeriodic
    ? inline.always(
        point(
          inline.always(beside(xs, periodX, site, source)),
          inline.always(beside(ys, periodY, site, source)),
        ),
      )
    : lostAt;
  const work = f64x2.add(
    f64x2.mul(v128.load(gain, PER_XY), gainedAt),
    f64x2.mul(v128.load(loss, PER_XY), lostAt),
  );
  const inPlane = constant + f64x2.extract_lane(work, 0) + f64x2.extract_lane(work, 1);
  if (!hasZ) return inPlane;
  return (
    inPlane +
    load<f64>(gain, PER_Z) * beside(zs, periodZ, site, source) +
    load<f64>(loss, PER_Z) * int(zs, site)
  );
}

function point(x: i32, y: i32): v128 {
  return f64x2.convert_low_i32x4_s(i32x4.replace_lane(i32x4.splat(x), 1, y));
}
