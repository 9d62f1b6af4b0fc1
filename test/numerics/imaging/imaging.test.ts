import fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "../../../src/core/random.ts";
import { Grid, perAxis } from "../../../src/numerics/grid.ts";
import { Camera, deviance } from "../../../src/numerics/imaging/camera.ts";
import { Emission } from "../../../src/numerics/imaging/emission.ts";
import { LumpFit } from "../../../src/numerics/imaging/lump-fit.ts";
import { factorOf, Separable } from "../../../src/numerics/imaging/separable.ts";
import { Moments } from "../../../src/studies/statistics.ts";
import { expectSecondOrder } from "../../scenarios/support.ts";

const spaced = (count: number) => Float64Array.from({ length: count }, (_, k) => (k + 0.5) / count);
const sum = (values: Float64Array) => values.reduce((a, b) => a + b, 0);

function cameraOf(bins: number[], { gain = 1000, background = 0 } = {}) {
  const box = {
    dimensions: bins.length,
    origin: perAxis(() => 0),
    size: perAxis(() => 1),
    periodic: perAxis(() => false),
  };
  return new Camera(box, {
    bins: bins.map(spaced),
    blur: bins.map((_, axis) => 0.05 + 0.02 * axis),
    gain,
    background,
  });
}

const shapes = fc.array(fc.tuple(fc.integer({ min: 2, max: 7 }), fc.integer({ min: 1, max: 4 })), {
  minLength: 1,
  maxLength: 3,
});

test("a separable product, its transpose and its columns are those of the whole matrix", () => {
  fc.assert(
    fc.property(shapes, fc.nat(), (shape, seed) => {
      const random = new Random(seed, "");
      const matrix = new Separable(
        shape.map(([rows, columns]) => factorOf(rows, columns, () => random.normal())),
      );
      const draw = (length: number) => Float64Array.from({ length }, () => random.normal());
      const [x, y] = [draw(matrix.columns), draw(matrix.rows)];

      const byColumns = new Float64Array(matrix.rows);
      for (const [column, weight] of x.entries()) matrix.addColumn(column, weight, byColumns);
      const product = matrix.times(x);
      for (const [row, value] of product.entries()) expect(value).toBeCloseTo(byColumns[row], 10);
      const back = matrix.transposed().times(y);
      expect(sum(back.map((v, k) => v * x[k]))).toBeCloseTo(sum(product.map((v, k) => v * y[k])), 9);
    }),
    { numRuns: 30 },
  );
});

test.each([0.5, 0.03])("voxels image a lump at %d as its closed form does, to second order", (centre) => {
  const camera = cameraOf([16]);
  const exact = camera.ofLump(0, centre, 0.004).value;
  expectSecondOrder((voxels) => {
    const source = spaced(voxels).map((x) => Math.exp(-((x - centre) ** 2) / 0.008));
    const image = camera.ofVoxels(new Grid(camera.box, [voxels, 1, 1])).times(source);
    return sum(image.map((mean, bin) => Math.abs(mean - exact[bin])));
  }, 64);
});

test("far from the walls, a lump images to a Gaussian whose variance is the sum", () => {
  const image = cameraOf([16]).ofLump(0, 0.5, 0.001).value;
  for (const [bin, x] of spaced(16).entries())
    expect(image[bin] / (1000 * Math.sqrt(1 / 3.5) * Math.exp(-((x - 0.5) ** 2) / 0.007))).toBeCloseTo(1, 10);
});

test("MLEM keeps heights at or above 0, never lowers the likelihood, and accounts for every count", () => {
  fc.assert(
    fc.property(shapes, fc.nat(), fc.constantFrom(0, 2), (shape, seed, background) => {
      const random = new Random(seed, "");
      const camera = cameraOf(shape.map(([bins]) => bins));
      const counts = Float64Array.from({ length: camera.count }, () => random.below(2) * random.poisson(50));
      const emission = new Emission(
        camera.ofLattice(
          shape.map(([, lumps]) => spaced(lumps)),
          0.02,
        ),
        counts,
        background,
      );

      let before = Number.POSITIVE_INFINITY;
      for (const iterations of [1, 2, 3, 4, 30]) {
        const heights = emission.mlem(iterations);
        const means = emission.means(heights);
        const misfit = sum(means.map((mean, bin) => deviance(counts[bin], mean)));
        expect(Math.min(...heights)).toBeGreaterThanOrEqual(0);
        expect(misfit).toBeLessThanOrEqual(before + 1e-9);
        if (background === 0) expect(sum(means)).toBeCloseTo(sum(counts), 7);
        before = misfit;
      }
    }),
    { numRuns: 30 },
  );
});

