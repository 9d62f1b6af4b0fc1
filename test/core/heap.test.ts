import fc from "fast-check";
import { expect, test } from "vitest";
import { Heap } from "../../src/core/heap.ts";

test("an array stays valid and keeps its values while the heap grows", () => {
  const heap = new Heap();
  const early = heap.float64(3).fill(7);
  heap.float64(5_000_000);
  early[0] = 8;
  expect([...new Float64Array(heap.memory.buffer, early.byteOffset, 3)]).toEqual([8, 7, 7]);
});

test("arrays start as zeros and never overlap, whatever was released before", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(3000), fc.boolean()), { maxLength: 60 }), (steps) => {
      const heap = new Heap();
      const live = new Map<Int32Array, number>();
      for (const [mark, [length, release]] of steps.entries()) {
        if (release && live.size > 0) {
          const victim = [...live.keys()][length % live.size];
          heap.release(victim);
          live.delete(victim);
        }
        const array = heap.int32(length);
        expect(array.every((value) => value === 0)).toBe(true);
        live.set(array.fill(mark + 1), mark + 1);
      }
      for (const [array, mark] of live) expect(array.every((value) => value === mark)).toBe(true);
    }),
    { numRuns: 40 },
  );
});

test("released neighbours join into one gap", () => {
  const heap = new Heap();
  const [a, b, c] = [heap.uint8(640), heap.uint8(640), heap.uint8(640)];
  for (const array of [c, a, b]) heap.release(array);
  expect(heap.uint8(1920).byteOffset).toBe(a.byteOffset);
});

test("asking for more than a memory can hold is a clear error", () => {
  expect(() => new Heap().float64(1e9)).toThrow(/4 GB/);
});
