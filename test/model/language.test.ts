import { expect, test } from "vitest";
import { finalRow } from "../support.ts";

const observe = (domain: object, observables: object, seed = 1) =>
  finalRow({ domain, time: { end: 0, step: 1 }, observables }, { seed });

test("reductions run over the grid", () => {
  const row = observe(
    { size: [2, 4, 1], origin: [1, 0, 0], grid: [4, 8, 2] },
    {
      a: "integral(x * y)",
      b: "mean(x - mean(x))",
      c: "min(y)",
      d: "max(max(x, y))",
      e: "at(x * y + z, 2, 3, 0.5)",
    },
  );
  expect(row).toEqual({ t: 0, a: 32, b: 0, c: 0.25, d: 3.75, e: 6.5 });
});

test("an observable can use an earlier one, also inside a reduction", () => {
  const row = observe({ size: [4], grid: [2] }, { middle: "mean(x)", variance: "mean((x - middle)^2)" });
  expect(row.variance).toBe(1);
});

test("a slab has a volume", () => {
  expect(observe({ size: [2, 3], grid: [2, 2], thickness: 5 }, { v: "integral(1)" }).v).toBe(30);
});

test.each([
  [{ disc: { radius: 0.8 } }, Math.PI * 0.64],
  [{ ball: { centre: [0, 0], radius: 1 } }, Math.PI / 4],
  [{ box: { from: [0.5, 0], to: [1, 1.5] } }, 0.75],
  [
    {
      polygon: [
        [0, 0],
        [2, 0],
        [0, 1],
      ],
    },
    1,
  ],
  [{ distance: "y - 0.5" }, 1],
  [{ outside: { disc: { radius: 0.5 } } }, 4 - Math.PI / 4],
  [{ any: ["x < 0.5", "y < 0.5"] }, 1.75],
  [{ all: ["x < 0.5", "y < 0.5"] }, 0.25],
  ["x > 1 and not (y > 1 or x > 1.5)", 0.5],
])("the shape %j has area %d", (shape, area) => {
  expect(observe({ size: [2, 2], grid: [200, 200], shape }, { area: "integral(1)" }).area).toBeCloseTo(
    area,
    2,
  );
});

test("noise is smooth, bounded, the same for one seed and different for another", () => {
  const domain = { size: [20, 20], grid: [100, 100] };
  const observables = {
    top: "max(abs(noise(x, y)))",
    mean: "mean(noise(x, y))",
    power: "mean(noise(x, y)^2)",
    jump: "max(abs(noise(x + 0.001, y) - noise(x, y)))",
    origin: "noise(0) + noise(0, 0, 0) + noise(0, 0, 0, 0)",
    white: "mean(noise()^2)",
  };
  const row = observe(domain, observables, 0);
  expect(row.top).toBeLessThanOrEqual(1);
  expect(Math.abs(row.mean)).toBeLessThan(0.05);
  expect(row.power).toBeGreaterThan(0.1);
  expect(row.jump).toBeLessThan(0.01);
  expect(row.white).toBeCloseTo(1 / 3, 1);
  expect(observe(domain, observables, 0)).toEqual(row);
  expect(observe(domain, observables, 1).origin).not.toBe(row.origin);
});
