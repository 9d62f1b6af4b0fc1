import fc from "fast-check";
import { expect, test } from "vitest";
import { Heap } from "../../../src/core/heap.ts";
import { Random } from "../../../src/core/random.ts";
import { FORCE_WORK, loadForceKernel } from "../../../src/numerics/neighbours/kernels.ts";

const heap = new Heap();
const kernel = loadForceKernel(heap);
const work = heap.float64(FORCE_WORK).byteOffset;
const AXES = [0, 1, 2];

function blocksAt(...bounds) {
  const blocks = heap.int32(bounds.length);
  blocks.set(bounds);
  return blocks.byteOffset;
}

function drawer(seed) {
  const random = new Random(seed, "kernel");
  const draw = (length, value = (u, _) => u) => {
    const array = heap.float64(length);
    for (let k = 0; k < length; k++) array[k] = value(random.uniform(), k);
    return array;
  };
  return { random, draw };
}

function expectClose(actual, expected) {
  expect(Math.max(0, ...actual.map((value, k) => Math.abs(value - expected[k])))).toBeLessThan(1e-11);
}

/** The law as Lima et al. write it. */
function plainForces(count, pairs, centres, materialOf, affinityOf) {
  const forces = new Float64Array(centres.length);
  for (let k = 0; k < count; k++) {
    const [a, b] = pairs.subarray(2 * k);
    const [first, second] = [materialOf(a), materialOf(b)];
    const gap = AXES.map((axis) => centres[4 * b + axis] - centres[4 * a + axis]);
    const d = Math.hypot(...gap);
    const [R, RA, RN] = [centres[4 * a + 3] + centres[4 * b + 3], first[2] + second[2], first[3] + second[3]];
    const [repulsion, adhesion] = [first[0] * second[0], first[1] * second[1] * affinityOf(a, b)];
    const A = d < RA ? (1 - d / RA) ** 2 : 0;
    const B = d < RN ? 1 + (((1 - RN / R) ** 2 - 1) * d) / RN : d < R ? (1 - d / R) ** 2 : 0;
    const stiffness =
      (2 * repulsion * (Math.max(0, R - d) + Math.max(0, RN - d))) / R ** 2 +
      (2 * adhesion * Math.max(0, RA - d)) / RA ** 2;
    for (const [ball, sign] of [
      [a, -1],
      [b, 1],
    ]) {
      for (const axis of AXES)
        forces[4 * ball + axis] += (sign * (repulsion * B - adhesion * A) * gap[axis]) / d;
      forces[4 * ball + 3] += stiffness;
    }
  }
  return forces;
}

test("pair forces equal the plain law, for odd and even numbers of pairs", () => {
  fc.assert(
    fc.property(
      fc.oneof(fc.nat(5), fc.integer({ min: 120, max: 270 })),
      fc.constantFrom("shared", "own", "table"),
      fc.nat(),
      (count, stuff, seed) => {
        const { random, draw } = drawer(seed);
        const centres = draw(40, (u, k) => (k % 4 === 3 ? 1 + u : 4 * u));
        const materials = draw(40, (u, k) => (k % 4 === 2 ? 2 + u : u));
        const [table, kinds, pairs, forces] = [
          draw(9),
          heap.int32(10),
          heap.int32(2 * count),
          heap.float64(40),
        ];
        kinds.set(kinds.map(() => random.below(3)));
        for (let k = 0; k < count; k++) {
          pairs[2 * k] = random.below(10);
          pairs[2 * k + 1] = (pairs[2 * k] + 1 + random.below(9)) % 10;
        }
        const coincide = kernel.addQuadraticForces.runWhole(
          ...[
            2,
            blocksAt(0, count >> 2, count >> 2, count),
            pairs.byteOffset,
            centres.byteOffset,
            forces.byteOffset,
            9,
            0.25,
            1.3,
            0.6,
          ],
          stuff === "shared" ? 0 : materials.byteOffset,
          ...[stuff === "table" ? table.byteOffset : 0, 3, kinds.byteOffset, work],
        );
        const materialOf = (ball) =>
          stuff === "shared"
            ? [3, 0.5, 1.3 * centres[4 * ball + 3], 0.6 * centres[4 * ball + 3]]
            : materials.subarray(4 * ball);
        const affinityOf = (a, b) => (stuff === "table" ? table[3 * kinds[a] + kinds[b]] : 1);
        expect(coincide).toBe(0);
        expectClose(forces, plainForces(count, pairs, centres, materialOf, affinityOf));
      },
    ),
  );
});

test.each([0, 1])("centres that coincide are reported and get no force, at radius %d", (radius) => {
  const [centres, forces, pairs] = [heap.float64(8).fill(radius), heap.float64(8), heap.int32(2).fill(1, 1)];
  const addresses = [pairs, centres, forces].map((array) => array.byteOffset);
  expect(
    kernel.addQuadraticForces.runWhole(1, blocksAt(0, 1), ...addresses, 10, 0.4, 1.25, 0, 0, 0, 0, 0, work),
  ).toBe(1);
  expect(AXES.map((axis) => forces[axis])).toEqual([0, 0, 0]);
});

test("extremes and moves equal their plain loops", () => {
  fc.assert(
    fc.property(fc.nat(9), fc.boolean(), fc.nat(), (count, hasHistory, seed) => {
      const { draw } = drawer(seed);
      const [centres, forces, drives, anchors, history] = Array.from({ length: 5 }, () => draw(4 * count));
      const [slacks, extremes, dt, lead] = [draw(count, (u) => 0.7 + u), heap.float64(2), 0.3, 0.4];
      const [moved, remembered] = [centres.slice(), history.slice()];
      let [fastest, stiffest, held] = [0, 0, 0];
      for (let at = 0; at < 4 * count; at += 4) {
        const forced = AXES.map((axis) => drives[at + 3] * forces[at + axis]);
        fastest = Math.max(fastest, Math.hypot(...forced.map((v, axis) => v + drives[at + axis])));
        stiffest = Math.max(stiffest, drives[at + 3] * forces[at + 3]);
        for (const [axis, v] of forced.entries()) {
          moved[at + axis] +=
            dt * (drives[at + axis] + v + (hasHistory ? lead * (v - history[at + axis]) : 0));
          if (hasHistory) remembered[at + axis] = v;
        }
        if (Math.hypot(...AXES.map((axis) => moved[at + axis] - anchors[at + axis])) <= slacks[at / 4])
          held++;
      }

      kernel.findExtremes.runWhole(count, forces.byteOffset, drives.byteOffset, extremes.byteOffset);
      expectClose(extremes, [fastest ** 2, stiffest]);
      const addresses = [centres, forces, drives, anchors, slacks].map((array) => array.byteOffset);
      expect(kernel.move.runWhole(count, ...addresses, hasHistory ? history.byteOffset : 0, dt, lead)).toBe(
        held,
      );
      expectClose(centres, moved);
      expectClose(history, remembered);
      expect(forces.every((value) => value === 0)).toBe(true);
    }),
  );
});
