import fc from "fast-check";
import { expect, test } from "vitest";
import { orderOf } from "../systems/fields/support.ts";
import { last, runnerOf } from "./support.ts";

const run = runnerOf("scenarios/tumour/tumour-virtual-population.yaml", "test-patient");
const uniform = (D: number, rho: number, kappa: number) => ({
  lumpy_fields: null,
  definitions: { D: `${D} cm^2/day`, rho: `${rho} /day`, kappa: `${kappa} /cm^2` },
});
const line = (voxels: number) => ({
  domain: { size: [1], grid: [voxels] },
  observables: { burden: null, area: null },
});

test("without motility each voxel follows its logistic curve, as closely as is asked", () => {
  const start = "N0 / (2 * pi * v0) * exp(-((x - 0.5)^2 + (y - 0.5)^2) / (2 * v0))";
  const exact = `${start} * exp(rho * t) / (1 + ${start} * (exp(rho * t) - 1) / kappa)`;
  for (const tolerance of [1e-2, 1e-4]) {
    const { error } = run({
      parameters: { grid: 24, v0: 0.01 },
      time: { end: 60 },
      fields: { n: { diffusion: 0, tolerance } },
      observe: { error: `integral(abs(n - ${exact})) / integral(n)` },
    });
    expect(Math.max(...error)).toBeLessThan(tolerance);
  }
});

test("far below capacity, a Gaussian spreads and grows exactly, to second order", () => {
  const variance = "(v0 + 2 * D * t)";
  const exact = `N0 * exp(rho * t) / (2 * pi * ${variance}) * exp(-((x - 0.5)^2 + (y - 0.5)^2) / (2 * ${variance}))`;
  const errorAt = (grid) => {
    const { error, burden } = run({
      ...uniform(2e-4, 0.3, 1e30),
      parameters: { grid, v0: 0.003 },
      time: { end: 5 },
      fields: { n: { tolerance: 1e-5 } },
      observe: { error: `integral(abs(n - ${exact}))` },
    });
    expect(last(burden) / (5 * Math.exp(1.5))).toBeCloseTo(1, 5);
    return last(error);
  };
  expect(orderOf(errorAt, 32)).toBeCloseTo(2, 0.7);
});

test("a front tends to the wave of Ablowitz and Zeppetella, to second order", () => {
  const exact = "kappa / (1 + exp(sqrt(rho / (6 * D)) * (x - 0.4 - 5 * sqrt(rho * D / 6) * t)))^2";
  const errorAt = (voxels) =>
    last(
      run({
        ...uniform(2e-5, 0.44, 5e8),
        ...line(voxels),
        time: { end: 20 },
        fields: { n: { initial: exact, tolerance: 1e-6 } },
        observe: { error: `max(abs(n - ${exact})) / kappa` },
      }).error,
    );
  expect(orderOf(errorAt, 128)).toBeCloseTo(2, 0.7);
});

test.each([
  [128, 11.1e-4],
  [256, 8.05e-4],
  [512, 6.39e-4],
  [1024, 5.59e-4],
])("a steep front on %i voxels tends to the speed that the grid allows", (voxels, speed) => {
  const { reach } = run({
    ...uniform(1.5e-7, 0.44, 5e8),
    ...line(voxels),
    time: { step: 10, end: 800, record: 400 },
    fields: { n: { initial: "kappa * (x < 0.02)" } },
    observe: { reach: "integral(n / kappa)" },
  });
  expect(Math.abs((reach[2] - reach[1]) / 400 / speed - 1)).toBeLessThan(0.02);
});

const patients = fc.record({
  seed: fc.nat(),
  D_b: fc.constantFrom(1e-7, 1e-5, 1e-3),
  rho_b: fc.double({ min: 0.05, max: 0.5, noNaN: true }),
});
const runPatient = ({ seed, ...set }, overlay = {}) =>
  run({ parameters: { grid: 24, v0: 0.002, ...set }, time: { end: 80 }, ...overlay }, { variant: [], seed });

test("the density stays between zero and the largest capacity, and ordered starts stay ordered", () => {
  fc.assert(
    fc.property(patients, (patient) => {
      const twin = { initial: "2 * n", diffusion: "D", reaction: "rho * twin * (1 - twin / kappa)" };
      const { least, fullest, lead } = runPatient(patient, {
        fields: { twin },
        observe: { least: "min(n)", fullest: "max(n) / max(kappa)", lead: "max((n - twin) / kappa)" },
      });
      expect(Math.min(...least)).toBeGreaterThanOrEqual(0);
      expect(Math.max(...fullest)).toBeLessThanOrEqual(1);
      // Each of the two is only as exact as the scenario's tolerance.
      expect(Math.max(...lead)).toBeLessThan(0.01);
    }),
    { numRuns: 8 },
  );
});

test("without growth, the burden stays as it is", () => {
  fc.assert(
    fc.property(patients, (patient) => {
      const { burden } = runPatient({ ...patient, rho_b: 0 });
      for (const value of burden) expect(value / burden[0]).toBeCloseTo(1, 12);
    }),
    { numRuns: 8 },
  );
});
