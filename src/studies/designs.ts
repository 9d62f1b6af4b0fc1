import type { Random } from "../core/random.ts";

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

/** Picks about `most` of `count` points, or all if they are fewer. Steps of the golden ratio fall in with no axis of a grid. */
export function isInSample(index: number, count: number, most: number): boolean {
  return ((index * 0.6180339887498949) % 1) * count < most;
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
