import { Random } from "../core/random.ts";

const BITS = 32;
const TWO_32 = 4294967296;
/** Each axis takes the best of so many starting numbers, judged beside so many earlier axes on 2^n points. */
const CANDIDATES = 32;
const NEIGHBOURS = 24;
const JUDGED_POWERS = [5, 7, 9, 10, 12];

/** By axis. They are the same for every seed, and are found as they are needed. */
const DIRECTIONS: Uint32Array[] = [Uint32Array.from({ length: BITS }, (_, bit) => 1 << (BITS - 1 - bit))];

/**
 * Sobol's sequence (1967), which fills the unit cube more evenly than random points do, best in runs of 2^n.
 * Its digits are scrambled (Owen 1995), which makes every point uniform, and so a mean over the points unbiased.
 */
export class SobolSequence {
  private readonly directions: Uint32Array[];
  private readonly keys: number[];

  constructor(axes: number, random: Random) {
    for (const polynomial of primitivePolynomials(axes - 1).slice(DIRECTIONS.length - 1))
      DIRECTIONS.push(bestDirections(polynomial, DIRECTIONS.slice(-NEIGHBOURS)));
    this.directions = DIRECTIONS.slice(0, axes);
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

/** Those that fill the planes with the earlier axes most evenly, which is the aim of Joe and Kuo (2008). */
function bestDirections(polynomial: number, earlier: readonly Uint32Array[]): Uint32Array {
  const random = new Random(polynomial, "directions");
  const others = earlier.map(digitRows);
  const candidates = Array.from({ length: CANDIDATES }, () => directionNumbers(polynomial, random));
  const faults = candidates.map(digitRows).map((rows) => {
    let sum = 0;
    for (const other of others)
      for (const power of JUDGED_POWERS) sum += 1 << (2 * deficiency(rows, other, power));
    return sum;
  });
  return candidates[faults.indexOf(Math.min(...faults))];
}

/** For each leading digit of a point, the bits of its index that flip it. */
function digitRows(directions: Uint32Array): number[] {
  return Array.from({ length: Math.max(...JUDGED_POWERS) }, (_, digit) =>
    directions.reduce((row, number, bit) => row | (((number >>> (BITS - 1 - digit)) & 1) << bit), 0),
  );
}

/** The least t for which 2^power points put 2^t into every binary rectangle that has the area for so many. */
function deficiency(first: readonly number[], second: readonly number[], power: number): number {
  const basis = new Int32Array(power);
  const isNew = (row: number): boolean => {
    let rest = row & ((1 << power) - 1);
    while (rest !== 0 && basis[degreeOf(rest)] !== 0) rest ^= basis[degreeOf(rest)];
    if (rest !== 0) basis[degreeOf(rest)] = rest;
    return rest !== 0;
  };
  let strength = power;
  for (let taken = 1; taken < strength; taken++) {
    basis.fill(0);
    for (let k = 0; k < taken; k++) isNew(first[k]);
    let more = 0;
    while (taken + more < strength && isNew(second[more])) more++;
    strength = taken + more;
  }
  return power - strength;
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
