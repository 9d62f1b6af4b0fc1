import fc from "fast-check";
import { expect, test } from "vitest";
import { createSimulation } from "../../entry/index.ts";
import { readScenarioFile } from "../../src/io/files/library.ts";

const document = readScenarioFile("scenarios/vascular/plaque-control.yaml");

function run(set, observe = {}, variant?) {
  const simulation = createSimulation(document, { set, observe, variant, seed: 1 });
  const { series, outcome } = simulation.run();
  expect(simulation.violations()).toEqual([]);
  const last = Object.fromEntries(Object.entries(series).map(([name, values]) => [name, values.at(-1)]));
  return { series, last, outcome };
}

const between = (low, high) => fc.integer({ min: 0, max: 100 }).map((k) => low + ((high - low) * k) / 100);

test("steady LDL in a thick ring converges on the Bessel solution at second order", () => {
  const set = { k1: 0, lambda: 0, mu1: 0, mu2: 0, r1: 4, R0: 0.5, T: 5 };
  const [coarse, fine] = [6, 12].map((n) => run({ ...set, n }, { inner: "mean_on(L, xmin) / L0" }).last);

  expect(Math.log2((coarse.inner - 0.325244) / (fine.inner - 0.325244))).toBeCloseTo(2, 1);
  expect(fine.W).toBe(0.5);
});

test("a thick plaque that depletes its lipids converges at second order", () => {
  const [a, b, c] = [8, 16, 32].map((n) => run({ R0: 0.4, M0: 5e-3, T: 1, n }).last.W);
  expect(Math.log2((a - b) / (b - c))).toBeGreaterThan(1.8);
});

test("if all cells die alike, the thickness decays whatever the dose; under the cylindrical law the area does", () => {
  const set = { lambda: 0, mu1: 0.03, phi: 70, T: 2 };
  const { W } = run(set, {}, "cylindrical").last;

  expect(run(set).last.W).toBeCloseTo(0.1 * Math.exp(-0.06), 10);
  expect(1 - (1 - W) ** 2).toBeCloseTo(0.19 * Math.exp(-0.06), 10);
});

test("a thin plaque keeps its bounds and follows the well-mixed solution", () => {
  const settings = fc.record({
    L0: between(0.01, 0.016),
    H0: between(0.0045, 0.007),
    phi: between(0, 100),
    mu2: between(0.003, 0.05),
  });
  const observe = { least: "min(min(f, L / L0, H / H0))", most: "max(max(f, L / L0, H / H0))" };

  fc.assert(
    fc.property(settings, ({ L0, H0, phi, mu2 }) => {
      const { series, last } = run({ L0, H0, phi, mu2, T: 2 }, observe);
      const [a, b, g] = [(10 * L0) / (0.01 + L0), ((10 + phi) * H0) / 0.5, (2.573e-3 * L0) / (H0 - 2.541e-3)];
      const d = g - 0.015 + mu2;
      const q = Math.sqrt((a + b + d) ** 2 - 4 * a * d);
      const f1 = (2 * a) / (a + b + d + q);
      const [k, e] = [(d * f1 ** 2) / a, Math.exp(-2 * q)];
      const W = (0.1 * Math.exp(2 * (g - 0.015 - d * f1)) * (1 - k * e)) / (1 - k);

      expect(Math.abs(last.W - W)).toBeLessThan(2e-6);
      expect(last.W).toBeGreaterThan(0.1 * Math.exp(-2 * Math.max(0.015, mu2)));
      expect(Math.min(...series.least)).toBeGreaterThanOrEqual(0);
      expect(Math.max(...series.most)).toBeLessThanOrEqual(1 + 1e-12);
    }),
    { seed: 1, numRuns: 8 },
  );
});

test("too little HDL is refused, and a plaque that fills the lumen ends the run", () => {
  expect(() => run({ H0: 0.0025 })).toThrow(/H0 must exceed -delta/);
  expect(run({ k1: 0, lambda: 0.1 }).outcome).toBe("closed");
});
