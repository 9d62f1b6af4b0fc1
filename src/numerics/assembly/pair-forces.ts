// Overdamped motion of balls under pair forces. Arguments of type usize are addresses; 0 means "none".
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

function addTo(address: usize, value: v128): void {
  v128.store(address, f64x2.add(v128.load(address), value));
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

/**
 * Adds the quadratic law's forces, two pairs at a time. With q = d / (sum of radii), p = d / (sum of reaches) and
 * c = (sum of cores) / (sum of radii), a pair pushes apart with
 *   repulsion [(1 - q)+^2 + q (c - q)+] - adhesion (1 - p)+^2.
 * Without `materials` all balls share the four given values, reach and core as multiples of the radius.
 * Returns whether any two centres coincide; such a pair has no force.
 */
export function addQuadraticForces(
  count: i32,
  pairs: usize,
  centres: usize,
  forces: usize,
  sharedRepulsion: f64,
  sharedAdhesion: f64,
  sharedReach: f64,
  sharedCore: f64,
  materials: usize,
  affinities: usize,
  kindCount: i32,
  kinds: usize,
): bool {
  const one = f64x2.splat(1);
  const tiny = f64x2.splat(TINY);
  let repulsion = f64x2.splat(sharedRepulsion);
  let adhesion = f64x2.splat(sharedAdhesion);
  let perReach = f64x2.splat(1 / sharedReach);
  let core = f64x2.splat(sharedCore);
  let closest = one;
  // The lanes take the two halves of the list, so that they seldom wait to add to the same ball.
  const half = (count + 1) / 2;
  for (let k = 0; k < half; k++) {
    const other = min(k + half, count - 1);
    const a0 = recordAt(pairs, 2 * k);
    const b0 = recordAt(pairs, 2 * k + 1);
    const a1 = recordAt(pairs, 2 * other);
    const b1 = recordAt(pairs, 2 * other + 1);
    const xy0 = differenceAt(centres, a0, b0);
    const xy1 = differenceAt(centres, a1, b1);
    const dx = firsts(xy0, xy1);
    const dy = seconds(xy0, xy1);
    const dz = firsts(differenceAt(centres + 16, a0, b0), differenceAt(centres + 16, a1, b1));
    const radii = f64x2.add(seconds(sumAt(centres + 16, a0, b0), sumAt(centres + 16, a1, b1)), tiny);
    const squared = f64x2.add(f64x2.add(f64x2.mul(dx, dx), f64x2.mul(dy, dy)), f64x2.mul(dz, dz));
    closest = f64x2.pmin(closest, squared);
    const distance = f64x2.add(f64x2.sqrt(squared), tiny);
    const perBoth = f64x2.div(one, f64x2.mul(distance, radii));
    const perRadii = f64x2.mul(perBoth, distance);

    if (materials) {
      const strengths0 = productAt(materials, a0, b0);
      const strengths1 = productAt(materials, a1, b1);
      const lengths0 = sumAt(materials + 16, a0, b0);
      const lengths1 = sumAt(materials + 16, a1, b1);
      repulsion = firsts(strengths0, strengths1);
      adhesion = seconds(strengths0, strengths1);
      perReach = f64x2.div(radii, f64x2.add(firsts(lengths0, lengths1), tiny));
      core = f64x2.mul(seconds(lengths0, lengths1), perRadii);
      if (affinities) {
        const factor0 = affinity(affinities, kindCount, kinds, a0, b0);
        adhesion = f64x2.mul(adhesion, f64x2(factor0, affinity(affinities, kindCount, kinds, a1, b1)));
      }
    }

    const q = f64x2.mul(distance, perRadii);
    const overlap = positivePart(f64x2.sub(one, q));
    const coreOverlap = positivePart(f64x2.sub(core, q));
    const hold = positivePart(f64x2.sub(one, f64x2.mul(q, perReach)));
    const pull = f64x2.mul(adhesion, hold);
    const push = f64x2.mul(repulsion, f64x2.add(f64x2.mul(overlap, overlap), f64x2.mul(q, coreOverlap)));
    const perLength = f64x2.mul(f64x2.sub(push, f64x2.mul(pull, hold)), f64x2.mul(perBoth, radii));
    // A bound on the slope of the force against distance.
    const slopes = f64x2.add(
      f64x2.mul(repulsion, f64x2.add(overlap, coreOverlap)),
      f64x2.mul(pull, perReach),
    );
    const stiffness = f64x2.mul(f64x2.add(slopes, slopes), perRadii);

    const fz = f64x2.mul(perLength, dz);
    const force0 = f64x2.mul(firsts(perLength, perLength), xy0);
    addTo(forces + a0, f64x2.neg(force0));
    addTo(forces + b0, force0);
    addTo(forces + a0 + 16, firsts(f64x2.neg(fz), stiffness));
    addTo(forces + b0 + 16, firsts(fz, stiffness));
    if (k + half === count) break;
    const force1 = f64x2.mul(seconds(perLength, perLength), xy1);
    addTo(forces + a1, f64x2.neg(force1));
    addTo(forces + b1, force1);
    addTo(forces + a1 + 16, seconds(f64x2.neg(fz), stiffness));
    addTo(forces + b1 + 16, seconds(fz, stiffness));
  }
  return v128.any_true(f64x2.eq(closest, f64x2.splat(0)));
}

function squaredLength(xy: v128, z: f64): f64 {
  const squares = f64x2.mul(xy, xy);
  return f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1) + z * z;
}

/** Writes the greatest squared speed and the greatest mobility x stiffness to `out`. */
export function findExtremes(count: i32, forces: usize, drives: usize, out: usize): void {
  let most = f64x2.splat(0);
  for (let at: usize = 0; at < 32 * <usize>count; at += 32) {
    const mobility = v128.load64_splat(drives + at, 24);
    const xy = f64x2.add(f64x2.mul(mobility, v128.load(forces + at)), v128.load(drives + at));
    const rest = f64x2.mul(mobility, v128.load(forces + at, 16));
    const z = f64x2.extract_lane(rest, 0) + load<f64>(drives + at, 16);
    most = f64x2.pmax(most, f64x2.replace_lane(rest, 0, squaredLength(xy, z)));
  }
  v128.store(out, most);
}

/**
 * x += dt (drift + v + lead (v - v before)), with v = mobility x force; the forces are then cleared.
 * Returns whether every ball is still within its slack, one double each, of its anchor. NaN is not.
 */
export function move(
  count: i32,
  centres: usize,
  forces: usize,
  drives: usize,
  anchors: usize,
  slacks: usize,
  history: usize,
  dt: f64,
  lead: f64,
): bool {
  let held = 0;
  for (let at: usize = 0; at < 32 * <usize>count; at += 32) {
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
  return held === count;
}
