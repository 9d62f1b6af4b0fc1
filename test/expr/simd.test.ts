import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { Heap } from "../../src/core/heap.ts";
import { arrayBinding, uniformBinding } from "../../src/expr/binding.ts";
import { compileLoop, compileScatter, type Loop, type Sites } from "../../src/expr/compile.ts";
import { apply } from "../../src/expr/operations.ts";
import { VECTOR_OPERATIONS } from "../../src/expr/simd/translation.ts";
import { VectorLoop, WORTH_TRANSLATING } from "../../src/expr/simd/vector-loop.ts";
import { number, read, type Tree } from "../../src/expr/tree.ts";

const AWKWARD = [0, -0, 1, -1, 0.5, -2.5, 1e-310, 1e308, Infinity, -Infinity, Number.NaN, Math.PI, -7];
const COUNT = 4099;
const ARITY: Record<string, number> = { negate: 1, abs: 1, sqrt: 1, floor: 1, ceil: 1, not: 1, if: 3 };
const heap = new Heap();
const run = vi.spyOn(VectorLoop.prototype, "run");

/** The same arrays, either in the heap or outside it, where only JavaScript reaches them. */
function world(isInHeap: boolean) {
  const place = <A extends Float64Array | Int32Array>(values: A): A => {
    if (!isInHeap) return values;
    const copy = values instanceof Int32Array ? heap.int32(values.length) : heap.float64(values.length);
    copy.set(values);
    return copy as A;
  };
  const list = (length: number, entry: (i: number) => number) =>
    place(Int32Array.from({ length }, (_, i) => entry(i)));
  const array = (value: (i: number) => number) =>
    place(Float64Array.from({ length: COUNT }, (_, i) => value(i)));
  return { list, array, column: (values: Float64Array) => read(arrayBinding("a", {}, () => values)) };
}

function outcome(loop: Loop, sites: Sites, out: Float64Array) {
  const start = out.slice();
  for (let seen = -COUNT; seen < WORTH_TRANSLATING; seen += COUNT) loop(sites, out);
  out.set(start);
  run.mockClear();
  loop(sites, out);
  return { values: [...out], wasVectorised: run.mock.results[0].value };
}

function expectSameBits(attempt: (isInHeap: boolean) => ReturnType<typeof outcome>) {
  const [plain, vector] = [attempt(false), attempt(true)];
  expect([plain.wasVectorised, vector.wasVectorised]).toEqual([false, true]);
  expect(vector.values.findIndex((value, i) => !Object.is(value, plain.values[i]))).toBe(-1);
}

test.each([...VECTOR_OPERATIONS.keys()])(
  "%s gives the bits of JavaScript for all awkward numbers",
  (name) => {
    expectSameBits((isInHeap) => {
      const { array, column } = world(isInHeap);
      const args = [1, 13, 169].map((stride) => column(array((i) => AWKWARD[Math.floor(i / stride) % 13])));
      const loop = compileLoop([apply(name, ...args.slice(0, ARITY[name] ?? 2))]);
      return outcome(
        loop,
        COUNT,
        array(() => 0),
      );
    });
  },
);

test("sums through lists are made in the order of a plain loop", () => {
  const ways = fc.record({
    into: fc.constantFrom("own", "first", "list"),
    takesAway: fc.boolean(),
    isListed: fc.boolean(),
    stride: fc.integer({ min: 0, max: 3 }),
  });
  fc.assert(
    fc.property(ways, ({ into, takesAway, isListed, stride }) =>
      expectSameBits((isInHeap) => {
        const { array, list, column } = world(isInHeap);
        const [u, below] = [array((i) => 1 / (i + 1)), list(COUNT, (i) => (stride * i) % COUNT)];
        const above = list(COUNT, (i) => (stride * i + 1) % COUNT);
        const across: Tree = read({
          name: "u",
          dimension: {},
          varies: true,
          emit: (code) => `${code.host(u)}[${code.host(above)}[i]]`,
        });
        const flux = apply(
          "*",
          read(uniformBinding("k", {}, () => 0.3)),
          apply("-", column(u), apply("*", number(3), across)),
        );
        const target = into === "first" ? into : into === "list" ? below : undefined;
        const loop = compileScatter(flux, target, takesAway && into !== "first" ? above : undefined);
        return outcome(
          loop,
          isListed ? list(COUNT - 2, (i) => i + Number(i > 9)) : COUNT,
          array((i) => i / 7),
        );
      }),
    ),
    { numRuns: 30 },
  );
});

test("a loop stays in JavaScript if it would leave its arrays, or read what another site writes", () => {
  const { array, list, column } = world(true);
  const [u, out] = [array((i) => i), array(() => 0)];
  const double = (values: Float64Array) => apply("*", number(2), column(values));
  expect(outcome(compileLoop([double(u)]), COUNT, u).wasVectorised).toBe(true);
  expect(outcome(compileLoop([double(u)]), COUNT + 1, out).wasVectorised).toBe(false);
  expect(
    outcome(
      compileLoop([double(u)]),
      list(COUNT, (i) => i + 1),
      out,
    ).wasVectorised,
  ).toBe(false);
  expect(
    outcome(
      compileScatter(
        double(u),
        list(COUNT, (i) => i - 1),
      ),
      COUNT,
      out,
    ).wasVectorised,
  ).toBe(false);
  expect(outcome(compileLoop([double(u)]), COUNT - 1, u.subarray(1)).wasVectorised).toBe(false);
});
