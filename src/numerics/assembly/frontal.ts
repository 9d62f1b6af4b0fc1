// Dense LU of one front of a sparse matrix. Arguments of type usize are addresses.
//
// A front has `own` unknowns, which it eliminates, and `rest` that it passes on; both are multiples of 4.
// It is held in three row-major blocks: `upper` is own x (own + rest), `lower` rest x own, `update` rest x rest.

function at(array: usize, index: i32): usize {
  return array + ((<usize>index) << 3);
}

function integer(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

function subtractPair(target: usize, left: v128, right: v128): void {
  v128.store(target, f64x2.sub(v128.load(target), left));
  v128.store(target, f64x2.sub(v128.load(target, 16), right), 16);
}

/** C -= A B on a 4 x 4 tile of C that stays in registers. */
function subtractTile(c: usize, cWidth: i32, a: usize, aWidth: i32, b: usize, bWidth: i32, depth: i32): void {
  let left0 = f64x2.splat(0);
  let left1 = left0;
  let left2 = left0;
  let left3 = left0;
  let right0 = left0;
  let right1 = left0;
  let right2 = left0;
  let right3 = left0;
  const aRow = (<usize>aWidth) << 3;
  const bRow = (<usize>bWidth) << 3;
  for (const end = at(a, depth); a < end; a += 8, b += bRow) {
    const left = v128.load(b);
    const right = v128.load(b, 16);
    let factor = v128.load64_splat(a);
    left0 = f64x2.add(left0, f64x2.mul(factor, left));
    right0 = f64x2.add(right0, f64x2.mul(factor, right));
    factor = v128.load64_splat(a + aRow);
    left1 = f64x2.add(left1, f64x2.mul(factor, left));
    right1 = f64x2.add(right1, f64x2.mul(factor, right));
    factor = v128.load64_splat(a + 2 * aRow);
    left2 = f64x2.add(left2, f64x2.mul(factor, left));
    right2 = f64x2.add(right2, f64x2.mul(factor, right));
    factor = v128.load64_splat(a + 3 * aRow);
    left3 = f64x2.add(left3, f64x2.mul(factor, left));
    right3 = f64x2.add(right3, f64x2.mul(factor, right));
  }
  subtractPair(c, left0, right0);
  subtractPair(at(c, cWidth), left1, right1);
  subtractPair(at(c, 2 * cWidth), left2, right2);
  subtractPair(at(c, 3 * cWidth), left3, right3);
}

/** Turns four entries of a row into multipliers, by the factored 4 x 4 block on the diagonal. */
function divideByBlock(row: usize, block: usize, width: i32): void {
  for (let j = 0; j < 4; j++) {
    let sum = load<f64>(at(row, j));
    for (let k = 0; k < j; k++) sum -= load<f64>(at(row, k)) * load<f64>(at(block, k * width + j));
    store<f64>(at(row, j), sum * load<f64>(at(block, j * width + j)));
  }
}

/** Eliminates within four rows, from their diagonal block onwards. The diagonal is left inverted. */
function eliminateRows(block: usize, width: i32, length: i32): void {
  for (let k = 0; k < 4; k++) {
    const pivotRow = at(block, k * width);
    const inverse = 1 / load<f64>(at(pivotRow, k));
    store<f64>(at(pivotRow, k), inverse);
    for (let i = k + 1; i < 4; i++) {
      const row = at(block, i * width);
      const factor = load<f64>(at(row, k)) * inverse;
      store<f64>(at(row, k), factor);
      for (let j = k + 1; j < 4; j++) {
        store<f64>(at(row, j), load<f64>(at(row, j)) - factor * load<f64>(at(pivotRow, j)));
      }
      const factors = f64x2.splat(factor);
      for (let j = 4; j < length; j += 4) {
        const source = at(pivotRow, j);
        subtractPair(
          at(row, j),
          f64x2.mul(factors, v128.load(source)),
          f64x2.mul(factors, v128.load(source, 16)),
        );
      }
    }
  }
}

/** Crout's elimination without pivoting, four unknowns at a time. */
export function eliminate(own: i32, rest: i32, upper: usize, lower: usize): void {
  const width = own + rest;
  for (let p = 0; p < own; p += 4) {
    const rows = at(upper, p * width);
    for (let j = p; j < width; j += 4) subtractTile(at(rows, j), width, rows, width, at(upper, j), width, p);
    eliminateRows(at(rows, p), width, width - p);
    for (let i = p + 4; i < width; i += 4) {
      const stride = i < own ? width : own;
      const below = i < own ? at(upper, i * width) : at(lower, (i - own) * own);
      subtractTile(at(below, p), stride, below, stride, at(upper, p), width, p);
      for (let k = 0; k < 4; k++) divideByBlock(at(below, k * stride + p), at(rows, p), width);
    }
  }
}

/** After that, leaves `update` as the Schur complement. It is a task, whose items are four rows each. */
export function complement(
  from: i32,
  to: i32,
  _part: i32,
  own: i32,
  rest: i32,
  upper: usize,
  lower: usize,
  update: usize,
): void {
  const width = own + rest;
  for (let j = 0; j < rest; j += 4) {
    for (let i = 4 * from; i < 4 * to; i += 4) {
      subtractTile(at(update, i * rest + j), rest, at(lower, i * own), own, at(upper, own + j), width, own);
    }
  }
}

/** Adds a child's update, whose `count` unknowns have these `places` in this front. */
export function extendAdd(
  own: i32,
  rest: i32,
  upper: usize,
  lower: usize,
  update: usize,
  child: usize,
  childWidth: i32,
  places: usize,
  count: i32,
): void {
  for (let i = 0; i < count; i++) {
    const row = integer(places, i);
    const left = row < own ? at(upper, row * (own + rest)) : at(lower, (row - own) * own);
    const right = row < own ? left : at(update, (row - own) * rest - own);
    const source = at(child, i * childWidth);
    for (let j = 0; j < count; j++) {
      const column = integer(places, j);
      const target = at(column < own ? left : right, column);
      store<f64>(target, load<f64>(target) + load<f64>(at(source, j)));
    }
  }
}

function dot(x: usize, y: usize, length: i32): f64 {
  let pair = f64x2.splat(0);
  for (const end = at(x, length & ~1); x < end; x += 16, y += 16)
    pair = f64x2.add(pair, f64x2.mul(v128.load(x), v128.load(y)));
  const sum = f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
  return length & 1 ? sum + load<f64>(x) * load<f64>(y) : sum;
}

/** This front's share of x = L^-1 x. `unknowns` places the front's rows in x; `local` is scratch. */
export function forward(
  own: i32,
  rest: i32,
  upper: usize,
  lower: usize,
  unknowns: usize,
  x: usize,
  local: usize,
): void {
  for (let i = 0; i < own; i++) {
    const target = at(x, integer(unknowns, i));
    const value = load<f64>(target) - inline.always(dot(at(upper, i * (own + rest)), local, i));
    store<f64>(at(local, i), value);
    store<f64>(target, value);
  }
  for (let i = 0; i < rest; i += 4)
    subtractFourDots(at(lower, i * own), local, own, unknowns + 4 * (own + i), x);
}

/** Takes the products of four rows with a vector from the entries of x that four `places` name. */
function subtractFourDots(rows: usize, vector: usize, length: i32, places: usize, x: usize): void {
  const stride = (<usize>length) << 3;
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (const end = vector + stride; vector < end; vector += 16, rows += 16) {
    const pair = v128.load(vector);
    a = f64x2.add(a, f64x2.mul(v128.load(rows), pair));
    b = f64x2.add(b, f64x2.mul(v128.load(rows + stride), pair));
    c = f64x2.add(c, f64x2.mul(v128.load(rows + 2 * stride), pair));
    d = f64x2.add(d, f64x2.mul(v128.load(rows + 3 * stride), pair));
  }
  inline.always(subtractLanes(at(x, integer(places, 0)), a));
  inline.always(subtractLanes(at(x, integer(places, 1)), b));
  inline.always(subtractLanes(at(x, integer(places, 2)), c));
  inline.always(subtractLanes(at(x, integer(places, 3)), d));
}

function subtractLanes(target: usize, pair: v128): void {
  store<f64>(target, load<f64>(target) - (f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1)));
}

/** This front's share of x = U^-1 x. */
export function backward(own: i32, rest: i32, upper: usize, unknowns: usize, x: usize, local: usize): void {
  const width = own + rest;
  for (let i = 0; i < width; i++) store<f64>(at(local, i), load<f64>(at(x, integer(unknowns, i))));
  for (let i = own - 1; i >= 0; i--) {
    const diagonal = at(upper, i * width + i);
    const value =
      (load<f64>(at(local, i)) - inline.always(dot(diagonal + 8, at(local, i + 1), width - i - 1))) *
      load<f64>(diagonal);
    store<f64>(at(local, i), value);
    store<f64>(at(x, integer(unknowns, i)), value);
  }
}
