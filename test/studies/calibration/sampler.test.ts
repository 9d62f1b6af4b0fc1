import { expect, test } from "vitest";
import { Random } from "../../../src/core/random.ts";
import { temper } from "../../../src/studies/calibration/sampler.ts";
import { Moments } from "../../../src/studies/statistics.ts";

function sample(dimensions: number, logLikelihood: (z: Float64Array) => number, particles = 1000) {
  const target = { dimensions, evaluate: async (points: Float64Array[]) => points, logLikelihood };
  return temper(target, { particles, random: new Random(1, "test") });
}

const logNormal = (x: number, mean: number, sd: number) =>
  -0.5 * ((x - mean) / sd) ** 2 - Math.log(sd * Math.sqrt(2 * Math.PI));

test("finds a Gaussian 1000 times narrower than its prior, and the evidence", async () => {
  const readings = [1, -0.5, 2];
  const { particles, logEvidence } = await sample(3, (z) =>
    readings.reduce((sum, y, k) => sum + logNormal(y, z[k], 1e-3), 0),
  );
  for (const [k, y] of readings.entries()) {
    const { mean, sd } = Moments.of(particles.map(({ point }) => point[k]));
    expect(Math.abs(mean - y)).toBeLessThan(1.5e-4);
    expect(Math.abs(sd / 1e-3 - 1)).toBeLessThan(0.08);
  }
  expect(Math.abs(logEvidence - readings.reduce((sum, y) => sum + logNormal(y, 0, 1), 0))).toBeLessThan(0.4);
});

test("weighs two separate modes", async () => {
  const { particles } = await sample(
    2,
    ([x, y]) => logNormal((x - 0.5) ** 2, 1, 0.02) + logNormal(y, 0, 0.1),
  );
  const share = particles.filter(({ point }) => point[0] > 0.5).length / particles.length;
  expect(Math.abs(share - 1 / (1 + Math.exp(1)))).toBeLessThan(0.05);
});

test("fills a thin curved ridge", async () => {
  const { particles } = await sample(2, ([x, y]) => logNormal(y, x * x, 0.02));
  // Along the ridge the density is exp(-x^2 / 2 - x^4 / 2).
  const nodes = Array.from({ length: 600 }, (_, k) => k / 100 - 3);
  const moment = (n: number) => nodes.reduce((sum, x) => sum + x ** n * Math.exp(-(x * x + x ** 4) / 2), 0);
  const { mean, sd } = Moments.of(particles.map(({ point }) => point[0]));
  expect(Math.abs(mean)).toBeLessThan(0.07);
  expect(Math.abs(sd / Math.sqrt(moment(2) / moment(0)) - 1)).toBeLessThan(0.06);
});
