import fc from "fast-check";
import { expect, test } from "vitest";
import { between, expectSecondOrder, last, runnerOf } from "./support.ts";

const run = runnerOf("scenarios/vascular/compliant-artery.yaml");

test.each([
  ["blood", [0.27074, 0.089634, 0.047018]],
  ["blood-yeleswarapu", [0.21318, 0.077627, 0.053843]],
])("the viscosity of %s follows its law", (law, expected) => {
  const { seen } = run(
    {
      definitions: { D: "10^(t / 1 s) / 1 s" },
      time: { end: 2 },
      flow: { equations: "stokes" },
      observables: { seen: "at(flow.viscosity, 0, 0.5)" },
    },
    { variant: [law, "straight", "rigid", "steady"], set: { n: 4 } },
  );
  expect(seen).toEqual(expected.map((value) => expect.closeTo(value, 5)));
});

test("a steady flow that separates is reversed, but does not oscillate", () => {
  const series = run({}, { variant: ["blood", "rigid", "steady"], set: { n: 12 } });
  expect([series.OSI_max, series.OSI_common_max].map(last)).toEqual([1, 0]);
});

test("a small pressure bends the clamped wall as a hyperbolic cosine, at second order", () => {
  const [pressure, length] = [1e-3, Math.sqrt(1 / 3)];
  const exact = (pressure / 7500) * (1 - Math.cosh(4.5 / length) / Math.cosh(5 / length));
  expectSecondOrder((n) => {
    const { near } = run(
      { walls: { wall: { pressure } }, observables: { near: "at(eta, 4.5, 0)" } },
      { variant: ["straight", "steady"], set: { n, Vmax: 0 } },
    );
    return Math.abs(last(near) / exact - 1);
  }, 4);
});

test("a stiffer wall gives a flow that is nearer the rigid one's", () => {
  const shear = (variant, E) =>
    last(run({ time: { end: 0.2 } }, { variant, set: { n: 6, dt: 0.01, curved: 0, E } }).WSS_middle);
  const rigid = shear("rigid", 1);
  const [soft, stiff] = [1e6, 1e8].map((E) => Math.abs(shear("stenosed", E) / rigid - 1));
  expect(stiff).toBeLessThan(soft / 20);
});

test("for any narrowing and wall, the lumen's budget closes and the two indices agree", () => {
  fc.assert(
    fc.property(between(0, 0.4), between(5e4, 5e5), between(2e3, 4e4), (g, E, gam) => {
      const series = run(
        {
          observables: {
            least: "min(OSI)",
            most: "max(OSI)",
            apart: "max(abs(OSI_common - min(OSI, 1 - OSI)))",
          },
          time: { step: 0.1 },
        },
        { variant: "blood", set: { n: 5, dt: 0.02, g, E, gam } },
      );
      expect(Math.min(...series.least)).toBeGreaterThanOrEqual(0);
      expect(last(series.most)).toBeGreaterThan(0.01);
      expect(Math.max(...series.most)).toBeLessThanOrEqual(1);
      expect(Math.max(...series.apart)).toBeLessThan(1e-12);
    }),
    { numRuns: 3, seed: 1 },
  );
});
