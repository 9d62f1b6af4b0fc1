// Passes over long vectors of doubles, for the integrators. Arguments of type usize are addresses.

function pair(array: usize, index: i32): v128 {
  return v128.load(array + ((<usize>index) << 3));
}

function setPair(array: usize, index: i32, value: v128): void {
  v128.store(array + ((<usize>index) << 3), value);
}

function real(array: usize, index: i32): f64 {
  return load<f64>(array + ((<usize>index) << 3));
}

function times(factor: f64, value: v128): v128 {
  return f64x2.mul(f64x2.splat(factor), value);
}

// The stages are tasks over pairs of entries. Their vectors are whole arrays of the heap, which have room for the
// second half of an odd last pair. `out` may be any of the others.

/** out = y + h k */
export function advance(from: i32, to: i32, _part: i32, out: usize, y: usize, h: f64, k: usize): void {
  for (let i = 2 * from; i < 2 * to; i += 2) setPair(out, i, f64x2.add(pair(y, i), times(h, pair(k, i))));
}

/** out = y + h (k1 + k2 + weight k3), where k3 may be 0 for none. */
export function advanceBySum(
  from: i32,
  to: i32,
  _part: i32,
  out: usize,
  y: usize,
  h: f64,
  k1: usize,
  k2: usize,
  weight: f64,
  k3: usize,
): void {
  for (let i = 2 * from; i < 2 * to; i += 2) {
    let sum = f64x2.add(pair(k1, i), pair(k2, i));
    if (k3) sum = f64x2.add(sum, times(weight, pair(k3, i)));
    setPair(out, i, f64x2.add(pair(y, i), times(h, sum)));
  }
}

/** older = y + mu (latest - y) + nu (older - y) + h (rates - a slope) */
export function chebyshevStage(
  from: i32,
  to: i32,
  _part: i32,
  older: usize,
  latest: usize,
  y: usize,
  rates: usize,
  slope: usize,
  mu: f64,
  nu: f64,
  h: f64,
  a: f64,
): void {
  for (let i = 2 * from; i < 2 * to; i += 2) {
    const start = pair(y, i);
    const past = f64x2.add(
      times(mu, f64x2.sub(pair(latest, i), start)),
      times(nu, f64x2.sub(pair(older, i), start)),
    );
    const push = times(h, f64x2.sub(pair(rates, i), times(a, pair(slope, i))));
    setPair(older, i, f64x2.add(start, f64x2.add(past, push)));
  }
}

/** rates = weight (y - next + h (slope + rates)) */
export function departure(
  from: i32,
  to: i32,
  _part: i32,
  rates: usize,
  y: usize,
  next: usize,
  slope: usize,
  h: f64,
  weight: f64,
): void {
  for (let i = 2 * from; i < 2 * to; i += 2) {
    const change = times(h, f64x2.add(pair(slope, i), pair(rates, i)));
    setPair(rates, i, times(weight, f64x2.add(f64x2.sub(pair(y, i), pair(next, i)), change)));
  }
}

// The rest take any run of entries.

/** A pair, or the last entry twice. */
function pairWithin(array: usize, index: i32, length: i32): v128 {
  return index + 1 < length ? pair(array, index) : f64x2.splat(real(array, index));
}

export function copy(length: i32, out: usize, x: usize): void {
  memory.copy(out, x, (<usize>length) << 3);
}

export function clear(length: i32, out: usize): void {
  memory.fill(out, 0, (<usize>length) << 3);
}

/** out += factor x. Returns the sum of x, taken in order. */
export function addTimes(length: i32, out: usize, factor: f64, x: usize): f64 {
  let sum = 0.0;
  let i = 0;
  for (; i + 1 < length; i += 2) {
    sum = sum + real(x, i) + real(x, i + 1);
    setPair(out, i, f64x2.add(pair(out, i), times(factor, pair(x, i))));
  }
  if (i === length) return sum;
  sum += real(x, i);
  store<f64>(out + ((<usize>i) << 3), real(out, i) + factor * real(x, i));
  return sum;
}

/** The largest of 0, `up` x and `down` x over all entries that are numbers. */
export function extreme(length: i32, x: usize, up: f64, down: f64): f64 {
  let highest = f64x2.splat(0);
  let lowest = highest;
  for (let i = 0; i < length; i += 2) {
    const value = inline.always(pairWithin(x, i, length));
    highest = f64x2.pmax(highest, value);
    lowest = f64x2.pmin(lowest, value);
  }
  const most = f64x2.pmax(f64x2.pmax(f64x2.splat(0), times(up, highest)), times(down, lowest));
  return max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1));
}

/** The first entry that is not a finite number, or -1. */
export function firstNotFinite(length: i32, x: usize): i32 {
  for (let i = 0; i < length; i += 2) {
    const sizes = f64x2.abs(inline.always(pairWithin(x, i, length)));
    if (!i64x2.all_true(f64x2.lt(sizes, f64x2.splat(Infinity))))
      return Number.isFinite(real(x, i)) ? i + 1 : i;
  }
  return -1;
}

/** weights = 1 / (tolerance (max(|y|, |next|) + floor)), or 1 where nothing is allowed. */
export function weigh(length: i32, weights: usize, y: usize, next: usize, tolerance: f64, floor: f64): void {
  const one = f64x2.splat(1);
  for (let i = 0; i < length; i += 2) {
    const size = f64x2.max(
      f64x2.abs(inline.always(pairWithin(y, i, length))),
      f64x2.abs(inline.always(pairWithin(next, i, length))),
    );
    const allowed = times(tolerance, f64x2.add(size, f64x2.splat(floor)));
    const inverse = f64x2.div(one, f64x2.add(allowed, f64x2.splat(1e-300)));
    const weight = v128.bitselect(one, inverse, f64x2.eq(allowed, f64x2.splat(0)));
    if (i + 1 < length) setPair(weights, i, weight);
    else v128.store64_lane(weights + ((<usize>i) << 3), weight, 0);
  }
}

/** The first entry where |error| weight is not a number, or else the first where it is largest; -1 if all are 0. */
export function worst(length: i32, error: usize, weights: usize): i32 {
  let found = -1;
  let most = 0.0;
  for (let i = 0; i < length; i++) {
    const ratio = abs(real(error, i)) * real(weights, i);
    if (ratio <= most) continue;
    if (Number.isNaN(ratio)) return i;
    found = i;
    most = ratio;
  }
  return found;
}
