// Tasks on the columns of listed entities. An item is a place in `list`; all other arguments of type usize are addresses.

function entryAt(list: usize, k: usize): usize {
  return <usize>load<i32>(list + k * 4) * 8;
}

/** column += amount */
export function increase(
  from: usize,
  to: usize,
  _part: usize,
  list: usize,
  column: usize,
  amount: f64,
): void {
  for (let k = from; k < to; k++) {
    const at = column + entryAt(list, k);
    store<f64>(at, load<f64>(at) + amount);
  }
}

/** out[k] = here - start */
export function noteDisplacements(
  from: usize,
  to: usize,
  _part: usize,
  list: usize,
  here: usize,
  start: usize,
  out: usize,
): void {
  for (let k = from; k < to; k++) {
    const at = entryAt(list, k);
    store<f64>(out + k * 8, load<f64>(here + at) - load<f64>(start + at));
  }
}

/** out = (here - start - before[k]) / dt */
export function findVelocities(
  from: usize,
  to: usize,
  _part: usize,
  list: usize,
  here: usize,
  start: usize,
  before: usize,
  dt: f64,
  out: usize,
): void {
  for (let k = from; k < to; k++) {
    const at = entryAt(list, k);
    store<f64>(out + at, (load<f64>(here + at) - load<f64>(start + at) - load<f64>(before + k * 8)) / dt);
  }
}

/** Adds the next axis, from the slowest to the fastest, to `voxels[k]`: the number of the voxel that holds an entity. */
export function locate(
  from: usize,
  to: usize,
  _part: usize,
  list: usize,
  column: usize,
  origin: f64,
  width: f64,
  count: i32,
  isPeriodic: bool,
  isFirst: bool,
  voxels: usize,
): void {
  for (let k = from; k < to; k++) {
    let index = <i32>Math.floor((load<f64>(column + entryAt(list, k)) - origin) / width);
    if (<u32>index >= <u32>count)
      index = isPeriodic ? ((index % count) + count) % count : index < 0 ? 0 : count - 1;
    store<i32>(voxels + k * 4, isFirst ? index : load<i32>(voxels + k * 4) * count + index);
  }
}

/**
 * out[voxels[k]] += factor x rate. Entities share voxels, so this is not to be split.
 * Returns how many of the rates are negative or not finite.
 */
export function deposit(
  from: usize,
  to: usize,
  _part: usize,
  list: usize,
  rates: usize,
  factor: f64,
  voxels: usize,
  out: usize,
): i32 {
  let faults = 0;
  for (let k = from; k < to; k++) {
    const rate = load<f64>(rates + entryAt(list, k));
    const at = out + entryAt(voxels, k);
    store<f64>(at, load<f64>(at) + rate * factor);
    if (!(rate >= 0 && rate < Infinity)) faults++;
  }
  return faults;
}
