import fc from "fast-check";
import { expect, test } from "vitest";
import { Heap } from "../../src/core/heap.ts";
import * as vectors from "../../src/numerics/vectors.ts";

const heap = new Heap();
const entry = fc.oneof(
  { weight: 12, arbitrary: fc.double({ min: -9, max: 9, noNaN: true }) },
  fc.constantFrom(0, Infinity, Number.NaN),
);
const rows = fc.array(fc.array(entry, { minLength: 5, maxLength: 5 }), { minLength: 1, maxLength: 9 });

function inHeap(values: ArrayLike<number>): Float64Array {
  const array = heap.float64(values.length);
  array.set(values);
  return array;
}

function forVectors(check: (...five: Float64Array[]) => void) {
  fc.assert(
    fc.property(rows, (all) => check(...[0, 1, 2, 3, 4].map((k) => inHeap(all.map((row) => row[k]))))),
  );
}

/** `change` is given a copy of x, and must turn it into `plain`. */
function expectChange(x: Float64Array, change: (out: Float64Array) => unknown, plain: (i: number) => number) {
  const out = inHeap(x);
  change(out);
  expect([...out]).toEqual(Array.from(x, (_, i) => plain(i)));
}

test("the stages equal their plain twins bit for bit", () => {
  forVectors((x, y, a, b, c) => {
    expectChange(
      x,
      (out) => vectors.advance(out, y, 0.3, out),
      (i) => y[i] + 0.3 * x[i],
    );
    expectChange(
      x,
      (out) => vectors.advanceBySum(out, y, 0.3, a, b),
      (i) => y[i] + 0.3 * (a[i] + b[i]),
    );
    expectChange(
      x,
      (out) => vectors.advanceBySum(out, y, 0.3, a, b, 4, c),
      (i) => y[i] + 0.3 * (a[i] + b[i] + 4 * c[i]),
    );
    expectChange(
      x,
      (out) => vectors.chebyshevStage(out, a, y, b, c, 1.9, -0.8, 0.3, 0.7),
      (i) => y[i] + (1.9 * (a[i] - y[i]) - 0.8 * (x[i] - y[i]) + 0.3 * (b[i] - 0.7 * c[i])),
    );
    expectChange(
      x,
      (out) => vectors.departure(out, y, a, b, 0.3, 1.2),
      (i) => 1.2 * (y[i] - a[i] + 0.3 * (b[i] + x[i])),
    );
  });
});

test("so do the sums, extremes and weights, and they keep to their range", () => {
  forVectors((x, y, next) => {
    expectChange(
      x,
      (out) => vectors.accumulate(out, 0.3, y),
      (i) => x[i] + 0.3 * y[i],
    );
    expect(vectors.accumulate(inHeap(x), 1, y)).toBe(y.reduce((sum, value) => sum + value, 0));
    expect(vectors.areFinite(x)).toBe(x.every(Number.isFinite));

    const range = { start: Math.min(1, x.length - 1), end: Math.max(1, x.length - 1) };
    const numbers = [...x.slice(range.start, range.end)].filter((value) => !Number.isNaN(value));
    expect(vectors.largestMagnitude(x, range)).toBe(Math.max(0, ...numbers.map(Math.abs)));
    expect(vectors.deepestDip(x, range)).toBe(Math.max(0, ...numbers.map((value) => -value)));
    expectChange(
      x,
      (out) => vectors.weigh(out, y, next, range, 0.01, 0),
      (i) => {
        const allowed = 0.01 * Math.max(Math.abs(y[i]), Math.abs(next[i]));
        return i < range.start || i >= range.end ? x[i] : allowed === 0 ? 1 : 1 / (allowed + 1e-300);
      },
    );

    const ratios = Array.from(x, (error, i) => Math.abs(error) * y[i]);
    const most = Math.max(0, ...ratios);
    expect(vectors.worstEntry(x, y)).toBe(
      most === 0 ? -1 : ratios.findIndex((ratio) => Object.is(ratio, most)),
    );
  });
});

test("long vectors are copied and cleared, and nothing beside them", () => {
  const [x, out] = [inHeap(Array.from({ length: 301 }, (_, i) => i + 1)), heap.float64(310).fill(-1)];
  vectors.copy(out, x, 3);
  expect([...out]).toEqual([-1, -1, -1, ...x, -1, -1, -1, -1, -1, -1]);
  vectors.clear(out.subarray(1, 309));
  expect([...out]).toEqual([-1, ...new Float64Array(308), -1]);
  expect(() => vectors.copy(out, x, 10)).toThrow(RangeError);
  expect(() => vectors.accumulate(new Float64Array(301), 1, x)).toThrow("not in the heap");
});
