import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { between, expectSecondOrder, last, runnerOf } from "./support.ts";

const run = runnerOf("scenarios/tumour/colon-angiogenesis.yaml");
const patients = fc.record({
  c: between(0.1, 1.5),
  c_e: between(0, 0.05),
  c_v: between(0, 0.2),
  c_T: between(0.1, 1.5),
  q_T: between(0.05, 0.5),
  gamma: between(0.1, 0.9),
});
const fields = { f: { tolerance: 1e-5 } };

test("in three dimensions the density stays positive and its mass exact, whatever the patient, noise and dose", () => {
  const variants = fc.constantFrom("ito", "full-dose", "feedback");
  fc.assert(
    fc.property(patients, between(0, 1), variants, (patient, noise, variant) => {
      const { mass, lowest } = run(
        {
          parameters: { ...patient, noise, t_treat: 0.5, n: 9 },
          time: { end: 2 },
          observables: { mass: "integral(f)", lowest: "min(f)" },
        },
        { variant },
      );
      expect(Math.min(...lowest)).toBeGreaterThanOrEqual(0);
      for (const value of mass) expect(value).toBeCloseTo(1, 12);
    }),
    { numRuns: 6 },
  );
});

test("one patient on constant doses follows the closed forms", () => {
  fc.assert(
    fc.property(patients, between(0, 1), between(0, 1), (patient, u1, u3) => {
      const { c, c_T, q_T, gamma } = patient;
      const { mean_V, mean_T } = run({ parameters: patient, definitions: { u1, u3 } }, { variant: "ode" });
      const level = (c_T * (1 - gamma)) / (q_T + u3);
      expect(Math.log(last(mean_V))).toBeCloseTo(4 * (c * gamma - u1), 5);
      expect(last(mean_T)).toBeCloseTo(level + (1 - level) * Math.exp(-4 * (q_T + u3)), 6);
    }),
    { numRuns: 10 },
  );
});

test("V and T each follow their own equation on a line, and gamma acts only through two products", () => {
  fc.assert(
    fc.property(patients, between(0.1, 0.9), (patient, gamma) => {
      const on = (grid, parameters) =>
        run({ parameters, domain: { grid }, time: { step: 1, end: 1 }, fields });
      const whole = on([8, 8, 8], patient);
      expect(last(on([8, 1, 1], patient).mean_V)).toBeCloseTo(last(whole.mean_V), 4);
      expect(last(on([1, 1, 8], patient).mean_T)).toBeCloseTo(last(whole.mean_T), 4);

      const c = (patient.c * patient.gamma) / gamma;
      const c_T = (patient.c_T * (1 - patient.gamma)) / (1 - gamma);
      const twin = on([8, 8, 8], { ...patient, c, c_T, gamma });
      for (const name of ["mean_V", "mean_B", "mean_T"])
        expect(last(twin[name])).toBeCloseTo(last(whole[name]), 9);
    }),
    { numRuns: 2 },
  );
});

describe("the error is of second order", () => {
  test("for the steady density of T, exp(integral of F / C)", () => {
    // With s = T / 2 and F = a - q T, the integral is -8 (a / T + q log T).
    const shape = "exp(-8 * (c_T * (1 - gamma) / T + q_T * log(T)))";
    expectSecondOrder((n) => {
      const { error } = run({
        definitions: { s3: "T / 2" },
        domain: { grid: [1, 1, n] },
        time: { step: 100, end: 100 },
        observables: { error: `integral(abs(f - ${shape} / integral(${shape})))` },
      });
      return last(error);
    }, 50);
  });

  test("for the variance of T under constant noise, which is an Ornstein-Uhlenbeck process", () => {
    const [s, q, level] = [0.3, 0.5, 3];
    const variance = s ** 2 / (2 * q) + (0.05 - s ** 2 / (2 * q)) * Math.exp(-4 * q);
    const on = (n) =>
      run({
        parameters: { q_T: q, c_T: 2 * q * level },
        definitions: { s3: s, bell: "exp(-(T - 2)^2 / (2 * variance))" },
        domain: { grid: [1, 1, n] },
        time: { step: 2, end: 2 },
        fields,
      });
    const runs = Object.fromEntries([50, 100, 200].map((n) => [n, on(n)]));
    expectSecondOrder((n) => last(runs[n].sd_T) ** 2 - variance, 50);
    expectSecondOrder((n) => last(runs[n].mean_T) - (level - Math.exp(-2 * q)), 50);
  });
});
