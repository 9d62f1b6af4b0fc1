// Compressed sparse rows, and the vector operations of a Krylov method. Arguments of type usize are addresses.
// Functions that begin with `from` and `to` are tasks, whose items are rows or entries.

function real(array: usize, index: i32): f64 {
  return load<f64>(array + ((<usize>index) << 3));
}

function setReal(array: usize, index: i32, value: f64): void {
  store<f64>(array + ((<usize>index) << 3), value);
}

function integer(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

/** y += scale A x */
export function multiplyAdd(
  from: i32,
  to: i32,
  _part: i32,
  starts: usize,
  columns: usize,
  values: usize,
  scale: f64,
  x: usize,
  y: usize,
): void {
  let k = integer(starts, from);
  for (let row = from; row < to; row++) {
    let sum = 0.0;
    for (const end = integer(starts, row + 1); k < end; k++) {
      sum += real(values, k) * real(x, integer(columns, k));
    }
    setReal(y, row, real(y, row) + scale * sum);
  }
}

/** Solves (D + L) x = b from the first row down, or with `direction` -1, (D + U) x = b from the last row up. */
export function substitute(
  rows: i32,
  starts: usize,
  columns: usize,
  values: usize,
  inverseDiagonal: usize,
  direction: i32,
  b: usize,
  x: usize,
): void {
  for (let n = 0, row = direction > 0 ? 0 : rows - 1; n < rows; n++, row += direction) {
    let sum = real(b, row);
    for (let k = integer(starts, row), end = integer(starts, row + 1); k < end; k++) {
      sum -= real(values, k) * real(x, integer(columns, k));
    }
    setReal(x, row, sum * real(inverseDiagonal, row));
  }
}

/** A Gauss-Seidel sweep on A x = b: down the rows, or with `direction` -1 up them. */
export function relax(
  rows: i32,
  starts: usize,
  columns: usize,
  values: usize,
  diagonal: usize,
  direction: i32,
  b: usize,
  x: usize,
): void {
  for (let n = 0, row = direction > 0 ? 0 : rows - 1; n < rows; n++, row += direction) {
    const inverse = 1 / real(diagonal, row);
    let sum = real(b, row);
    for (let k = integer(starts, row), end = integer(starts, row + 1); k < end; k++) {
      sum -= real(values, k) * real(x, integer(columns, k));
    }
    setReal(x, row, real(x, row) + sum * inverse);
  }
}

/** values[places] += weights coefficients[sources], term by term. */
export function scatter(
  terms: i32,
  places: usize,
  sources: usize,
  weights: usize,
  coefficients: usize,
  values: usize,
): void {
  for (let term = 0; term < terms; term++) {
    const place = integer(places, term);
    const added = real(weights, term) * real(coefficients, integer(sources, term));
    setReal(values, place, real(values, place) + added);
  }
}

/** The products are summed in four interleaved lanes, then the remainder. */
export function dot(from: i32, to: i32, _part: i32, x: usize, y: usize): f64 {
  let low = f64x2.splat(0);
  let high = f64x2.splat(0);
  const whole = to - ((to - from) & 3);
  for (let at = (<usize>from) << 3; at < (<usize>whole) << 3; at += 32) {
    low = f64x2.add(low, f64x2.mul(v128.load(x + at), v128.load(y + at)));
    high = f64x2.add(high, f64x2.mul(v128.load(x + at, 16), v128.load(y + at, 16)));
  }
  const pair = f64x2.add(low, high);
  let sum = f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
  for (let i = whole; i < to; i++) sum += real(x, i) * real(y, i);
  return sum;
}

/** out = x y, entry by entry, where out may be x or y. */
export function product(from: i32, to: i32, _part: i32, x: usize, y: usize, out: usize): void {
  const whole = to - ((to - from) & 1);
  for (let at = (<usize>from) << 3; at < (<usize>whole) << 3; at += 16) {
    v128.store(out + at, f64x2.mul(v128.load(x + at), v128.load(y + at)));
  }
  if (whole < to) setReal(out, whole, real(x, whole) * real(y, whole));
}

/** out = a x + b y, where out may be x or y. */
export function combine(
  from: i32,
  to: i32,
  _part: i32,
  a: f64,
  x: usize,
  b: f64,
  y: usize,
  out: usize,
): void {
  const whole = to - ((to - from) & 1);
  const aa = f64x2.splat(a);
  const bb = f64x2.splat(b);
  for (let at = (<usize>from) << 3; at < (<usize>whole) << 3; at += 16) {
    v128.store(out + at, f64x2.add(f64x2.mul(aa, v128.load(x + at)), f64x2.mul(bb, v128.load(y + at))));
  }
  if (whole < to) setReal(out, whole, a * real(x, whole) + b * real(y, whole));
}
