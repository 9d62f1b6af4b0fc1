// Overdamped motion of balls under pair forces. The exports are tasks.
// Arguments of type usize are addresses; 0 means "none".
// Each array holds a record of four doubles for a ball:
//   centres    x, y, z, radius
//   materials  sqrt(repulsion), sqrt(adhesion), reach, core (the last two as lengths)
//   forces     x, y, z, stiffness
//   drives     drift in x, y, z, and mobility
//   anchors    x, y, z when the pairs were listed
//   history    x, y, z of the velocity that the forces gave in the step before

/** Keeps 0 / 0 out of pairs that have no size or no distance. */
const TINY: f64 = 1e-100;

function firsts(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

function seconds(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

function positivePart(value: v128): v128 {
  return f64x2.pmax(f64x2.splat(0), value);
}

function sumAt(array: usize, a: usize, b: usize): v128 {
  return f64x2.add(v128.load(array + a), v128.load(array + b));
}

function productAt(array: usize, a: usize, b: usize): v128 {
  return f64x2.mul(v128.load(array + a), v128.load(array + b));
}

function differenceAt(array: usize, a: usize, b: usize): v128 {
  return f64x2.sub(v128.load(array + b), v128.load(array + a));
}

/** The byte offset of a record, from a list of ball numbers. */
function recordAt(list: usize, index: i32): usize {
  return <usize>load<i32>(list + 4 * <usize>index) * 32;
}

function affinity(table: usize, kindCount: i32, kinds: usize, a: usize, b: usize): f64 {
  return load<f64>(table + 8 * <usize>(kindCount * load<i32>(kinds + a / 8) + load<i32>(kinds + b / 8)));
}

// Pairs are worked through a batch at a time, in three short loops, because in one long loop the processor would
// wait for each root and quotient. Between the loops two pairs share a row of vectors in `work`, at these offsets:
const GAP_0: usize = 0; // x and y from the first ball to the second, in the one pair
const GAP_1: usize = 16; // and in the other. The rest have a lane for each pair.
const GAP_Z: usize = 32;
const SQUARED: usize = 48;
const RADII: usize = 64;
const PER_LENGTH: usize = 80;
const STIFFNESS: usize = 96;
const ROW: usize = 176;
// The law's coefficients. If all balls share them, only the first row's are used.
const REPULSION: usize = 112;
const ADHESION: usize = 128;
const PER_REACH: usize = 144;
const CORE: usize = 160;
/** `work` has room for this many rows in each part. */
const BATCH: i32 = 64;

/** The lanes take their pairs from two lists. */
function measure(rows: i32, list0: usize, list1: usize, centres: usize, work: usize): void {
  for (let k = 0, row = work; k < rows; k++, row += ROW) {
    const a0 = recordAt(list0, 2 * k);
    const b0 = recordAt(list0, 2 * k + 1);
    const a1 = recordAt(list1, 2 * k);
    const b1 = recordAt(list1, 2 * k + 1);
    const xy0 = differenceAt(centres, a0, b0);
    const xy1 = differenceAt(centres, a1, b1);
    const zrA0 = v128.load(centres + a0, 16);
    const zrB0 = v128.load(centres + b0, 16);
    const zrA1 = v128.load(centres + a1, 16);
    const zrB1 = v128.load(centres + b1, 16);
    const dx = firsts(xy0, xy1);
    const dy = seconds(xy0, xy1);
    const dz = f64x2.sub(firsts(zrB0, zrB1), firsts(zrA0, zrA1));
    v128.store(row, xy0, GAP_0);
    v128.store(row, xy1, GAP_1);
    v128.store(row, dz, GAP_Z);
    v128.store(row, f64x2.add(f64x2.add(f64x2.mul(dx, dx), f64x2.mul(dy, dy)), f64x2.mul(dz, dz)), SQUARED);
    v128.store(row, f64x2.add(seconds(zrA0, zrA1), seconds(zrB0, zrB1)), RADII);
  }
}

function mix(
  rows: i32,
  list0: usize,
  list1: usize,
  materials: usize,
  affinities: usize,
  kindCount: i32,
  kinds: usize,
  work: usize,
): void {
  const tiny = f64x2.splat(TINY);
  for (let k = 0, row = work; k < rows; k++, row += ROW) {
    const a0 = recordAt(list0, 2 * k);
    const b0 = recordAt(list0, 2 * k + 1);
    const a1 = recordAt(list1, 2 * k);
    const b1 = recordAt(list1, 2 * k + 1);
    const strengths0 = productAt(materials, a0, b0);
    const strengths1 = productAt(materials, a1, b1);
    const lengths0 = sumAt(materials + 16, a0, b0);
    const lengths1 = sumAt(materials + 16, a1, b1);
    const radii = f64x2.add(v128.load(row, RADII), tiny);
    let adhesion = seconds(strengths0, strengths1);
    if (affinities) {
      const factor0 = affinity(affinities, kindCount, kinds, a0, b0);
      adhesion = f64x2.mul(adhesion, f64x2(factor0, affinity(affinities, kindCount, kinds, a1, b1)));
    }
    v128.store(row, firsts(strengths0, strengths1), REPULSION);
    v128.store(row, adhesion, ADHESION);
    v128.store(row, f64x2.div(radii, f64x2.add(firsts(lengths0, lengths1), tiny)), PER_REACH);
    v128.store(row, f64x2.div(seconds(lengths0, lengths1), radii), CORE);
  }
}

/** `stride` leads from one row's coefficients to the next. Returns whether any two centres coincide. */
function applyLaw(rows: i32, work: usize, stride: usize): bool {
  const one = f64x2.splat(1);
  const tiny = f64x2.splat(TINY);
  let closest = one;
  for (let k = 0, row = work, law = work; k < rows; k++, row += ROW, law += stride) {
    const squared = v128.load(row, SQUARED);
    closest = f64x2.pmin(closest, squared);
    const distance = f64x2.add(f64x2.sqrt(squared), tiny);
    const radii = f64x2.add(v128.load(row, RADII), tiny);
    const perBoth = f64x2.div(one, f64x2.mul(distance, radii));
    const perRadii = f64x2.mul(perBoth, distance);
    const q = f64x2.mul(perBoth, squared);

    const repulsion = v128.load(law, REPULSION);
    const perReach = v128.load(law, PER_REACH);
    const overlap = positivePart(f64x2.sub(one, q));
    const coreOverlap = positivePart(f64x2.sub(v128.load(law, CORE), q));
    const hold = positivePart(f64x2.sub(one, f64x2.mul(q, perReach)));
    const pull = f64x2.mul(v128.load(law, ADHESION), hold);
    const push = f64x2.mul(repulsion, f64x2.add(f64x2.mul(overlap, overlap), f64x2.mul(q, coreOverlap)));
    v128.store(row, f64x2.mul(f64x2.sub(push, f64x2.mul(pull, hold)), f64x2.mul(perBoth, radii)), PER_LENGTH);
    // A bound on the slope of the force against distance.
    const slopes = f64x2.add(
      f64x2.mul(repulsion, f64x2.add(overlap, coreOverlap)),
      f64x2.mul(pull, perReach),
    );
    v128.store(row, f64x2.mul(f64x2.add(slopes, slopes), perRadii), STIFFNESS);
  }
  return v128.any_true(f64x2.eq(closest, f64x2.splat(0)));
}

/** Gives a pair its equal and opposite forces. `zk` is z and the stiffness, and `againstZk` the same with -z. */
function addToPair(forces: usize, list: usize, k: i32, xy: v128, zk: v128, againstZk: v128): void {
  const a = forces + recordAt(list, 2 * k);
  const b = forces + recordAt(list, 2 * k + 1);
  v128.store(a, f64x2.sub(v128.load(a), xy));
  v128.store(a, f64x2.add(v128.load(a, 16), againstZk), 16);
  v128.store(b, f64x2.add(v128.load(b), xy));
  v128.store(b, f64x2.add(v128.load(b, 16), zk), 16);
}

function share(rows: i32, list0: usize, list1: usize, forces: usize, work: usize): void {
  for (let k = 0, row = work; k < rows; k++, row += ROW) {
    const perLength = v128.load(row, PER_LENGTH);
    const stiffness = v128.load(row, STIFFNESS);
    const z = f64x2.mul(perLength, v128.load(row, GAP_Z));
    const againstZ = f64x2.neg(z);
    const xy0 = f64x2.mul(firsts(perLength, perLength), v128.load(row, GAP_0));
    addToPair(forces, list0, k, xy0, firsts(z, stiffness), firsts(againstZ, stiffness));
    if (list1 === list0) continue;
    const xy1 = f64x2.mul(seconds(perLength, perLength), v128.load(row, GAP_1));
    addToPair(forces, list1, k, xy1, seconds(z, stiffness), seconds(againstZ, stiffness));
  }
}

/**
 * Adds the quadratic law's forces. With q = d / (sum of radii), p = d / (sum of reaches) and
 * c = (sum of cores) / (sum of radii), a pair pushes apart with
 *   repulsion [(1 - q)+^2 + q (c - q)+] - adhesion (1 - p)+^2.
 * Without `materials` all balls share the four given values, reach and core as multiples of the radius.
 * An item is a block of pairs; `blocks` has the first pair of each, and the one after its last.
 * Returns whether any two centres coincide; such a pair has no force.
 */
export function addQuadraticForces(
  from: i32,
  to: i32,
  part: i32,
  blocks: usize,
  pairs: usize,
  centres: usize,
  forces: usize,
  repulsion: f64,
  adhesion: f64,
  reach: f64,
  core: f64,
  materials: usize,
  affinities: usize,
  kindCount: i32,
  kinds: usize,
  work: usize,
): bool {
  work += <usize>(part * BATCH) * ROW;
  v128.store(work, f64x2.splat(repulsion), REPULSION);
  v128.store(work, f64x2.splat(adhesion), ADHESION);
  v128.store(work, f64x2.splat(1 / reach), PER_REACH);
  v128.store(work, f64x2.splat(core), CORE);
  let coincide = false;
  for (let block = from; block < to; block++) {
    const end = load<i32>(blocks + <usize>block * 8, 4);
    for (let done = load<i32>(blocks + <usize>block * 8); done < end; ) {
      // The lanes take the two halves of a batch, and so seldom wait to add to the same ball. An odd pair fills both.
      const half = min((end - done) / 2, BATCH);
      const rows = max(half, 1);
      const list0 = pairs + 8 * <usize>done;
      const list1 = list0 + 8 * <usize>half;
      measure(rows, list0, list1, centres, work);
      if (materials) mix(rows, list0, list1, materials, affinities, kindCount, kinds, work);
      if (applyLaw(rows, work, materials ? ROW : 0)) coincide = true;
      share(rows, list0, list1, forces, work);
      done += rows + half;
    }
  }
  return coincide;
}

function squaredLength(xy: v128, z: f64): f64 {
  const squares = f64x2.mul(xy, xy);
  return f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1) + z * z;
}

/** Writes the greatest squared speed and the greatest mobility x stiffness to the part's place in `out`. */
export function findExtremes(from: i32, to: i32, part: i32, forces: usize, drives: usize, out: usize): void {
  let most = f64x2.splat(0);
  for (let at = <usize>from * 32; at < <usize>to * 32; at += 32) {
    const mobility = v128.load64_splat(drives + at, 24);
    const xy = f64x2.add(f64x2.mul(mobility, v128.load(forces + at)), v128.load(drives + at));
    const rest = f64x2.mul(mobility, v128.load(forces + at, 16));
    const z = f64x2.extract_lane(rest, 0) + load<f64>(drives + at, 16);
    most = f64x2.pmax(most, f64x2.replace_lane(rest, 0, squaredLength(xy, z)));
  }
  v128.store(out + <usize>part * 16, most);
}

/**
 * x += dt (drift + v + lead (v - v before)), with v = mobility x force; the forces are then cleared.
 * Returns how many balls are still within their slack, one double each, of their anchor. NaN is not.
 */
export function move(
  from: i32,
  to: i32,
  _part: i32,
  centres: usize,
  forces: usize,
  drives: usize,
  anchors: usize,
  slacks: usize,
  history: usize,
  dt: f64,
  lead: f64,
): i32 {
  let held = 0;
  for (let at = <usize>from * 32; at < <usize>to * 32; at += 32) {
    const mobility = load<f64>(drives + at, 24);
    let vxy = f64x2.mul(f64x2.splat(mobility), v128.load(forces + at));
    let vz = mobility * load<f64>(forces + at, 16);
    v128.store(forces + at, f64x2.splat(0));
    v128.store(forces + at, f64x2.splat(0), 16);
    if (history) {
      const gainXy = f64x2.sub(vxy, v128.load(history + at));
      const gainZ = vz - load<f64>(history + at, 16);
      v128.store(history + at, vxy);
      store<f64>(history + at, vz, 16);
      vxy = f64x2.add(vxy, f64x2.mul(f64x2.splat(lead), gainXy));
      vz += lead * gainZ;
    }
    const stepXy = f64x2.mul(f64x2.splat(dt), f64x2.add(vxy, v128.load(drives + at)));
    const xy = f64x2.add(v128.load(centres + at), stepXy);
    const z = load<f64>(centres + at, 16) + dt * (vz + load<f64>(drives + at, 16));
    v128.store(centres + at, xy);
    store<f64>(centres + at, z, 16);
    const slack = load<f64>(slacks + at / 4);
    const strayed = squaredLength(f64x2.sub(xy, v128.load(anchors + at)), z - load<f64>(anchors + at, 16));
    held += <i32>(strayed <= slack * slack);
  }
  return held;
}
