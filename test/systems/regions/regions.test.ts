import fc from "fast-check";
import { expect, test } from "vitest";
import { finalRow, simulate } from "../../support.ts";

const DISCS = "hypot(x - 0.5, y - 0.5) < 0.2 or hypot(x - 1.4, y - 0.5) < 0.3";
const plane = (regions, observables, rest = {}) => ({
  domain: { size: [2, 1], grid: [24, 12] },
  time: { end: 1, step: 1 },
  regions,
  observables,
  ...rest,
});

test("parts are counted, ranked by size and measured", () => {
  const simulation = simulate(
    plane(
      { zone: { where: DISCS, refine: 8 }, left: { where: "zone", refine: 8, keep: { nearest: [0, 0] } } },
      {
        parts: "zone.parts",
        area: "zone.size",
        rank: "at(zone.part, 0.5, 0.5)",
        x0: "left.x",
        edge: "left.xmax",
      },
    ),
  );
  const { parts, area, rank, x0, edge } = simulation.run().series;
  expect([parts[0], rank[0]]).toEqual([2, 2]);
  expect(area[0] / (0.13 * Math.PI)).toBeCloseTo(1, 2);
  expect(x0[0]).toBeCloseTo(0.5, 10);
  expect(Math.abs(edge[0] - 0.7)).toBeLessThan(1 / 96);
  expect([...simulation.tables()[0].rows()].map((row) => (row[2] as number).toFixed(2))).toEqual([
    "1.40",
    "0.50",
  ]);
});

test("a region follows the state, and may be empty", () => {
  const { series } = simulate(
    plane(
      { zone: { where: "u > x", keep: "largest" } },
      { area: "zone.size", counted: "integral(zone)", middle: "zone.x" },
      { fields: { u: { reaction: 0.5 } } },
    ),
  ).run();
  expect(series.area).toEqual([0, expect.closeTo(0.5, 12)]);
  expect(series.counted).toEqual([0, expect.closeTo(0.5, 12)]);
  expect(series.middle).toEqual([Number.NaN, expect.closeTo(0.25, 12)]);
});

test.each([
  ["across a periodic side", { size: [2, 1], grid: [20, 10], periodic: ["x"] }, "abs(x - 1) > 0.5", 1, 1],
  [
    "by true volume",
    { size: [2], grid: [{ spacing: "0.05 + x / 20" }], geometry: "spherical" },
    "x < 1",
    1,
    4.19,
  ],
  ["in three dimensions", { size: [1, 1, 1], grid: [4, 4, 4] }, "abs(z - 0.5) > 0.25", 2, 0.5],
  ["within the domain's shape", { size: [2, 1], grid: [8, 4], shape: "x < 0.9" }, "y < 0.5", 1, 0.45],
])("parts are found %s", (_, domain, where, parts, size) => {
  const row = finalRow(
    plane({ zone: { where, refine: 10 } }, { n: "zone.parts", size: "zone.size" }, { domain }),
  );
  expect(row.n).toBe(parts);
  expect(row.size / size).toBeCloseTo(1, 1);
});

test("a higher threshold can only shrink a region", () => {
  fc.assert(
    fc.property(fc.nat(1000), fc.integer({ min: -8, max: 8 }), (seed, level) => {
      const over = (threshold: number) => ({ where: `noise(3 * x, 3 * y) > ${threshold / 10}` });
      const regions = { low: over(level), high: over(level + 1) };
      const row = finalRow(plane(regions, { stray: "max(high - low)", loss: "low.size - high.size" }), {
        seed,
      });
      expect(row.stray).toBeLessThanOrEqual(0);
      expect(row.loss).toBeGreaterThanOrEqual(0);
    }),
    { seed: 1, numRuns: 15 },
  );
});

test("a later stage takes a region as its shape, and the place of a maximum", () => {
  const row = finalRow({
    domain: { size: [2, 1], grid: [40, 20] },
    time: { step: 1 },
    stages: {
      first: { time: { end: 1 }, regions: { zone: { where: DISCS, keep: "largest" } } },
      second: {
        time: { end: 1 },
        domain: { shape: "after(first, zone)" },
        observables: {
          lost: "integral(1) - after(first, zone.size)",
          peak: "after(first, at_max(x, -abs(x - 0.33)))",
          left: "at_min(x, x)",
        },
      },
    },
  });
  expect([row.lost, row.peak, row.left]).toEqual([0, 0.325, 1.125].map((value) => expect.closeTo(value, 12)));
});

test.each([
  [{ a: { where: "b" }, b: { where: "a.size > x" } }, /circular: a -> b -> a/],
  [{ a: { where: "x > 1", refine: 1000 } }, /regions.a.refine: this makes 24000 x 12000/],
  [{ a: { where: "x > 1", keep: { nearest: [1] } } }, /expected 2 values/],
])("faults are refused", (regions, message) => {
  expect(() => simulate(plane(regions, {}))).toThrow(message);
});
