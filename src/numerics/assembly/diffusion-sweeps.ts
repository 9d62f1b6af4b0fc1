// Solves the same tridiagonal system on every line of a grid, in place. Addresses are in bytes.
// `factors` holds a pair for each place i on a line: 1 / pivot, and the weight w = coupling / pivot.
//   forward:  y[i] = u[i] / pivot[i] + w[i] y[i - 1]
//   backward: u[i] = y[i] + w[i] u[i + 1]

/** Bytes of each row that are swept together, so that the way back finds them in the cache. */
const TILE: usize = 2048;

/**
 * For lines that lie along memory; returns the sum of the results. Each step of a line waits for the one before,
 * so eight lines go abreast. `scratch` has room for them.
 */
export function sweepAlong(u: usize, length: i32, lines: i32, factors: usize, scratch: usize): f64 {
  const line: usize = length * 8;
  let total: f64 = 0;
  let done = 0;
  for (; done + 8 <= lines; done += 8) total += sweepEight(u + done * line, line, factors, scratch);
  for (; done < lines; done++) total += sweepOne(u + done * line, line, factors);
  return total;
}

function sweepEight(u: usize, line: usize, factors: usize, scratch: usize): f64 {
  const second = u + 2 * line;
  const third = u + 4 * line;
  const fourth = u + 6 * line;
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (let i: usize = 0; i < line; i += 8) {
    const scale = v128.load64_splat(factors + 2 * i);
    const weight = v128.load64_splat(factors + 2 * i, 8);
    a = f64x2.add(f64x2.mul(gather(u + i, line), scale), f64x2.mul(weight, a));
    b = f64x2.add(f64x2.mul(gather(second + i, line), scale), f64x2.mul(weight, b));
    c = f64x2.add(f64x2.mul(gather(third + i, line), scale), f64x2.mul(weight, c));
    d = f64x2.add(f64x2.mul(gather(fourth + i, line), scale), f64x2.mul(weight, d));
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
    a = f64x2.add(v128.load(kept), f64x2.mul(weight, a));
    b = f64x2.add(v128.load(kept, 16), f64x2.mul(weight, b));
    c = f64x2.add(v128.load(kept, 32), f64x2.mul(weight, c));
    d = f64x2.add(v128.load(kept, 48), f64x2.mul(weight, d));
    scatter(u + i, line, a);
    scatter(second + i, line, b);
    scatter(third + i, line, c);
    scatter(fourth + i, line, d);
    sums = f64x2.add(sums, f64x2.add(f64x2.add(a, b), f64x2.add(c, d)));
  }
  return addLanes(sums);
}

function sweepOne(u: usize, line: usize, factors: usize): f64 {
  let value: f64 = 0;
  for (let i: usize = 0; i < line; i += 8) {
    value = load<f64>(u + i) * load<f64>(factors + 2 * i) + load<f64>(factors + 2 * i, 8) * value;
    store<f64>(u + i, value);
  }
  let sum: f64 = 0;
  value = 0;
  for (let i = line; i > 0; ) {
    i -= 8;
    value = load<f64>(u + i) + load<f64>(factors + 2 * i, 8) * value;
    store<f64>(u + i, value);
    sum += value;
  }
  return sum;
}

/** For lines that cross memory: each of `blocks` blocks has `length` rows of `width` values, and a line is a column. */
export function sweepAcross(u: usize, width: i32, length: i32, blocks: i32, factors: usize): void {
  const row: usize = width * 8;
  for (let block = 0; block < blocks; block++) {
    for (let column: usize = 0; column < row; column += TILE) {
      const first = u + block * length * row + column;
      const bytes = min(TILE, row - column);
      blend(first, load<f64>(factors), first, 0, bytes);
      for (let i = 1; i < length; i++) {
        const here = first + i * row;
        blend(here, load<f64>(factors + 16 * i), here - row, load<f64>(factors + 16 * i, 8), bytes);
      }
      for (let i = length - 2; i >= 0; i--) {
        const here = first + i * row;
        blend(here, 1, here + row, load<f64>(factors + 16 * i, 8), bytes);
      }
    }
  }
}

/** row = scale x row + weight x other */
function blend(row: usize, scale: f64, other: usize, weight: f64, bytes: usize): void {
  const scales = f64x2.splat(scale);
  const weights = f64x2.splat(weight);
  const end = row + bytes;
  for (; row + 32 <= end; row += 32, other += 32) {
    const low = f64x2.add(f64x2.mul(v128.load(row), scales), f64x2.mul(weights, v128.load(other)));
    const high = f64x2.add(f64x2.mul(v128.load(row, 16), scales), f64x2.mul(weights, v128.load(other, 16)));
    v128.store(row, low);
    v128.store(row, high, 16);
  }
  for (; row < end; row += 8, other += 8) store<f64>(row, load<f64>(row) * scale + weight * load<f64>(other));
}

/**
 * A backward Euler step of du/dt = source - sink u. Adds dt u to `exposure` unless that is 0, and writes the sums of
 * the source and of sink u to `totals`.
 */
export function relax(
  u: usize,
  source: usize,
  sink: usize,
  exposure: usize,
  count: i32,
  dt: f64,
  totals: usize,
): void {
  const bytes: usize = count * 8;
  const step = f64x2.splat(dt);
  let gained = f64x2.splat(0);
  let lost = gained;
  let i: usize = 0;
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
  store<f64>(totals, addLanes(gained) + lastGain);
  store<f64>(totals, addLanes(lost) + lastLoss, 8);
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
