import fc from "fast-check";
import { expect, test } from "vitest";
import { createSimulation } from "../../entry/index.ts";
import { readScenarioFile } from "../../src/io/files/library.ts";

const document = readScenarioFile("scenarios/vascular/plaque-multiphase.yaml");

function run(set, until, observe = {}, variant?) {
  const simulation = createSimulation(document, { set: { n: 16, ...set }, until, observe, variant, seed: 1 });
  const { series } = simulation.run();
  expect(simulation.violations()).toEqual([]);
  const last = Object.fromEntries(Object.entries(series).map(([name, values]) => [name, values.at(-1)]));
  const budgets = Object.fromEntries(simulation.budgets().map(({ name, entries }) => [name, entries]));
  return { series, last, budgets };
}

const between = (low, high) => fc.integer({ min: low, max: high });

test("LDL that is only carried and spread converges on the exact front at second order", () => {
  const [a, b] = ["-", "+"].map((sign) => `((x ${sign} 5) / (2 * sqrt(10)))`);
  const exact = `erfc(${a}) / 2 + sqrt(2.5 / pi) * exp(-${a}^2) - (3.5 + x / 2) * exp(x / 2) * erfc(${b}) / 2`;
  const set = { D_l: 20, D_c: 20, chi_l: 0, chi_c: 0, mu_a: 0, mu_e: 0, mu_p: 0, sigma_f: 0, R0: 40 };
  const [coarse, fine] = [30, 60].map(
    (n) => run({ ...set, n }, 0.5, { error: `max(abs(l - (${exact})))` }).last,
  );

  expect(Math.log2(coarse.error / fine.error)).toBeGreaterThan(1.8);
  expect(fine.l_inner).toBeCloseTo(0.884493, 3);
});

test.each([
  [60, 1 / 3 / (1 - (2 / 3) * Math.exp(-1))],
  [40, 1 / 3],
])("a closed plaque with mu_e = %d is uniform and logistic", (mu_e, exact) => {
  const { last } = run({ sigma_l: 0, mu_e }, 0.05, { spread: "max(f) - min(f)" });
  expect(last.F).toBeCloseTo(exact, 4);
  expect(last.spread).toBeLessThan(1e-10);
  expect(last.R).toBeCloseTo(1, 12);
});

test("with no cells coming or going and no uptake, the plaque grows by the LDL that enters", () => {
  const { last } = run({ sigma_f: 0, mu_p: 0 }, 0.1);
  expect(last.R).toBeCloseTo(2, 10);
  expect(last.L).toBeCloseTo(1, 10);
});

test("for any rates the fractions lie in [0, 1] and fill the plaque, and LDL is accounted for", () => {
  const rates = fc.record({
    mu_a: between(0, 80),
    mu_e: between(0, 160),
    sigma_e: fc.constantFrom(0, 3, 8),
    sigma_f: between(0, 160),
    sigma_l: between(1, 20),
    D_f: between(5, 100),
    D_c: between(2, 50),
    chi_l: between(0, 400),
    chi_c: between(0, 200),
  });
  const observe = {
    least: "min(min(f, l, c))",
    imbalance: "max(abs(J_f + J_l + J_c + v * (f + l + c) - I))",
  };

  fc.assert(
    fc.property(rates, (set) => {
      const { series, last, budgets } = run(set, 0.1, observe);

      expect(Math.min(...series.least)).toBeGreaterThanOrEqual(0);
      expect(last.imbalance).toBeLessThan(1e-9);
      expect(last.F + last.L + last.C).toBeCloseTo(last.R, 12);
      expect(last.L).toBeCloseTo(set.sigma_l * 0.1 + budgets.l.reaction, 11);
      expect(last.C).toBeCloseTo(budgets.c.reaction, 11);
      expect(Math.min(...series.growth)).toBeGreaterThanOrEqual(set.sigma_l - set.sigma_e);
    }),
    { seed: 1, numRuns: 6 },
  );
});

test("beads change hands without loss, and leave only in live cells", () => {
  const { last, budgets } = run({ n: 8, sigma_e: 100, t_tag: 0.07, t_pulse: 0.01 }, 0.2, {}, "beads");

  expect(budgets.q_f["boundary xmin"]).toBeCloseTo(0.01 * Math.sqrt(2 * Math.PI), 6);
  expect(budgets.q_f["boundary xmax"]).toBeLessThan(0);
  expect(last.Q).toBeCloseTo(budgets.q_f["boundary xmin"] + budgets.q_f["boundary xmax"], 7);
});
