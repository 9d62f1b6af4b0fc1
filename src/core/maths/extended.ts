/** Exact rounding errors, and on them arithmetic of about 106 bits, from which the tables are built on load. */

/** The number head + tail, with the tail below the last bit of the head. */
export type Extended = readonly [head: number, tail: number];

/** The leading 26 bits of x (Veltkamp). The product of two such numbers is exact. */
export function leadingHalf(x: number): number {
  const spread = x * 134217729;
  return spread - (spread - x);
}

/** What rounding drops from a + b (Knuth). */
export function sumError(a: number, b: number): number {
  const sum = a + b;
  const fromB = sum - a;
  return a - (sum - fromB) + (b - fromB);
}

/** What rounding drops from a * b (Dekker), for factors below 1e299. */
export function productError(a: number, b: number): number {
  const aHead = leadingHalf(a);
  const bHead = leadingHalf(b);
  const aTail = a - aHead;
  const bTail = b - bHead;
  return aHead * bHead - a * b + aHead * bTail + aTail * bHead + aTail * bTail;
}

function normalise(head: number, tail: number): Extended {
  return [head + tail, sumError(head, tail)];
}

export function add(a: Extended, b: Extended): Extended {
  return normalise(a[0] + b[0], sumError(a[0], b[0]) + a[1] + b[1]);
}

export function multiply(a: Extended, b: Extended): Extended {
  return normalise(a[0] * b[0], productError(a[0], b[0]) + a[0] * b[1] + a[1] * b[0]);
}

export function ratio(a: number, b: number): Extended {
  const head = a / b;
  return [head, (a - head * b - productError(head, b)) / b];
}

/** Sums a convergent series in which term n is term n - 1 times `factor(n)`. */
export function series(first: Extended, factor: (n: number) => Extended): Extended {
  let sum = first;
  for (let n = 1, term = first; Math.abs(term[0]) > 1e-25; n++) {
    term = multiply(term, factor(n));
    sum = add(sum, term);
  }
  return sum;
}

/** Heads at the even places, tails at the odd. */
export function tabulate(count: number, entry: (index: number) => Extended): Float64Array {
  const table = new Float64Array(2 * count);
  for (let index = 0; index < count; index++) table.set(entry(index), 2 * index);
  return table;
}