test.each([undefined, 3])(
  "with step %s, a chain finds the exact gamma posterior of separate lumps",
  (step) => {
    // Each lump has a bin of its own, so its height is gamma with shape count + 1 and rate 2.
    const counts = Float64Array.of(0, 3, 40);
    const emission = new Emission(new Separable([factorOf(3, 3, (a, b) => (a === b ? 2 : 0))]), counts, 0);
    const heights = emission.mlem(1);
    const random = new Random(1, "chain");
    const draws = Array.from({ length: 3000 }, () => {
      const start = Float64Array.from(heights);
      // A step of 3 leaves the height 0 in only one move out of 45, so that chain needs longer.
      emission.walk(start, { moves: step ? 320 : 80, together: step ? 1 : 2, step, most: 1e3 }, random);
      return start;
    });
    for (const [lump, count] of counts.entries()) {
      const { mean, sd } = Moments.of(draws.map((draw) => draw[lump]));
      const exactSd = Math.sqrt(count + 1) / 2;
      expect(Math.abs(mean - (count + 1) / 2)).toBeLessThan((4 * exactSd) / Math.sqrt(draws.length));
      expect(Math.abs(sd / exactSd - 1)).toBeLessThan(0.08);
    }
  },
);

test("a step below 0 is rejected", () => {
  // With an all but flat likelihood, only the half of the steps that go down from 0 can be refused.
  const emission = new Emission(new Separable([factorOf(1, 1, () => 1e-9)]), Float64Array.of(0), 0);
  const random = new Random(1, "chain");
  const accepted = Array.from({ length: 2000 }, () =>
    emission.walk(Float64Array.of(0), { moves: 1, together: 1, step: 1, most: 1e3 }, random),
  );
  expect(Moments.of(accepted).mean).toBeCloseTo(0.5, 1);
});

const TRUTH = Float64Array.of(2, 0.003, 0.04, 0.3, 0.55, 0.5, 0.7, 0.6);
const THREE = { count: 3, largestVariance: 0.1, iterations: 100 };

test("the fit's Jacobian is the derivative of its residuals, also for a lump at a wall", () => {
  const camera = cameraOf([10, 8], { background: 3 });
  const random = new Random(1, "counts");
  const fit = new LumpFit(
    camera,
    Float64Array.from({ length: 80 }, () => random.below(3) * 20),
    THREE,
  );
  for (const [k, column] of fit.jacobian(TRUTH).entries()) {
    const step = 1e-6 * TRUTH[k];
    const [below, above] = [-step, step].map((shift) =>
      fit.residuals(fit.means(TRUTH.with(k, TRUTH[k] + shift))),
    );
    const error = sum(column.map((slope, bin) => Math.abs(slope - (above[bin] - below[bin]) / (2 * step))));
    expect(error / sum(column.map(Math.abs))).toBeLessThan(1e-6);
  }
});

test("the fit recovers lumps from their noisy image", () => {
  const camera = cameraOf([24, 24], { gain: 1e5 });
  const random = new Random(1, "counts");
  const counts = new LumpFit(camera, new Float64Array(0), THREE)
    .means(TRUTH)
    .map((mean) => random.poisson(mean));
  const [height, variance, ...centres] = new LumpFit(camera, counts, THREE).solve();
  expect(height / 2).toBeCloseTo(1, 1.7);
  expect(variance / 0.003).toBeCloseTo(1, 1.7);
  for (const [k, at] of centres.sort().entries()) expect(at).toBeCloseTo(TRUTH.slice(2).sort()[k], 2.7);
});
