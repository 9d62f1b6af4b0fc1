import { expect, test } from "vitest";
import { Random } from "../../src/core/random.ts";
import { latinHypercube } from "../../src/studies/designs.ts";
import { parseDistribution } from "../../src/studies/distributions.ts";
import { QuantileSketch } from "../../src/studies/quantiles.ts";
import { judged } from "../../src/studies/sensitivity/prcc.ts";
import { SobolSequence } from "../../src/studies/sobol-sequence.ts";
import { normalQuantile, studentReach } from "../../src/studies/special.ts";
import { Moments } from "../../src/studies/statistics.ts";

test.each([
  ["2..5", 3.5, 0.75],
  ["loguniform(1, 100)", 99 / Math.log(100), 9999 / (2 * Math.log(100)) - (99 / Math.log(100)) ** 2],
  ["normal(-1, 2)", -1, 4],
  ["normal(0, 1) within [0, inf]", Math.sqrt(2 / Math.PI), 1 - 2 / Math.PI],
  ["lognormal(2, 0.25)", 2 * Math.exp(1 / 32), 4 * Math.exp(1 / 16) * Math.expm1(1 / 16)],
  ["exponential(3)", 3, 9],
  ["weibull(2, 3)", 3, 9 * (4 / Math.PI - 1)],
  ["gamma(2.5, 5)", 5, 10],
  ["beta(2, 0.7)", 2 / 2.7, 1.4 / (2.7 ** 2 * 3.7)],
  ["triangular(0, 1, 4)", 5 / 3, 13 / 18],
])("%s has its mean and variance, and a quantile, cdf and density that agree", (text, mean, variance) => {
  const law = parseDistribution(text);
  const moments = Moments.of(Array.from({ length: 2000 }, (_, k) => law.quantile((k + 0.5) / 2000)));
  expect(moments.mean / mean).toBeCloseTo(1, 3);
  expect(moments.sd ** 2 / variance).toBeCloseTo(1, 2);
  for (const p of [0.001, 0.3, 0.9]) {
    const x = law.quantile(p);
    expect(law.cdf(x)).toBeCloseTo(p, 12);
    expect((law.cdf(x + 1e-6) - law.cdf(x - 1e-6)) / 2e-6 / Math.exp(law.logDensity(x))).toBeCloseTo(1, 5);
  }
  expect(law.logDensity(law.low - 1)).toBe(-Infinity);
  expect(parseDistribution(law.text).quantile(0.3)).toBe(law.quantile(0.3));
});

test("arguments are converted to the parameter's unit, and may name it", () => {
  const k = { name: "k", value: 2, unit: "1/h" };
  expect(parseDistribution("uniform(12 /day, 1.5 * k)", k).text).toBe("uniform(0.5, 3)");
  expect(parseDistribution("k / 2, 1 /min", k).levels).toEqual([1, 60]);
  expect(parseDistribution("integers(k, 4)", k).levels).toEqual([2, 3, 4]);
  expect(() => parseDistribution("normal(1 um, 1)", k)).toThrow("does not convert");
});

test.each([
  ["nromal(0, 1)", 'did you mean "normal"'],
  ["normal(0)", "normal(mean, sd)"],
  ["normal(0, -1)", "sd must be positive"],
  ["5..2", "from low to high"],
  ["uniform(0, inf)", "finite"],
  ["normal(0, 1) within [50, 60]", "next to no weight"],
  ["normal(0, 1) within 0, 1", "bounds follow"],
  ["uniform(0, other)", '"other"'],
  ["1, 2, 1", "listed twice"],
])("%s is refused", (text, words) => {
  expect(() => parseDistribution(text)).toThrow(words);
});

test("critical values are those of the tables, and a PRCC has the p-value of Roy et al. 2022", () => {
  expect(normalQuantile(0.975)).toBeCloseTo(1.959963984540054, 13);
  expect([1, 5, 31].map((freedom) => studentReach(0.95, freedom).toFixed(3))).toEqual([
    "12.706",
    "2.571",
    "2.040",
  ]);
  expect(judged(0.107, 93, 0.95).p).toBeCloseTo(0.302, 2);
});

test("a Latin hypercube and a run of Sobol's sequence put one point in each slice of each axis", () => {
  const sequence = new SobolSequence(20, new Random(1, "test"));
  const designs = [
    [...latinHypercube(128, 20, new Random(1, "test"))],
    Array.from({ length: 128 }, (_, k) => sequence.point(k)),
  ];
  for (const points of designs)
    for (let axis = 0; axis < 20; axis++)
      expect(new Set(points.map((point) => Math.floor(128 * point[axis]))).size).toBe(128);
});

test("quantiles are exact for few values, and close in rank for many", () => {
  const [few, many] = [new QuantileSketch(1024), new QuantileSketch(1024)];
  for (const value of [4, 1, 3, 2]) few.add(value);
  expect(few.quantiles([0, 0.5, 0.9])).toEqual([1, 2.5, 3.7]);
  for (let k = 0; k < 100_003; k++) many.add(((k * 7919) % 100_003) / 100_003);
  for (const share of [0.05, 0.5, 0.95])
    expect(Math.abs(many.quantiles([share])[0] - share)).toBeLessThan(0.002);
});
