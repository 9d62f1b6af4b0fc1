import { expect, test } from "vitest";
import { Moments } from "../../../src/studies/statistics.ts";
import { finalRow, simulate } from "../../support.ts";

const tissue = (own, observables, domain = { size: [1, 1], grid: [4, 4] }) => ({
  domain,
  time: { step: 1, end: 0 },
  lumpy_fields: {
    a: { lumps: 40, height: 2, variance: 0.01, ...own },
    b: { lumps: 40, height: 2, variance: 0.01, ...own },
  },
  observables,
});

test("the mean and covariance are those of Campbell's theorem, and two fields are independent", () => {
  const observables = { here: "at(a, 0, 0.5)", near: "at(a, 0.15, 0.5)", other: "at(b, 0, 0.5)" };
  const rows = Array.from({ length: 300 }, (_, seed) =>
    finalRow(tissue({ margin: 0.4 }, observables), { seed }),
  );
  const density = 40 / 1.8 ** 2;
  const mean = 2 * Math.PI * 0.01 * 2 * density;
  const covariance = (distance) => Math.PI * 0.01 * 4 * density * Math.exp(-(distance ** 2) / 0.04);
  const expectMean = (value, expected) => {
    const moments = Moments.of(rows.map(value));
    expect(Math.abs(moments.mean - expected)).toBeLessThan((4 * moments.sd) / Math.sqrt(rows.length));
  };
  expectMean(({ here }) => here, mean);
  expectMean(({ here }) => (here - mean) ** 2, covariance(0));
  expectMean(({ here, near }) => (here - mean) * (near - mean), covariance(0.15));
  expectMean(({ here, other }) => (here - mean) * (other - mean), 0);
});

test("Halton's points need no seed, and the grid holds the same values as any point", () => {
  const observables = { top: "at(a, 1 / 2, 1 / 3, 1 / 5)", gap: "max(abs(a - at(a, x, y, z)))" };
  const simulation = simulate(
    tissue({ lumps: 1, halton: 1 }, observables, { size: [1, 1, 1], grid: [5, 4, 3] }),
  );
  expect(simulation.series).toMatchObject({ top: [2], gap: [expect.closeTo(0, 14)] });
  expect(simulation.model.world.usesSeed).toBe(false);
});

test.each([
  [{ variance: 0 }, undefined, /variance: this must be a positive/],
  [{ lumps: 2.5, halton: 1 }, undefined, /must be a whole/],
  [{ lumps: 1e9 }, undefined, /at most 100000 lumps/],
  [{}, { size: [1], grid: [4], periodic: ["x"] }, /periodic/],
])("%j in %j is refused", (own, domain, message) => {
  expect(() => simulate(tissue(own, {}, domain))).toThrow(message);
});

test("a seed of its own fixes a field, until a stage draws it afresh", () => {
  const observables = { here: "at(a, 0.5, 0.5)" };
  const here = (own, seed) => finalRow(tissue(own, observables), { seed }).here;
  expect(here({ seed: 7 }, 1)).toBe(here({}, 7));
  expect(() => here({ afresh: true }, 1)).toThrow(/no earlier stage/);
  expect(() => here({ seed: 1, halton: 1 }, 1)).toThrow(/take no seed/);

  const time = { end: 0 };
  const stages = { first: { time }, second: { time, lumpy_fields: { a: { afresh: true } } } };
  const staged = { ...tissue({ seed: 7 }, observables), time: { step: 1 }, stages };
  const values = [7, 8].flatMap((seed) => simulate(staged, { seed }).run().series.here);
  expect(values[2]).toBe(values[0]);
  expect(new Set(values).size).toBe(3);
});
