import { describe, expect, it } from "vitest";
import { OdeFailure, OdeSolver } from "../../../src/numerics/ode/solver.ts";

const { abs, cos, exp, max, sin, sqrt } = Math;

function solve(rates, start, end, { calls = 1, jacobian = undefined } = {}) {
  let evaluations = 0;
  const solver = new OdeSolver({
    size: start.length,
    rates(t, y, out) {
      evaluations++;
      out.set(rates(t, y));
    },
    jacobian: jacobian && ((t, y, out) => out.set(jacobian(t, y))),
  });
  const y = Float64Array.from(start);
  let guess = 0;
  for (let n = 0; n < calls; n++) guess = solver.advance(y, (n * end) / calls, end / calls, guess);
  return { y, guess, evaluations };
}

/** Relative to each expected value, or absolute where that is zero. */
function expectNear(y, expected, tolerance) {
  expected.forEach((value, i) => {
    expect(abs(y[i] - value) / (abs(value) || 1), `variable ${i}`).toBeLessThan(tolerance);
  });
}

const robertson = (_, [a, b, c]) => [
  -0.04 * a + 1e4 * b * c,
  0.04 * a - 1e4 * b * c - 3e7 * b * b,
  3e7 * b * b,
];
const robertsonJacobian = (_, [, b, c]) =>
  [
    [-0.04, 1e4 * c, 1e4 * b],
    [0.04, -1e4 * c - 6e7 * b, -1e4 * b],
    [0, 6e7 * b, 0],
  ].flat();

describe("smooth systems", () => {
  it("holds each variable to its own scale, from zero too", () => {
    const { y } = solve((_, [a, b, c]) => [-0.01 * a, -b, b - c], [1e9, 1e-12, 0], 10);
    expectNear(y, [1e9 * exp(-0.1), 1e-12 * exp(-10), 1e-11 * exp(-10)], 1e-7);
  });

  it("takes a single step when that is enough", () => {
    expect(solve((_, [a]) => [-a], [1], 0.01).evaluations).toBe(7);
  });

  it("depends on its arguments alone", () => {
    const system = { size: 3, rates: (t, y, out) => out.set(robertson(t, y)) };
    const used = new OdeSolver(system);
    used.advance(Float64Array.of(0.2, 0.3, 0.5), 3, 100);
    for (const guess of [0, 1e-3, -1e-3]) {
      const [first, second] = [used, new OdeSolver(system)].map((solver) => {
        const y = Float64Array.of(1, 0, 0);
        return [solver.advance(y, 0, 5, guess), ...y];
      });
      expect(first).toEqual(second);
    }
  });
});

describe("stiff systems", () => {
  // Published: Hairer and Wanner's reference solutions of ROBER and VDPOL.
  it.each([
    ["a Jacobian", robertsonJacobian],
    ["differences", undefined],
  ])("follows Robertson's reactions with %s and conserves their mass", (_, jacobian) => {
    const { y, evaluations } = solve(robertson, [1, 0, 0], 1e11, { jacobian });
    expectNear(y, [2.083340149701255e-8, 8.333360770334713e-14, 0.999999979166505], 1e-7);
    expect(abs(y[0] + y[1] + y[2] - 1)).toBeLessThan(1e-13);
    expect(evaluations).toBeLessThan(40_000);
  });

  it.each([1, 200])("follows van der Pol's oscillator at mu = 1000 in %i calls", (calls) => {
    const { y } = solve((_, [x, v]) => [v, 1000 * (1 - x * x) * v - x], [2, 0], 2000, { calls });
    expectNear(y, [1.706167732170469, -8.928097010248125e-4], 1e-6);
  });

  it.each([1e3, 1e6, 1e12])("follows Prothero and Robinson's forcing at stiffness %d", (stiffness) => {
    const { y, evaluations } = solve((t, [a]) => [cos(t) - stiffness * (a - sin(t))], [1], 10);
    expectNear(y, [sin(10)], 1e-7);
    expect(evaluations).toBeLessThan(10_000);
  });

  it("remembers stiffness in the guess, and forgets it once it has passed", () => {
    const fading = (t, [a]) => [cos(t) - 1e6 * exp(-t) * (a - sin(t))];
    expect(solve(fading, [0], 2).guess).toBeLessThan(0);
    expect(solve(fading, [0], 20, { calls: 10 }).guess).toBeGreaterThan(0);
  });

  it("falls back on differences where the Jacobian is infinite", () => {
    const jacobian = (_, [a, b]) => [-1e6, 0, 0.5 / sqrt(a), 0 * b];
    const { y } = solve((_, [a]) => [-1e6 * a, 1 + sqrt(a)], [1, 0], 10, { jacobian });
    expectNear(y, [0, 10 + 2e-6], 1e-8);
  });
});

