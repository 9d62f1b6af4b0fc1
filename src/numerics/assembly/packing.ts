// Tasks that copy balls between columns and the records of pair-forces.ts. An item is a place in `list`, which has the
// entities, and in `places`, which has their slots. A property is an address and a mask: 0 if all balls share one value.

function entryAt(list: usize, k: usize): usize {
  return <usize>load<i32>(list + k * 4) * 8;
}

function recordAt(places: usize, k: usize): usize {
  return <usize>load<i32>(places + k * 4) * 32;
}

/** Columns wrap round periodic edges, but slots stay by their anchors. A period of 0 stands for a closed axis. */
function periodsBetween(coordinate: f64, anchor: f64, period: f64): f64 {
  return period === 0 ? 0 : period * nearest((coordinate - anchor) / period);
}

function squaredStray(x: f64, y: f64, z: f64, anchor: usize): f64 {
  const dx = x - load<f64>(anchor);
  const dy = y - load<f64>(anchor, 8);
  const dz = z - load<f64>(anchor, 16);
  return dx * dx + dy * dy + dz * dz;
}

/** reach = radius x max(least, factor), or `cutoff` unless that is 0. Returns their sum. */
export function findReaches(
  from: usize,
  to: usize,
  _part: usize,
  list: usize,
  radii: usize,
  factors: usize,
  mask: usize,
  least: f64,
  cutoff: f64,
  reaches: usize,
): f64 {
  let sum: f64 = 0;
  for (let k = from; k < to; k++) {
    const at = entryAt(list, k);
    const factor = load<f64>(factors + (at & mask));
    const reach = cutoff > 0 ? cutoff : load<f64>(radii + at) * (factor > least ? factor : least);
    store<f64>(reaches + at, reach);
    sum += reach;
  }
  return sum;
}

/**
 * Fills `centres`, and `slacks` with the anchor's range less the reach. `box` has the origin, the size and the periods.
 * Returns how many balls have strayed beyond their slack.
 */
export function gather(
  from: usize,
  to: usize,
  _part: usize,
  list: usize,
  places: usize,
  xs: usize,
  ys: usize,
  zs: usize,
  box: usize,
  anchors: usize,
  centres: usize,
  radii: usize,
  reaches: usize,
  slacks: usize,
): i32 {
  const periodX = load<f64>(box, 48);
  const periodY = load<f64>(box, 56);
  const periodZ = load<f64>(box, 64);
  const wraps = periodX + periodY + periodZ > 0;
  let strays = 0;
  for (let k = from; k < to; k++) {
    const at = entryAt(list, k);
    const record = recordAt(places, k);
    const anchor = anchors + record;
    let x = load<f64>(xs + at);
    let y = load<f64>(ys + at);
    let z = load<f64>(zs + at);
    if (wraps) {
      x -= periodsBetween(x, load<f64>(anchor), periodX);
      y -= periodsBetween(y, load<f64>(anchor, 8), periodY);
      z -= periodsBetween(z, load<f64>(anchor, 16), periodZ);
    }
    v128.store(centres + record, f64x2(x, y));
    v128.store(centres + record, f64x2(z, load<f64>(radii + at)), 16);
    const slack = load<f64>(anchor, 24) - load<f64>(reaches + at);
    store<f64>(slacks + record / 4, slack);
    if (slack < 0 || squaredStray(x, y, z, anchor) > slack * slack) strays++;
  }
  return strays;
}

/**
 * The way back, for each ball that is surely in the domain: within the box and, if there are `clearances`, nearer to
 * its anchor than that is to a wall. Any other is marked in `doubtful`, a byte for each item. Returns how many are.
 */
export function scatter(
  from: usize,
  to: usize,
  _part: usize,
  list: usize,
  places: usize,
  xs: usize,
  ys: usize,
  zs: usize,
  box: usize,
  anchors: usize,
  centres: usize,
  clearances: usize,
  doubtful: usize,
): i32 {
  const wraps = load<f64>(box, 48) + load<f64>(box, 56) + load<f64>(box, 64) > 0;
  let count = 0;
  for (let k = from; k < to; k++) {
    const at = entryAt(list, k);
    const record = recordAt(places, k);
    const anchor = anchors + record;
    const centre = centres + record;
    let x = load<f64>(centre);
    let y = load<f64>(centre, 8);
    let z = load<f64>(centre, 16);
    const clearance = clearances ? load<f64>(clearances + record / 4) : 0;
    const isClear = !clearances || (clearance > 0 && squaredStray(x, y, z, anchor) < clearance * clearance);
    if (wraps) {
      x += periodsBetween(load<f64>(xs + at), load<f64>(anchor), load<f64>(box, 48));
      y += periodsBetween(load<f64>(ys + at), load<f64>(anchor, 8), load<f64>(box, 56));
      z += periodsBetween(load<f64>(zs + at), load<f64>(anchor, 16), load<f64>(box, 64));
      v128.store(centre, f64x2(x, y));
      store<f64>(centre, z, 16);
    }
    if (isClear && isWithin(x, box) && isWithin(y, box + 8) && isWithin(z, box + 16)) {
      store<f64>(xs + at, x);
      store<f64>(ys + at, y);
      store<f64>(zs + at, z);
    } else {
      store<u8>(doubtful + k, 1);
      count++;
    }
  }
  return count;
}

function isWithin(coordinate: f64, origin: usize): bool {
  const offset = coordinate - load<f64>(origin);
  return offset >= 0 && offset < load<f64>(origin, 24);
}

export function pack(
  from: usize,
  to: usize,
  _part: usize,
  list: usize,
  places: usize,
  xs: usize,
  ys: usize,
  zs: usize,
  records: usize,
): void {
  for (let k = from; k < to; k++) {
    const at = entryAt(list, k);
    const record = records + recordAt(places, k);
    store<f64>(record, load<f64>(xs + at));
    store<f64>(record, load<f64>(ys + at), 8);
    store<f64>(record, load<f64>(zs + at), 16);
  }
}

export function unpack(
  from: usize,
  to: usize,
  _part: usize,
  list: usize,
  places: usize,
  xs: usize,
  ys: usize,
  zs: usize,
  records: usize,
): void {
  for (let k = from; k < to; k++) {
    const at = entryAt(list, k);
    const record = records + recordAt(places, k);
    store<f64>(xs + at, load<f64>(record));
    store<f64>(ys + at, load<f64>(record, 8));
    store<f64>(zs + at, load<f64>(record, 16));
  }
}

/** Gives `drives` the mobility 1 / drag. A fixed ball gets none, and loses its drift and its `history`. */
export function setMobilities(
  from: usize,
  to: usize,
  _part: usize,
  list: usize,
  places: usize,
  drags: usize,
  dragMask: usize,
  fixed: usize,
  fixedMask: usize,
  drives: usize,
  history: usize,
): void {
  for (let k = from; k < to; k++) {
    const at = entryAt(list, k);
    const record = recordAt(places, k);
    if (load<f64>(fixed + (at & fixedMask)) === 0)
      store<f64>(drives + record, 1 / load<f64>(drags + (at & dragMask)), 24);
    else {
      clear(drives + record);
      if (history) clear(history + record);
    }
  }
}

function clear(record: usize): void {
  v128.store(record, f64x2.splat(0));
  v128.store(record, f64x2.splat(0), 16);
}
