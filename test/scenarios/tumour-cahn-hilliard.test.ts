import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { between, expectSecondOrder, largestRise, last, runnerOf, spread } from "./support.ts";

const run = runnerOf("scenarios/tumour/tumour-cahn-hilliard.yaml");
const line = { origin: [-1], size: [2], grid: ["n"] };
const from = (phi, psi, tolerance) => ({
  phi: { initial: phi, tolerance },
  psi: { initial: psi, tolerance },
});

describe("without growth the error is of second order", () => {
  test("for a mode of the nutrient", () => {
    const mode = "cos(pi * (x + 1)) * cos(pi / 2 * (y + 1))";
    expectSecondOrder((n) => {
      const { error } = run({
        parameters: { P: 0, n },
        time: { step: 2, end: 2 },
        fields: from(0, mode, 1e-5),
        observables: { error: `sqrt(mean((psi - ${mode} * exp(-kappa * 1.25 * pi^2 * t))^2))` },
      });
      return last(error);
    }, 6);
  });

  test.each([0.1, 1])("for the growth rate of a small mode of the tumour, with eps = %d", (eps) => {
    const [k, phi0, nu] = [1.5 * Math.PI, 0.2, 0.01];
    const rate = -nu * k ** 2 * (eps ** 2 * k ** 2 + 3 * phi0 ** 2 - 1);
    expectSecondOrder((n) => {
      const { size } = run({
        parameters: { P: 0, eps, n },
        domain: line,
        time: { step: 0.2, end: 0.2 },
        fields: from(`${phi0} + 1e-3 * cos(${k} * (x + 1))`, 0, 1e-8),
        observables: { size: `mean(phi * cos(${k} * (x + 1)))` },
      });
      return Math.log(last(size) / size[0]) / 0.2 - rate;
    }, 16);
  });

  test("for a flat front at rest, and for its energy", () => {
    const front = "tanh(x / (sqrt(2) * eps))";
    const settled = (n) =>
      run({
        parameters: { P: 0, eps: 0.08, n },
        domain: line,
        time: { step: 50 },
        fields: from(front, 0, 1e-4),
        observables: { error: `sqrt(mean((phi - ${front})^2))` },
      });
    const runs = Object.fromEntries([64, 128, 256].map((n) => [n, settled(n)]));
    expectSecondOrder((n) => last(runs[n].error), 64);
    expectSecondOrder((n) => last(runs[n].energy) - (2 * Math.SQRT2 * 0.08) / 3, 64);
  });
});

test("uniform data follow one ordinary equation, and come to rest at the cube root of their sum", () => {
  fc.assert(
    fc.property(between(-0.8, 0.8), between(0.2, 0.7), between(2, 6), (phi, m, P) => {
      const { mean_phi, gap } = run({
        parameters: { P, eps: 0.1, n: 3 },
        time: { step: 0.5, end: 20 },
        fields: from(phi, m - phi, 1e-5),
        globals: { alone: { initial: phi, rate: `P * (1 - alone^2) * (${m} - alone^3)` } },
        observables: { gap: "max(abs(phi - alone))" },
      });
      expect(Math.max(...gap)).toBeLessThan(1e-6);
      expect(last(mean_phi)).toBeCloseTo(Math.cbrt(m), 4);
    }),
    { numRuns: 4 },
  );
});

test("any run keeps phi + psi, never gains energy, and stays even in x and y", () => {
  const parameters = fc.record({
    nu: between(0.001, 1),
    P: between(0, 10),
    kappa: between(0.001, 1),
    eps: between(0.2, 1),
    n: fc.integer({ min: 8, max: 12 }),
  });
  fc.assert(
    fc.property(parameters, fc.constantFrom("bump", "tumour"), (parameters, variant) => {
      const observables = {
        total: "mean(phi + psi)",
        odd: "max(abs(phi - at(phi, -x, y)) + abs(phi - at(phi, x, -y)))",
      };
      const { total, energy, odd } = run(
        { parameters, time: { step: 0.1, end: 1 }, observables },
        { variant },
      );
      expect(spread(total)).toBeLessThan(1e-13);
      expect(largestRise(energy)).toBeLessThan(1e-12);
      expect(Math.max(...odd)).toBeLessThan(1e-8);
    }),
    { numRuns: 6 },
  );
});
