import type { Random } from "../core/random.ts";

const BITS = 32;
const TWO_32 = 4294967296;

/** Uniform on the open interval (0, 1), where every quantile is finite. */
export function openUniform(random: Random): number {
  return (Math.floor(random.uniform() * 4503599627370496) + 0.5) / 4503599627370496;
}

/** Points of the unit cube, of which each of `count` equal slices along any axis holds one (McKay et al. 1979). */
export function* latinHypercube(count: number, axes: number, random: Random): Iterable<number[]> {
  const orders = Array.from({ length: axes }, () => shuffled(count, random));
  for (let row = 0; row < count; row++)
    yield orders.map((order) => (order[row] + (random.bits() + 0.5) / TWO_32) / count);
}

/** Every combination, with the last axis changing fastest. */
export function* combinations(levels: readonly (readonly number[])[]): Iterable<number[]> {
  if (levels.length === 0) return yield [];
  for (const first of levels[0]) for (const rest of combinations(levels.slice(1))) yield [first, ...rest];
}

function shuffled(count: number, random: Random): Int32Array {
  const order = new Int32Array(count);
  for (let k = 0; k < count; k++) {
    const other = random.below(k + 1);
    order[k] = order[other];
    order[other] = k;
  }
  return order;
}

/**
 * Sobol's sequence (1967), which fills the unit cube more evenly than random points do, best in runs of 2^n.
 * Each axis has the next primitive polynomial and random odd starting numbers. Its digits are then scrambled (Owen
 * 1995), which makes every point uniform, and so a mean over the points unbiased.
 */
export class SobolSequence {
  private readonly directions: Uint32Array[];
  private readonly keys: number[];

  constructor(axes: number, random: Random) {
    const polynomials = primitivePolynomials(axes - 1);
    const plain = Uint32Array.from({ length: BITS }, (_, bit) => 1 << (BITS - 1 - bit));
    this.directions = [plain, ...polynomials.map((polynomial) => directionNumbers(polynomial, random))];
    this.keys = this.directions.map(() => random.bits());
  }

  point(index: number): number[] {
    return this.directions.map((directions, axis) => {
      let digits = 0;
      for (let bit = 0, rest = index; rest !== 0; bit++, rest >>>= 1) if (rest & 1) digits ^= directions[bit];
      return (scrambled(digits, this.keys[axis]) + 0.5) / TWO_32;
    });
  }
}

/** Flips each digit, or not, by a hash of the digits before it. */
function scrambled(digits: number, key: number): number {
  let flips = 0;
  for (let place = 0; place < BITS; place++) {
    const before = place === 0 ? 1 : (digits >>> (BITS - place)) | (1 << place);
    let hash = Math.imul(before ^ key, 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) + key;
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    flips = (flips << 1) | (hash >>> 31);
  }
  return (digits ^ flips) >>> 0;
}

function directionNumbers(polynomial: number, random: Random): Uint32Array {
  const degree = degreeOf(polynomial);
  const numbers = new Uint32Array(BITS);
  for (let k = 0; k < degree; k++) numbers[k] = (2 * random.below(1 << k) + 1) << (BITS - 1 - k);
  for (let k = degree; k < BITS; k++) {
    numbers[k] = numbers[k - degree] >>> degree;
    for (let back = 1; back <= degree; back++)
      if ((polynomial >> (degree - back)) & 1) numbers[k] ^= numbers[k - back];
  }
  return numbers;
}

/** Over GF(2), as bits: those modulo which the powers of x run through all 2^degree - 1 remainders. */
function primitivePolynomials(count: number): number[] {
  const found: number[] = [];
  for (let polynomial = 3; found.length < count; polynomial += 2) {
    const top = 1 << degreeOf(polynomial);
    let [power, order] = [1, 0];
    do {
      power <<= 1;
      if (power & top) power ^= polynomial;
      order++;
    } while (power !== 1);
    if (order === top - 1) found.push(polynomial);
  }
  return found;
}

function degreeOf(polynomial: number): number {
  return 31 - Math.clz32(polynomial);
}
