import { cos, exp, log, log1p, sin } from "./maths/index.ts";

const TWO_32 = 4294967296;
const TWO_53 = 9007199254740992;
/** The largest mean of a Poisson draw that is made by inversion, whose cost grows with it. */
const MOST_BY_INVERSION = 256;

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

  poisson(mean: number): number {
    if (!(mean > 0)) return 0;
    if (mean > MOST_BY_INVERSION) return this.largePoisson(mean);

    let count = 0;
    let probability = exp(-mean);
    for (let u = this.uniform() - probability; u > 0 && probability > 0; u -= probability) {
      probability *= mean / ++count;
    }
    return count;
  }

  /** By transformed rejection (Hörmann 1993), whose cost does not grow with the mean. */
  private largePoisson(mean: number): number {
    if (mean === Number.POSITIVE_INFINITY) return mean;
    const b = 0.931 + 2.53 * Math.sqrt(mean);
    const a = -0.059 + 0.02483 * b;
    for (;;) {
      const u = this.uniform() - 0.5;
      const v = this.uniform();
      const margin = 0.5 - Math.abs(u);
      const count = Math.floor(((2 * a) / margin + b) * u + mean + 0.43);
      if (margin >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2)) return count;
      if (count < 1 || (margin < 0.013 && v > margin)) continue;

      // The logarithm of the probability by Stirling's series, in a form in which no large terms cancel.
      const excess = count - mean;
      const stirling = log(2 * Math.PI * count) / 2 + (1 - 1 / (30 * count * count)) / (12 * count);
      const hat = (1.1239 + 1.1328 / (b - 3.4)) / (a / (margin * margin) + b);
      if (log(v * hat) <= excess - count * log1p(excess / mean) - stirling) return count;
    }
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
