// Solves the same tridiagonal system on every line of a grid, in place. The exports are tasks; addresses are in bytes.
// `factors` holds a pair for each place i on a line: 1 / pivot, and the weight w = coupling / pivot.
//   forward:  y[i] = u[i] / pivot[i] + w[i] y[i - 1]
//   backward: u[i] = y[i] + w[i] u[i + 1]

/** Bytes of each row that are swept together, so that the way back finds them in the cache. */
const TILE: usize = 2048;

function scaleAt(factors: usize, place: usize): v128 {
  return v128.load64_splat(factors + 16 * place);
}

function weightAt(factors: usize, place: usize): v128 {
  return v128.load64_splat(factors + 16 * place, 8);
}

function forward(value: v128, scale: v128, weight: v128, before: v128): v128 {
  return f64x2.add(f64x2.mul(value, scale), f64x2.mul(weight, before));
}

function backward(value: v128, weight: v128, after: v128): v128 {
  return f64x2.add(value, f64x2.mul(weight, after));
}

/**
 * For lines that lie along memory; returns the sum of the results. Each step of a line waits for the one before,
 * so an item is eight lines abreast. `scratch` has room for them in each part.
 */
export function sweepAlong(
  from: usize,
  to: usize,
  part: usize,
  u: usize,
  length: usize,
  lines: usize,
  factors: usize,
  scratch: usize,
): f64 {
  const line: usize = length * 8;
  const end = min(to * 8, lines);
  let total: f64 = 0;
  let done = from * 8;
  for (; done + 8 <= end; done += 8) {
    const first = u + done * line;
    const next = done + 16 <= end ? first + line * 8 : first;
    total += sweepEight(first, line, factors, scratch + line * part * 8, next);
  }
  for (; done < end; done++) total += sweepOne(u + done * line, 8, length, factors);
  return total;
}

/** The processor does not foresee eight short lines, so the `next` eight are drawn into the cache on the way. */
function sweepEight(u: usize, line: usize, factors: usize, scratch: usize, next: usize): f64 {
  const second = u + 2 * line;
  const third = u + 4 * line;
  const fourth = u + 6 * line;
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  let drawn = 0;
  for (let i: usize = 0; i < line; i += 8) {
    const scale = v128.load64_splat(factors + 2 * i);
    const weight = v128.load64_splat(factors + 2 * i, 8);
    a = forward(gather(u + i, line), scale, weight, a);
    b = forward(gather(second + i, line), scale, weight, b);
    c = forward(gather(third + i, line), scale, weight, c);
    d = forward(gather(fourth + i, line), scale, weight, d);
    drawn |= load<i32>(next + 8 * i);
    const kept = scratch + 8 * i;
    v128.store(kept, a);
    v128.store(kept, b, 16);
    v128.store(kept, c, 32);
    v128.store(kept, d, 48);
  }
  let sums = f64x2.splat(0);
  a = b = c = d = sums;
  for (let i = line; i > 0; ) {
    i -= 8;
    const weight = v128.load64_splat(factors + 2 * i, 8);
    const kept = scratch + 8 * i;
    a = backward(v128.load(kept), weight, a);
    b = backward(v128.load(kept, 16), weight, b);
    c = backward(v128.load(kept, 32), weight, c);
    d = backward(v128.load(kept, 48), weight, d);
    scatter(u + i, line, a);
    scatter(second + i, line, b);
    scatter(third + i, line, c);
    scatter(fourth + i, line, d);
    sums = f64x2.add(sums, f64x2.add(f64x2.add(a, b), f64x2.add(c, d)));
  }
  // Without this the compiler would drop those loads.
  store<i32>(scratch, drawn);
  return addLanes(sums);
}

/** One line, whose values lie `gap` bytes apart. Returns their sum. */
function sweepOne(u: usize, gap: usize, length: usize, factors: usize): f64 {
  let value: f64 = 0;
  for (let i: usize = 0; i < length; i++) {
    value = load<f64>(u + i * gap) * load<f64>(factors + 16 * i) + load<f64>(factors + 16 * i, 8) * value;
    store<f64>(u + i * gap, value);
  }
  let sum: f64 = 0;
  value = 0;
  for (let i = length; i > 0; ) {
    i--;
    value = load<f64>(u + i * gap) + load<f64>(factors + 16 * i, 8) * value;
    store<f64>(u + i * gap, value);
    sum += value;
  }
  return sum;
}

/**
 * For lines that cross memory: a block has `length` rows of `width` values, and a line is a column. An item is eight
 * columns of a block, or those that are left of it.
 */
export function sweepAcross(
  from: usize,
  to: usize,
  _part: usize,
  u: usize,
  width: usize,
  length: usize,
  factors: usize,
): void {
  const row = width * 8;
  const perBlock = (width + 7) / 8;
  for (let block = from / perBlock; block * perBlock < to; block++) {
    const first = u + block * length * row;
    const end = min(row, (to - block * perBlock) * 64);
    const paired = end & ~15;
    for (let column = (max(from, block * perBlock) - block * perBlock) * 64; column < paired; column += TILE)
      sweepTile(first + column, row, min(TILE, paired - column), length, factors);
    if (paired < end) sweepOne(first + paired, row, length, factors);
  }
}

