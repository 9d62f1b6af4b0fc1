import fc from "fast-check";
import { expect, test } from "vitest";
import { covarianceOf, leastSquares, leastSquaresInBatches } from "../../src/numerics/least-squares.ts";
import { dot, eigenpairs, gram } from "../../src/numerics/linear/symmetric.ts";

const rosenbrock = ([x, y]: Float64Array) => [10 * (y - x * x), 1 - x];

test("finds the bottom of Rosenbrock's valley, alone or in batches", async () => {
  const fit = leastSquares(rosenbrock, { start: [-1.2, 1] });
  expect(fit.converged).toBe(true);
  expect([...fit.point]).toEqual([expect.closeTo(1, 8), expect.closeTo(1, 8)]);
  expect(await leastSquaresInBatches(async (points) => points.map(rosenbrock), { start: [-1.2, 1] })).toEqual(
    fit,
  );
});

test("stops on a bound, and tries no point beyond it", () => {
  const guarded = (point: Float64Array) => {
    expect(point[0]).toBeLessThanOrEqual(0.5);
    return rosenbrock(point);
  };
  const { point } = leastSquares(guarded, { start: [-1.2, 1], upper: [0.5, 9] });
  expect([...point]).toEqual([0.5, expect.closeTo(0.25, 7)]);
});

test("gives the textbook errors of a straight line", () => {
  const y = [1.1, 2.9, 5.2, 6.8, 9.1];
  const fit = leastSquares(([a, b]) => y.map((value, x) => a + b * x - value), { start: [0, 0] });
  const variance = fit.sumOfSquares / 3;
  expect(fit.point[1]).toBeCloseTo(1.99, 7);
  expect(covarianceOf(fit)[1][1]).toBeCloseTo(variance / 10, 9);
  expect(covarianceOf(fit)[0][1]).toBeCloseTo((-2 * variance) / 10, 9);
});

test("meets NIST's certified values for MGH09, whose unknowns are badly scaled", () => {
  const x = [4, 2, 1, 0.5, 0.25, 0.167, 0.125, 0.1, 0.0833, 0.0714, 0.0625];
  const y = [0.1957, 0.1947, 0.1735, 0.16, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246];
  const fit = leastSquares(
    ([a, b, c, d]) => x.map((u, k) => (a * (u * u + u * b)) / (u * u + u * c + d) - y[k]),
    {
      start: [0.25, 0.39, 0.415, 0.39],
    },
  );
  expect(fit.sumOfSquares).toBeCloseTo(3.0750560385e-4, 12);
  expect(fit.point[1]).toBeCloseTo(0.19128232873, 4);
});

test("steps back from points that have no answer, and says so if the start has none", () => {
  const root = ([x]: Float64Array) => [Math.sqrt(x) - 0.1];
  expect(leastSquares(root, { start: [4] }).point[0]).toBeCloseTo(0.01, 9);
  expect(leastSquares(root, { start: [-1] })).toMatchObject({ converged: false, sumOfSquares: Infinity });
});

test("no feasible point beats the fit of a linear problem in a box", () => {
  const entry = fc.integer({ min: -20, max: 20 }).map((n) => n / 4);
  const rows = fc.array(fc.array(entry, { minLength: 4, maxLength: 4 }), { minLength: 1, maxLength: 6 });
  fc.assert(
    fc.property(rows, (matrix) => {
      const residuals = (x: ArrayLike<number>) => matrix.map((row) => dot(x, row) - row[3]);
      const fit = leastSquares(residuals, { start: [0.5, 0.5, 0.5], lower: [0, 0, 0], upper: [1, 1, 1] });
      for (const [k, column] of fit.jacobian.entries()) {
        const slope = dot(column, fit.residuals);
        if (fit.point[k] > 0) expect(slope).toBeLessThan(1e-3);
        if (fit.point[k] < 1) expect(slope).toBeGreaterThan(-1e-3);
      }
    }),
    { numRuns: 500 },
  );
});

test("eigenpairs satisfy A v = value v", () => {
  const matrix = gram([
    [1, 2, 3],
    [0, 1, -1],
    [1, 3, 2],
    [4, 0, 1],
  ]);
  const pairs = eigenpairs(matrix);
  expect(pairs[3].value).toBeCloseTo(0, 12);
  for (const { value, vector } of pairs) {
    expect(dot(vector, vector)).toBeCloseTo(1, 12);
    for (const [k, row] of matrix.entries()) expect(dot(row, vector)).toBeCloseTo(value * vector[k], 11);
  }
});
