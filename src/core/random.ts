import { cos, exp, log, sin } from "./maths/index.ts";

const TWO_32 = 4294967296;
const TWO_53 = 9007199254740992;
/** Poisson draws with a larger mean are sums of draws with this one, which keeps exp(-mean) far from underflow. */
const POISSON_PIECE = 256;

/** A stream of random numbers (xoshiro128**, Blackman and Vigna 2021) keyed by a seed and a name. */
export class Random {
  /** The generator's four words. A hot loop may copy them to locals and write them back. */
  readonly state = new Int32Array(4);
  private readonly key = new Int32Array(4);

  constructor(
    seed: number,
    private readonly name: string,
  ) {
    this.reseed(seed);
  }

  /** Becomes the stream of this name under another seed, at its start. */
  reseed(seed: number): void {
    const { key, name } = this;
    key.set([seed % TWO_32, seed / TWO_32, 0x243f6a88, 0x13198a2e]);
    for (let k = 0; k < name.length; k++) {
      scramble(key);
      key[0] ^= name.charCodeAt(k);
    }
    scramble(key);
    this.seek(0, 0);
  }

  /**
   * Moves to the substream for two whole numbers, such as a cell's id and a step. What is drawn next depends on
   * nothing else, so not on the order in which cells are visited.
   */
  seek(first: number, second: number): this {
    const { state, key } = this;
    state[0] = key[0] ^ first;
    state[1] = key[1] ^ second;
    state[2] = key[2] ^ (first / TWO_32);
    state[3] = key[3] ^ (second / TWO_32);
    scramble(state);
    return this;
  }

  /** 32 random bits, as an unsigned number. */
  bits(): number {
    const { state } = this;
    const result = Math.imul(rotate(Math.imul(state[1], 5), 7), 9);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotate(state[3], 11);
    return result >>> 0;
  }

  /** Uniform on [0, 1), with 53 bits. */
  uniform(): number {
    return ((this.bits() >>> 5) * 67108864 + (this.bits() >>> 6)) / TWO_53;
  }

  /** A whole number from 0 to count - 1. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Mean 0 and variance 1, by Marsaglia's polar method. */
  normal(): number {
    for (;;) {
      const u = 2 * this.uniform() - 1;
      const v = 2 * this.uniform() - 1;
      const s = u * u + v * v;
      if (s < 1 && s > 0) return u * Math.sqrt((-2 * log(s)) / s);
    }
  }

  /** Mean 1. */
  exponential(): number {
    return -log(1 - this.uniform());
  }

  /** By inversion; the cost grows with the mean. */
  poisson(mean: number): number {
    let total = 0;
    for (let left = mean; left > 0; left -= POISSON_PIECE) {
      const piece = Math.min(left, POISSON_PIECE);
      let count = 0;
      let probability = exp(-piece);
      for (let u = this.uniform() - probability; u > 0 && probability > 0; u -= probability) {
        probability *= piece / ++count;
      }
      total += count;
    }
    return total;
  }

  /** Writes a uniformly random unit vector to the three places of `out`, with 0 on absent axes. */
  direction(dimensions: number, out: Float64Array): void {
    if (dimensions === 1) {
      out[0] = this.uniform() < 0.5 ? -1 : 1;
      out[1] = out[2] = 0;
      return;
    }
    const angle = 2 * Math.PI * this.uniform();
    const height = dimensions === 3 ? 2 * this.uniform() - 1 : 0;
    const across = Math.sqrt(1 - height * height);
    out[0] = across * cos(angle);
    out[1] = across * sin(angle);
    out[2] = height;
  }
}

/** The seed of a study's run number `index`. Run 0 keeps the study's own, so it can be repeated alone. */
export function replicateSeed(seed: number, index: number): number {
  return index === 0 ? seed : new Random(seed, "replicates").seek(index, 0).below(TWO_53);
}

/** For a run that was given no seed; short enough to type again. */
export function freshSeed(): number {
  return crypto.getRandomValues(new Uint32Array(1))[0] >>> 1;
}

function rotate(word: number, places: number): number {
  return (word << places) | (word >>> (32 - places));
}

/** A one-to-one mix in which every bit of the four words affects every other. */
function scramble(words: Int32Array): void {
  for (let round = 0; round < 2; round++) {
    words[1] += avalanche(words[0]);
    words[2] += avalanche(words[1]);
    words[3] += avalanche(words[2]);
    words[0] += avalanche(words[3]);
  }
}

function avalanche(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
