import fc from "fast-check";
import { expect, test } from "vitest";
import { orderOf } from "../systems/fields/support.ts";
import { last, runnerOf } from "./support.ts";

const run = runnerOf("scenarios/tumour/chemo-resistance.yaml");
const tight = { n_C: { tolerance: 1e-8 }, n_H: { tolerance: 1e-8 } };
const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });

test("epimutation alone damps a cosine at its exact rate, to second order", () => {
  const exact = "1 + exp(-beta_H * (2 * pi)^2 * t) * cos(2 * pi * x)";
  const errorAt = (n) =>
    last(
      run({
        parameters: { n },
        definitions: { R_H: 0, R_C: 0 },
        fields: { ...tight, n_H: { tolerance: 1e-8, initial: exact } },
        observe: { error: `max(abs(n_H - (${exact})))` },
      }).error,
    );
  expect(orderOf(errorAt, 20)).toBeCloseTo(2, 1);
});

test("with one death rate, the tumour is its free growth over 1 + d times the integral of that", () => {
  const rate = "(r_C / (1 + alpha_C * u2) - mu_C * u1)";
  const start = "rho_C0 * bell / integral(bell)";
  const exact = `${start} * exp(${rate} * t) / (1 + d_C * integral(${start} * (exp(${rate} * t) - 1) / ${rate}))`;
  const errorAt = (tolerance) =>
    last(
      run({
        parameters: { beta_C: 0, a_CH: 0, n: 20, T: 10 },
        time: { step: 10 },
        definitions: { d_C: 0.5 },
        fields: { n_C: { tolerance }, n_H: { tolerance } },
        observe: { error: `max(abs(n_C - ${exact})) / max(n_C)` },
      }).error,
    );
  for (const tolerance of [1e-3, 1e-5, 1e-7]) expect(errorAt(tolerance)).toBeLessThan(tolerance);
});

test.each([
  [0, 0, 0.16178, 6.1452],
  [2, 5, 0.82664, 0.78996],
])("without epimutation, doses of %d and %d select the fittest trait", (u1, u2, trait, total) => {
  const parameters = { u1, u2, beta_H: 0, beta_C: 0, a_CH: 0, n: 400, T: 3000 };
  const { trait_C, rho_C } = run({ parameters, time: { step: 1000 } });
  expect(Math.abs(last(trait_C) - trait)).toBeLessThan(1 / 400);
  expect(Math.abs(last(rho_C) / total - 1)).toBeLessThan(0.002);
});

const treatments = fc.record({
  u1: between(0, 2),
  u2: between(0, 5),
  a_HC: between(0, 0.3),
  a_CH: between(0, 0.3),
  beta_H: between(0, 0.005),
  beta_C: between(0, 0.005),
  rho_C0: between(0.01, 10),
  n: fc.integer({ min: 8, max: 40 }),
  T: fc.constant(10),
});

test("densities stay positive, and totals stay bounded and grow at their mean rates", () => {
  fc.assert(
    fc.property(treatments, (parameters) => {
      const series = run({
        parameters,
        globals: {
          grown_H: { rate: "integral(R_H * n_H) / rho_H" },
          grown_C: { rate: "integral(R_C * n_C) / rho_C" },
        },
        observe: {
          least: "min(min(n_H, n_C))",
          room: "min(max(rho_H0, max(r_H / d_H)) - rho_H, max(rho_C0, 6.1452) - rho_C)",
          gap: "abs(log(rho_H / rho_H0) - grown_H) + abs(log(rho_C / rho_C0) - grown_C)",
        },
      });
      expect(Math.min(...series.least)).toBeGreaterThan(0);
      expect(Math.min(...series.room)).toBeGreaterThan(-1e-12);
      expect(Math.max(...series.gap)).toBeLessThan(1e-4);
    }),
    { numRuns: 15 },
  );
});

test("without epimutation, each trait grows by the integral of its own rate", () => {
  fc.assert(
    fc.property(treatments, (parameters) => {
      const { gap } = run({
        parameters: { ...parameters, beta_C: 0 },
        fields: { ...tight, grown: { reaction: "R_C", tolerance: 1e-8 } },
        observe: { gap: "max(abs(log(n_C * integral(bell) / (rho_C0 * bell)) - grown))" },
      });
      expect(Math.max(...gap)).toBeLessThan(1e-5);
    }),
    { numRuns: 5 },
  );
});
