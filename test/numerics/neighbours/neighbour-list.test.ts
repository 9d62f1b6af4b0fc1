import fc from "fast-check";
import { expect, test } from "vitest";
import { Heap } from "../../../src/core/heap.ts";
import { Random } from "../../../src/core/random.ts";
import { NeighbourList } from "../../../src/numerics/neighbours/neighbour-list.ts";

function boxOf(axes) {
  const along = (value, otherwise) => [0, 1, 2].map((axis) => (axes[axis] ? value(axes[axis]) : otherwise));
  return {
    dimensions: axes.length,
    origin: along(({ size }) => -size / 3, 0),
    size: along(({ size }) => size, 1),
    periodic: along(({ periodic }) => periodic, false),
  };
}

/** In two clumps at opposite corners, each no wider than `width`. */
function scatter(box, count, width, rangeOf, seed = 1) {
  const random = new Random(seed, "balls");
  const [x, y, z] = box.size.map((size, axis) =>
    Float64Array.from({ length: count }, (_, k) => {
      const offset = random.uniform() * Math.min(size, width);
      return axis < box.dimensions ? box.origin[axis] + (k % 2 ? offset : size - offset) : 0;
    }),
  );
  return { x, y, z, range: x.map((_, k) => rangeOf(random.uniform(), k)) };
}

const label = (a, b, distance) => `${Math.min(a, b)} ${Math.max(a, b)} ${distance.toFixed(3)}`;

function listed({ pairCount, pairs, items, balls }) {
  return Array.from({ length: pairCount }, (_, k) => {
    const [a, b] = pairs.subarray(2 * k);
    return label(
      items[a],
      items[b],
      Math.hypot(...[0, 1, 2].map((axis) => balls[4 * a + axis] - balls[4 * b + axis])),
    );
  }).sort();
}

function byBruteForce(box, items, { x, y, z, range }) {
  const [xs, ys, zs] = box.size.map((size, axis) =>
    (box.periodic[axis] ? [-2, -1, 0, 1, 2] : [0]).map((n) => n * size),
  );
  const shifts = xs.flatMap((dx) => ys.flatMap((dy) => zs.map((dz) => [dx, dy, dz])));
  const found = [];
  for (const a of items) {
    for (const b of items.filter((other) => other >= a)) {
      for (const [dx, dy, dz] of a === b ? shifts.slice((shifts.length + 1) / 2) : shifts) {
        const distance = Math.sqrt(
          (x[b] + dx - x[a]) ** 2 + (y[b] + dy - y[a]) ** 2 + (z[b] + dz - z[a]) ** 2,
        );
        if (distance <= range[a] + range[b]) found.push(label(a, b, distance));
      }
    }
  }
  return found.sort();
}

test("the list equals a search of all pairs and images, for any sizes of balls and box", () => {
  const axis = fc.record({ size: fc.constantFrom(6, 15, 40, 300, 1e6), periodic: fc.boolean() });
  const axes = fc.array(axis, { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(axes, fc.nat(90), fc.constantFrom(0, 1, 5, 40), fc.nat(), (axes, count, power, seed) => {
      const box = boxOf(axes);
      const list = new NeighbourList(new Heap(), box);
      for (const width of [60, 20]) {
        const balls = scatter(box, count, width, (draw) => 5 * draw ** power, seed);
        const items = Int32Array.from(balls.x.keys()).filter((item) => item % 7 !== 3);
        list.build(items, balls);
        expect(listed(list)).toEqual(byBruteForce(box, items, balls));
      }
    }),
    { numRuns: 60 },
  );
});

test("memory follows the number of balls, not the size of the box or of the largest ball", () => {
  const heap = new Heap();
  const box = boxOf(Array(3).fill({ size: 1e9, periodic: false }));
  const list = new NeighbourList(heap, box);
  const balls = scatter(box, 2000, 30, (_, k) => (k === 0 ? 500 : 1));
  list.build(Int32Array.from(balls.x.keys()), balls);
  expect(list.pairCount).toBeGreaterThan(999);
  expect(heap.memory.buffer.byteLength).toBeLessThan(1e6);
});

test("a ball that spans a periodic axis many times over is refused", () => {
  const box = boxOf([{ size: 1, periodic: true }]);
  const build = () =>
    new NeighbourList(new Heap(), box).build(
      Int32Array.of(0),
      scatter(box, 1, 1, () => 100),
    );
  expect(build).toThrow(/too large for a periodic axis/);
});