describe("rates that are not smooth", () => {
  it.each([
    ["a jump in time", (t) => [t < 5 ? 1 : 3], [0], [11]],
    ["a jump from exactly zero", (t, [a]) => [t < 5 ? 0 : 1e9, a], [0, 0], [2e9, 2e9]],
    ["a jump in a stiff system", (t, [a]) => [1e6 * ((t < 5 ? 0 : 2) - a), a], [0, 0], [2, 4 - 2e-6]],
    ["a response too fast to resolve", (t, [a]) => [1e16 * ((t < 5 ? 1 : 2) - a)], [1], [2]],
    ["a threshold", (_, [a]) => [a > 1 ? 3 : 1], [0], [19]],
    ["an onset", (t, [a]) => [1, max(0, a - 1), sqrt(max(0, t - 3))], [0, 0, 0], [7, 18, 16 / 3]],
    ["a stop at zero", (_, [a]) => [a > 0 ? -1 : 0], [1], [0]],
    ["a tank that drains", (_, [a]) => [-sqrt(a), sqrt(a)], [1, 0], [0, 1]],
    ["a fractional power of a decay", (_, [a]) => [-1e4 * a, a ** 2.5], [1, 0], [0, 4e-5]],
  ])("gets across %s", (_, rates, start, expected) => {
    for (const calls of [1, 7]) expectNear(solve(rates, start, 7, { calls }).y, expected, 2e-7);
  });

  it.each([
    ["a switch", (_, [a]) => [a > 1 ? -1 : 1], [0], [1]],
    ["zero", (_, [a]) => [a > 0 ? -1 : 0.3], [1], [0]],
    ["two switches", (_, [a, b]) => [a > 1 ? -1 : 2, b > 2 ? -3 : 1], [0, 0], [1, 2]],
    ["a moving switch", (t, [a]) => [a > sin(t) ? -2 : 2], [0], [sin(4)]],
  ])("slides along %s", (_, rates, start, expected) => {
    for (const calls of [1, 20]) {
      const { y, evaluations } = solve(rates, start, 4, { calls });
      expectNear(y, expected, 1e-6);
      expect(evaluations / calls).toBeLessThan(20_000);
    }
  });

  it("leaves a switch that no longer holds it", () => {
    expectNear(solve((t, [a]) => [(a > 1 ? -1 : 1) + t / 2], [1], 4).y, [2], 1e-6);
  });

  it("shares the time between the two sides of a switch", () => {
    const thermostat = (_, [heat]) => [(heat < 1 ? 3 : 0) - heat, heat < 1 ? 3 : 0, heat];
    const { y } = solve(thermostat, [1, 0, 0], 2);
    expectNear(y, [1, 2, 2], 1e-3);
    expect(y[0] - y[1] + y[2]).toBeCloseTo(1, 11);
  });

  it("stays stable when a stiff variable follows a sliding one", () => {
    expectNear(solve((_, [a, b]) => [a > 1 ? -1 : 1, 2e4 * (a - b)], [0.9, 0], 1).y, [1, 1], 1e-4);
  });
});

describe("failure", () => {
  it.each([
    ["a NaN rate at the start", (_, [a]) => [1, sqrt(a)], [-1, 0], 0, 1, /rate that is not a finite/],
    ["a NaN value at the start", () => [1, 1], [0, NaN], 0, 1, /^is not a finite/],
    ["a NaN that spreads", (t, [, b]) => [b, sqrt(1 - t)], [1, 1], 1, 1, /not a finite/],
    ["a root driven negative", (_, [a]) => [-1, sqrt(a)], [1, 0], 1, 1, /not a finite/],
    ["a start on the edge of a root", (_, [a]) => [1, sqrt(1 - a)], [1, 0], 0, 1, /not a finite/],
    ["blow-up", (_, [a, b]) => [-a, b * b], [1, 1], 1, 1, /grows without bound/],
    ["a pole in time", (t) => [1 / (1 - t)], [0], 1, 0, /grows without bound/],
    ["an infinite slope", (_, [a]) => [-1 / a], [1], 0.5, 0, /infinitely fast/],
  ])("reports %s", (_, rates, start, time, component, reason) => {
    const attempt = () => solve(rates, start, 2.3);
    expect(attempt).toThrow(OdeFailure);
    expect(attempt).toThrow(
      expect.objectContaining({
        time: expect.closeTo(time, 6),
        component,
        reason: expect.stringMatching(reason),
      }),
    );
  });

  it("refuses to run backwards", () => {
    expect(() => solve(() => [1], [0], -1)).toThrow(/dt must be finite and not negative, but is -1/);
  });
});
