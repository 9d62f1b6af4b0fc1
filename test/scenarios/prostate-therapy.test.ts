import fc from "fast-check";
import { expect, test } from "vitest";
import { orderOf } from "../systems/fields/support.ts";
import { last, runnerOf } from "./support.ts";

const run = runnerOf("scenarios/tumour/prostate-therapy.yaml", "untreated");
const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
/** This makes m = m_ref at any level of nutrient. */
const CONSTANT_M = { K_A: -0.021 };
const SMALL = { L: 480, n: 44, a: 90, b: 120 };

test("a plane front tends to the exact wave, to second order in space and time together", () => {
  const errorAt = (n) =>
    last(
      run({
        parameters: CONSTANT_M,
        domain: { size: [600], grid: [n] },
        time: { step: 6 / n, end: 5, record: 5 },
        definitions: {
          l: "sqrt(lambda / (2 * M))",
          seed: "1 / (1 + exp((x - 250 - 6 * M * l * m_ref * t) / l))",
        },
        fields: { phi: { boundary: null } },
        observables: { v: null, P_s: null, error: "max(abs(phi - seed))" },
      }).error,
    );
  expect(orderOf(errorAt, 60)).toBeCloseTo(2, 0.7);
});

test("the course of a treatment converges to second order in time", () => {
  const [coarse, medium, fine] = [0.05, 0.025, 0.0125].map((step) =>
    last(run({ parameters: { ...SMALL, T_growth: 1, T: 1 }, time: { step } }, { variant: [] }).v),
  );
  expect(Math.log2((coarse - medium) / (medium - fine))).toBeGreaterThan(1.7);
});

test.each([
  [0, 0, 1, 0.062482],
  [1, 0, 0.16176, 0.93723],
  [1, 0.6, 2.15 / 17, 0.93723],
])("tissue with phi = %d and S = %d settles at its steady state", (seed, S, sigma, p) => {
  const series = run({
    parameters: { L: 40, n: 4 },
    definitions: { seed, S },
    fields: { phi: { boundary: null } },
    observe: { phase: "mean(phi)", nutrient: "mean(sigma)", psa: "mean(p)" },
  });
  expect(last(series.phase)).toBe(seed);
  expect(last(series.nutrient)).toBeCloseTo(sigma, 4.5);
  expect(last(series.psa)).toBeCloseTo(p, 4.5);
});

test("serum PSA obeys its balance to second order, whatever its diffusivity", () => {
  const seriesAt = (steps, D = 640) =>
    run({ parameters: { ...SMALL, D }, time: { step: 2 / steps, record: 2 / steps, end: 2 } });
  const gapAt = (steps) => {
    const { v, P_s } = seriesAt(steps);
    const rates = v.map((size, k) => 0.01712 * (0.048 ** 2 + (14 * size) / 100) - 0.274 * P_s[k]);
    const gained = (2 / steps) * (rates.reduce((a, b) => a + b) - (rates[0] + last(rates)) / 2);
    return Math.abs(last(P_s) - P_s[0] - gained);
  };
  expect(orderOf(gapAt, 80)).toBeGreaterThan(1.7);
  expect(last(seriesAt(20, 6400).P_s) / last(seriesAt(20).P_s)).toBeCloseTo(1, 12);
});

const seeds = fc.record({ a: between(60, 150), b: between(60, 150), m_ref: between(0.03, 0.15) });

test("any admissible doses keep the fields in their bounds, and the tumour symmetric", () => {
  const doses = fc.record({ d_c: between(0, 100), d_a: between(0, 20), tau_c: between(1, 20) });
  fc.assert(
    fc.property(seeds, doses, (seed, dose) => {
      const series = run(
        {
          parameters: { ...SMALL, ...seed, ...dose, T_growth: 1, T: 3 },
          time: { record: 0.1 },
          observe: {
            least: "min(min(phi, 1 - phi, sigma / 1 g/L, p))",
            skew: "max(abs(phi - at(phi, L - x, y)) + abs(phi - at(phi, x, L - y)))",
          },
        },
        { variant: [] },
      );
      expect(Math.min(...series.least)).toBeGreaterThanOrEqual(0);
      expect(Math.max(...series.skew)).toBeLessThan(1e-10);
    }),
    { numRuns: 10 },
  );
});

test("under constant proliferation and killing, the energy falls at every step", () => {
  fc.assert(
    fc.property(seeds, between(0, 0.12), (seed, U) => {
      const wells = "M * phi^2 * ((1 - phi)^2 - (m - U) * (3 - 2 * phi))";
      const { energy } = run({
        parameters: { ...SMALL, ...CONSTANT_M, ...seed },
        time: { end: 3, record: 0.1 },
        definitions: { U },
        observe: { energy: `integral(lambda / 2 * dot(gradient(phi), gradient(phi)) + ${wells})` },
      });
      for (let k = 1; k < energy.length; k++) expect(energy[k]).toBeLessThan(energy[k - 1]);
    }),
    { numRuns: 8 },
  );
});
