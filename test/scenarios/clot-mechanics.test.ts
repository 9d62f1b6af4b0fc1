import fc from "fast-check";
import { expect, test } from "vitest";
import { between, largestRise, runnerOf } from "./support.ts";

const run = runnerOf("scenarios/vascular/clot-mechanics.yaml");
const springAlone = { materials: { clot: { branches: null } } };

test.each([
  ["planar", -5],
  ["uniaxial", -3],
  ["biaxial", -9],
])("an incompressible spring in %s tension is weakened by its largest energy", (test, power) => {
  const { strain, P1 } = run(
    {
      ...springAlone,
      material_points: { sample: { test } },
      schedules: {
        pull: {
          ramps: [
            [0, 0],
            [600, 0.6],
            [1000, 0.2],
          ],
        },
      },
    },
    { set: { lame: 1e8 }, record: 50 },
  );
  const sides = {
    planar: (l: number) => [1, 1 / l],
    uniaxial: (l: number) => [l ** -0.5, l ** -0.5],
    biaxial: (l: number) => [l, l ** -2],
  };
  let most = 0.28;
  for (const [k, l] of strain.map((each) => 1 + each).entries()) {
    const [second, third] = sides[test as keyof typeof sides](l);
    most = Math.max(most, (0.85 / 4) * (l ** 4 + second ** 4 + third ** 4 - 3));
    expect(P1[k]).toBeCloseTo(Math.exp(-0.4672 * (most - 0.28)) * 0.85 * (l ** 3 - l ** power), 5);
  }
});

test("a faster pull on faster dashpots gives the same curve", () => {
  const { P1 } = run({});
  fc.assert(
    fc.property(between(0.1, 30), (s) => {
      const scaled = run({}, { set: { v: 0.01 * s, T_1: 5 / s, T_2: 100 / s } }).P1;
      expect(Math.max(...P1.map((value, k) => Math.abs(value - scaled[k])))).toBeLessThan(1e-7);
    }),
    { numRuns: 4 },
  );
});

test("over the cycles, work less stored energy never falls and damage never heals", () => {
  fc.assert(
    fc.property(between(1, 20), between(2, 8), between(0.1, 0.6), (T_1, alpha_1, kappa_d) => {
      const observe = { kept: "sample.energy - sample.work" };
      const { kept, f } = run(
        {},
        { variant: "cyclic", set: { T_1, alpha_1, kappa_d }, observe, until: 3000 },
      );
      // The work is summed by the trapezium rule, which is not exact.
      expect(largestRise(kept)).toBeLessThan(1e-8);
      expect(largestRise(f)).toBeLessThanOrEqual(0);
    }),
    { numRuns: 4 },
  );
});

test("a sample that is crushed to nothing reports the strain that it reached", () => {
  expect(() => run({ material_points: { sample: { strain: "-t / 4 s" } } })).toThrow(
    /at t = 4, .* strain reached is -0.75/,
  );
});
