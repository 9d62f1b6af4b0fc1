// Finds overlapping balls through bins. The exports are tasks; arguments of type usize are addresses.
// A ball is four doubles: x, y, z and its range. A lattice of bins is eight doubles, at these offsets:
const LOW: usize = 0;
const PER_WIDTH: usize = 24;
const SHAPE: usize = 32;
const FIRST_BIN: usize = 56;

function binsAlong(lattice: usize, axis: usize): i32 {
  return <i32>load<f64>(lattice + 8 * axis, SHAPE);
}

/** The lattice repeats along each axis, so a few bins can serve any extent. */
function indexAlong(lattice: usize, axis: usize, ball: usize): i32 {
  const offset = load<f64>(ball + 8 * axis) - load<f64>(lattice + 8 * axis, LOW);
  const index = <i64>(offset * load<f64>(lattice, PER_WIDTH));
  const bins = <i64>binsAlong(lattice, axis);
  return <i32>(index < bins ? index : index % bins);
}

function wrap(index: i32, bins: i32): i32 {
  return index < 0 ? bins - 1 : index === bins ? 0 : index;
}

function startOf(starts: usize, bin: i32): i32 {
  return load<i32>(starts + 4 * <usize>bin);
}

/** Replaces each ball's key, the number of its lattice, with the number of its bin. */
export function assignBins(from: i32, to: i32, _part: i32, balls: usize, lattices: usize, keys: usize): void {
  for (let k = <usize>from; k < <usize>to; k++) {
    const ball = balls + 32 * k;
    const lattice = lattices + 64 * <usize>load<i32>(keys + 4 * k);
    const row = indexAlong(lattice, 1, ball) + binsAlong(lattice, 1) * indexAlong(lattice, 2, ball);
    const bin = indexAlong(lattice, 0, ball) + binsAlong(lattice, 0) * row;
    store<i32>(keys + 4 * k, <i32>load<f64>(lattice, FIRST_BIN) + bin);
  }
}

/** Appends the later balls from `from` up to `to` that overlap ball `a`. */
function scan(balls: usize, a: i32, from: i32, to: i32, pairs: usize, found: i32, room: i32): i32 {
  const xy = v128.load(balls + 32 * <usize>a);
  // With the range negated, one subtraction gives both the distance in z and the sum of the ranges.
  const zr = f64x2.mul(v128.load(balls + 32 * <usize>a, 16), f64x2(1, -1));
  const signs = f64x2(1, -1);
  const first = max(from, a + 1);
  let pair = <i64>a | ((<i64>first) << 32);
  for (
    let b = balls + 32 * <usize>first, end = balls + 32 * <usize>to;
    b < end;
    b += 32, pair += (<i64>1) << 32
  ) {
    const across = f64x2.sub(v128.load(b), xy);
    const along = f64x2.sub(v128.load(b, 16), zr);
    const excess = f64x2.add(f64x2.mul(across, across), f64x2.mul(f64x2.mul(along, along), signs));
    // Every candidate is written, and kept by moving on, which spares a branch that cannot be predicted.
    store<i64>(pairs + 8 * <usize>(found < room ? found : room), pair);
    found += <i32>(f64x2.extract_lane(excess, 0) + f64x2.extract_lane(excess, 1) <= 0);
  }
  return found;
}

/**
 * Lists the overlaps of a part's balls with later ones. The balls are sorted by level and bin, and `counts` has how
 * many each level holds. A level's lattice is searched by its own balls and by all smaller ones.
 * The part's pairs go from `rooms[part]` on, as far as they fit with one to spare; `found[part]` gets their number.
 */
export function findPairs(
  from: i32,
  to: i32,
  part: usize,
  balls: usize,
  levels: usize,
  counts: usize,
  lattices: usize,
  starts: usize,
  pairs: usize,
  rooms: usize,
  found: usize,
): void {
  const first = load<i32>(rooms + part * 4);
  const room = load<i32>(rooms + part * 4, 4) - first - 1;
  let count = 0;
  let searchers = 0;
  for (let level: usize = 0; level < levels; level++) {
    const own = load<i32>(counts + level * 4);
    searchers += own;
    if (own > 0)
      count = searchLattice(
        from,
        min(to, searchers),
        balls,
        lattices + level * 64,
        starts,
        pairs + <usize>first * 8,
        count,
        room,
      );
  }
  store<i32>(found + part * 4, count);
}

/** For each block of pairs, sets a bit among its `words` in `marks` for every stretch of 2^shift balls that it touches. */
export function markReach(
  from: i32,
  to: i32,
  _part: i32,
  blocks: f64,
  pairCount: f64,
  pairs: usize,
  shift: i32,
  words: i32,
  marks: usize,
): void {
  for (let block = from; block < to; block++) {
    const own = marks + <usize>(4 * words * block);
    const end = pairs + <usize>((pairCount * <f64>(block + 1)) / blocks) * 8;
    for (let at = pairs + <usize>((pairCount * <f64>block) / blocks) * 8; at < end; at += 4) {
      const stretch = load<i32>(at) >> shift;
      const word = own + <usize>(stretch >> 5) * 4;
      // Most bits are set already, and a store would make the next load wait.
      if (!(load<i32>(word) & (1 << stretch))) store<i32>(word, load<i32>(word) | (1 << stretch));
    }
  }
}

function searchLattice(
  first: i32,
  end: i32,
  balls: usize,
  lattice: usize,
  starts: usize,
  pairs: usize,
  found: i32,
  room: i32,
): i32 {
  const nx = binsAlong(lattice, 0);
  const ny = binsAlong(lattice, 1);
  const nz = binsAlong(lattice, 2);
  const firstBin = <i32>load<f64>(lattice, FIRST_BIN);
  const spanY = <i32>(ny > 1);
  const spanZ = <i32>(nz > 1);
  for (let a = first; a < end; a++) {
    const ball = balls + 32 * <usize>a;
    const ix = indexAlong(lattice, 0, ball);
    const iy = indexAlong(lattice, 1, ball);
    const iz = indexAlong(lattice, 2, ball);
    for (let dz = -spanZ; dz <= spanZ; dz++) {
      for (let dy = -spanY; dy <= spanY; dy++) {
        const row = firstBin + nx * (wrap(iy + dy, ny) + ny * wrap(iz + dz, nz));
        // About half the rows hold only earlier balls.
        if (startOf(starts, row + nx) <= a) continue;
        const from = startOf(starts, row + max(ix - 1, 0));
        found = scan(balls, a, from, startOf(starts, row + min(ix + 2, nx)), pairs, found, room);
        if (ix > 0 && ix < nx - 1) continue;
        const opposite = row + nx - 1 - ix;
        found = scan(balls, a, startOf(starts, opposite), startOf(starts, opposite + 1), pairs, found, room);
      }
    }
  }
  return found;
}
