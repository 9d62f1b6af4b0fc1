// Limited upwind transport across the faces of one axis, two faces at a time. Arrays are passed by address.

/**
 * Moves dt x rate x the value on the face from each voxel to the one `above` it, reading u and adding to `out`.
 * A zero must follow the last rate.
 */
export function cross(
  faces: i32,
  above: usize,
  below: usize,
  rate: usize,
  u: usize,
  out: usize,
  dt: f64,
): void {
  for (let i = 0; i < faces; i += 2) {
    const k = min(i + 1, faces - 1);
    const overI = index(above, i);
    const overK = index(above, k);
    const lower = inline.always(gather(u, i, k));
    const upper = inline.always(gather(u, overI, overK));
    const lowest = inline.always(gather(u, index(below, i), index(below, k)));
    const highest = inline.always(gather(u, index(above, overI), index(above, overK)));

    const courant = f64x2.mul(f64x2.splat(dt), v128.load(rate + ((<usize>i) << 3)));
    const isUpward = f64x2.gt(courant, f64x2.splat(0));
    const behind = v128.bitselect(lowest, highest, isUpward);
    const upwind = v128.bitselect(lower, upper, isUpward);
    const downwind = v128.bitselect(upper, lower, isUpward);
    const moved = f64x2.mul(courant, inline.always(onFace(behind, upwind, downwind)));
    inline.always(move(out, i, overI, f64x2.extract_lane(moved, 0)));
    inline.always(move(out, k, overK, f64x2.extract_lane(moved, 1)));
  }
}

/** Koren's value between the upwind and downwind voxels: of third order where u is smooth, upwind at an extreme. */
function onFace(behind: v128, upwind: v128, downwind: v128): v128 {
  const back = f64x2.sub(upwind, behind);
  const ahead = f64x2.sub(downwind, upwind);
  const smooth = f64x2.mul(f64x2.add(back, f64x2.add(ahead, ahead)), f64x2.splat(1.0 / 6));
  const rise = f64x2.pmax(f64x2.splat(0), f64x2.pmin(f64x2.pmin(back, ahead), smooth));
  const fall = f64x2.pmin(f64x2.splat(0), f64x2.pmax(f64x2.pmax(back, ahead), smooth));
  return f64x2.add(upwind, f64x2.add(rise, fall));
}

function index(array: usize, i: i32): i32 {
  return load<i32>(array + ((<usize>i) << 2));
}

function gather(u: usize, first: i32, second: i32): v128 {
  return v128.load64_lane(u + ((<usize>second) << 3), v128.load64_zero(u + ((<usize>first) << 3)), 1);
}

function move(out: usize, from: i32, to: i32, amount: f64): void {
  store<f64>(out + ((<usize>from) << 3), load<f64>(out + ((<usize>from) << 3)) - amount);
  store<f64>(out + ((<usize>to) << 3), load<f64>(out + ((<usize>to) << 3)) + amount);
}
