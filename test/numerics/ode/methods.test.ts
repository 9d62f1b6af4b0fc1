import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { DormandPrince } from "../../../src/numerics/ode/dormand-prince.ts";
import { DenseLu } from "../../../src/numerics/ode/lu.ts";
import { Rosenbrock } from "../../../src/numerics/ode/rosenbrock.ts";

// Nonlinear, coupled, and forced so that this is the solution.
const exact = (t) => Float64Array.of(2 + Math.sin(t), 2 + Math.cos(t));
const differenced = {
  size: 2,
  rates(t, [u, v], out) {
    const [p, q] = exact(t);
    out.set([Math.cos(t) + p * q - u * v, -Math.sin(t) + q * q - v * v + u - p]);
  },
};
const analytic = { ...differenced, jacobian: (_, [u, v], out) => out.set([-v, -u, 1, -2 * v]) };

function stepFrom(method, system, t, y, h) {
  const slope = new Float64Array(system.size);
  system.rates(t, y, slope);
  method.attempt(t, y, slope, h);
  return method.next.slice();
}

describe.each([
  ["Dormand-Prince", DormandPrince, differenced, 5],
  ["Rosenbrock with a Jacobian", Rosenbrock, analytic, 4],
  ["Rosenbrock with differences", Rosenbrock, differenced, 4],
])("%s", (_, Method, system, order) => {
  const method = new Method(system);

  it(`converges at order ${order}`, () => {
    const [coarse, fine] = [64, 128].map((steps) => {
      let y = exact(0);
      for (let n = 0; n < steps; n++) y = stepFrom(method, system, n / steps, y, 1 / steps);
      return Math.hypot(...y.map((value, i) => value - exact(1)[i]));
    });
    expect(Math.abs(Math.log2(coarse / fine) - order)).toBeLessThan(0.3);
  });

  it(`estimates a local error of order ${order}`, () => {
    const [coarse, fine] = [0.02, 0.01].map((h) => {
      stepFrom(method, system, 0.3, exact(0.3), h);
      return Math.hypot(...method.error);
    });
    expect(Math.abs(Math.log2(coarse / fine) - order)).toBeLessThan(0.3);
  });
});

it("damps the stiffest modes in one Rosenbrock step", () => {
  const decay = { size: 1, rates: (_, y, out) => out.set([-y[0]]) };
  const [left] = stepFrom(new Rosenbrock(decay), decay, 0, Float64Array.of(1), 1e10);
  expect(Math.abs(left)).toBeLessThan(1e-8);
});

it("solves dense systems that need row exchanges", () => {
  const entries = fc.array(fc.integer({ min: -2, max: 2 }), { minLength: 25, maxLength: 25 });
  const order = fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 5 });
  fc.assert(
    fc.property(entries, order, (matrix, dominant) => {
      for (let row = 0; row < 5; row++) matrix[5 * row + dominant[row]] = 10;
      const solution = [1, -2, 3, -4, 5];
      const x = Float64Array.from(solution, (_, row) =>
        solution.reduce((sum, value, j) => sum + matrix[5 * row + j] * value, 0),
      );
      const lu = new DenseLu(5);
      lu.matrix.set(matrix);
      lu.factorise();
      lu.solve(x);
      for (let i = 0; i < 5; i++) expect(x[i]).toBeCloseTo(solution[i], 12);
    }),
  );
});