/** Rows go four at a time, so that three of them find the row before in a register. */
function sweepTile(first: usize, row: usize, bytes: usize, length: usize, factors: usize): void {
  blend(first, scaleAt(factors, 0), first, f64x2.splat(0), bytes);
  let i: usize = 1;
  for (; i + 4 <= length; i += 4) forwardFour(first + i * row, row, bytes, factors + 16 * i);
  for (; i < length; i++)
    blend(first + i * row, scaleAt(factors, i), first + (i - 1) * row, weightAt(factors, i), bytes);

  for (i = length - 1; i >= 4; i -= 4)
    backwardFour(first + (i - 4) * row, row, bytes, factors + 16 * (i - 4));
  for (; i > 0; i--)
    blend(first + (i - 1) * row, f64x2.splat(1), first + i * row, weightAt(factors, i - 1), bytes);
}

function forwardFour(first: usize, row: usize, bytes: usize, factors: usize): void {
  const scale0 = scaleAt(factors, 0);
  const scale1 = scaleAt(factors, 1);
  const scale2 = scaleAt(factors, 2);
  const scale3 = scaleAt(factors, 3);
  const weight0 = weightAt(factors, 0);
  const weight1 = weightAt(factors, 1);
  const weight2 = weightAt(factors, 2);
  const weight3 = weightAt(factors, 3);
  for (const end = first + bytes; first < end; first += 16) {
    const second = first + row;
    const third = second + row;
    const fourth = third + row;
    const a = forward(v128.load(first), scale0, weight0, v128.load(first - row));
    const b = forward(v128.load(second), scale1, weight1, a);
    const c = forward(v128.load(third), scale2, weight2, b);
    const d = forward(v128.load(fourth), scale3, weight3, c);
    v128.store(first, a);
    v128.store(second, b);
    v128.store(third, c);
    v128.store(fourth, d);
  }
}

function backwardFour(first: usize, row: usize, bytes: usize, factors: usize): void {
  const weight0 = weightAt(factors, 0);
  const weight1 = weightAt(factors, 1);
  const weight2 = weightAt(factors, 2);
  const weight3 = weightAt(factors, 3);
  for (const end = first + bytes; first < end; first += 16) {
    const second = first + row;
    const third = second + row;
    const fourth = third + row;
    const d = backward(v128.load(fourth), weight3, v128.load(fourth + row));
    const c = backward(v128.load(third), weight2, d);
    const b = backward(v128.load(second), weight1, c);
    const a = backward(v128.load(first), weight0, b);
    v128.store(first, a);
    v128.store(second, b);
    v128.store(third, c);
    v128.store(fourth, d);
  }
}

/** row = scale x row + weight x other */
function blend(row: usize, scale: v128, other: usize, weight: v128, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(row + at, forward(v128.load(row + at), scale, weight, v128.load(other + at)));
}

/**
 * A backward Euler step of du/dt = source - sink u; an item is a voxel. Adds dt u to `exposure` unless that is 0.
 * Writes the part's sum of the source to `gains`, and returns that of sink u.
 */
export function relax(
  from: usize,
  to: usize,
  part: usize,
  u: usize,
  source: usize,
  sink: usize,
  exposure: usize,
  dt: f64,
  gains: usize,
): f64 {
  const bytes = to * 8;
  const step = f64x2.splat(dt);
  let gained = f64x2.splat(0);
  let lost = gained;
  let i = from * 8;
  for (; i + 16 <= bytes; i += 16) {
    const gain = v128.load(source + i);
    const loss = v128.load(sink + i);
    const filled = f64x2.add(v128.load(u + i), f64x2.mul(step, gain));
    const value = f64x2.div(filled, f64x2.add(f64x2.splat(1), f64x2.mul(step, loss)));
    v128.store(u + i, value);
    if (exposure) v128.store(exposure + i, f64x2.add(v128.load(exposure + i), f64x2.mul(step, value)));
    gained = f64x2.add(gained, gain);
    lost = f64x2.add(lost, f64x2.mul(loss, value));
  }
  let lastGain: f64 = 0;
  let lastLoss: f64 = 0;
  if (i < bytes) {
    lastGain = load<f64>(source + i);
    const value = (load<f64>(u + i) + dt * lastGain) / (1 + dt * load<f64>(sink + i));
    store<f64>(u + i, value);
    if (exposure) store<f64>(exposure + i, load<f64>(exposure + i) + dt * value);
    lastLoss = load<f64>(sink + i) * value;
  }
  store<f64>(gains + 8 * part, addLanes(gained) + lastGain);
  return addLanes(lost) + lastLoss;
}

function gather(first: usize, gap: usize): v128 {
  return v128.load64_lane(first + gap, v128.load64_zero(first), 1);
}

function scatter(first: usize, gap: usize, pair: v128): void {
  v128.store64_lane(first, pair, 0);
  v128.store64_lane(first + gap, pair, 1);
}

function addLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}
