import { expect, test } from "vitest";
import { Random, replicateSeed } from "../../src/core/random.ts";

const N = 100_000;

function moments(draw: (k: number) => number) {
  const values = Array.from({ length: N }, (_, k) => draw(k));
  const mean = values.reduce((a, b) => a + b) / N;
  return { mean, variance: values.reduce((sum, x) => sum + (x - mean) ** 2, 0) / N };
}

test("the generator is xoshiro128**", () => {
  const random = new Random(0, "");
  random.state.set([1, 2, 3, 4]);
  expect([random.bits(), random.bits(), random.bits(), random.bits()]).toEqual([11520, 0, 5927040, 70819200]);
});

test.each([
  ["uniform", (r: Random) => r.uniform(), 0.5, 1 / 12],
  ["normal", (r: Random) => r.normal(), 0, 1],
  ["exponential", (r: Random) => r.exponential(), 1, 1],
  ["below", (r: Random) => r.below(6), 2.5, 35 / 12],
  ["Poisson, small", (r: Random) => r.poisson(0.3), 0.3, 0.3],
  ["Poisson, large", (r: Random) => r.poisson(300), 300, 300],
  ["Poisson, huge", (r: Random) => r.poisson(1e12), 1e12, 1e12],
])("%s draws have the right mean and variance", (name, draw, mean, variance) => {
  const random = new Random(5, name);
  const found = moments(() => draw(random));
  expect(Math.abs(found.mean - mean)).toBeLessThan(4 * Math.sqrt(variance / N));
  expect(Math.abs(found.variance / variance - 1)).toBeLessThan(0.04);
});

test.each([1, 2, 3])("directions in %i dimensions are even", (dimensions) => {
  const random = new Random(2, "directions");
  const out = new Float64Array(3);
  for (let axis = 0; axis < dimensions; axis++) {
    const { mean, variance } = moments(() => {
      random.direction(dimensions, out);
      return out[axis];
    });
    expect(Math.abs(mean)).toBeLessThan(0.012);
    expect(variance).toBeCloseTo(1 / dimensions, 2);
  }
});

test("first draws of neighbouring keys, seeds and names are uncorrelated", () => {
  const random = new Random(0, "a");
  const pairs = [
    (k: number) => [random.seek(k, 3).uniform(), random.seek(k + 1, 3).uniform()],
    (k: number) => [random.seek(3, k).uniform(), random.seek(3, k + 2 ** 32).uniform()],
    (k: number) => [new Random(k, "a").uniform(), new Random(k + 1, "a").uniform()],
    (k: number) => [new Random(k, "ab").uniform(), new Random(k, "ba").uniform()],
  ];
  for (const pair of pairs) {
    const { mean } = moments((k) => pair(k).reduce((product, u) => product * (u - 0.5), 12));
    expect(Math.abs(mean)).toBeLessThan(4 / Math.sqrt(N));
  }
});

test("a keyed draw does not depend on what was drawn before", () => {
  const random = new Random(9, "cells");
  const first = random.seek(12, 40).normal();
  random.seek(13, 40).poisson(5);
  expect(random.seek(12, 40).normal()).toBe(first);
});

test("studies with neighbouring seeds share no runs", () => {
  const seeds = [0, 1, 2].flatMap((seed) => Array.from({ length: 100 }, (_, k) => replicateSeed(seed, k)));
  expect(new Set(seeds).size).toBe(300);
  expect(seeds.every(Number.isSafeInteger)).toBe(true);
});

test("large Poisson draws follow the whole distribution", () => {
  const random = new Random(3, "large");
  const seen = new Float64Array(1000);
  for (let k = 0; k < 4 * N; k++) seen[random.poisson(300)]++;

  let [logProbability, chiSquare] = [-300, 0];
  for (let count = 1; count <= 360; count++) {
    logProbability += Math.log(300 / count);
    const expected = 4 * N * Math.exp(logProbability);
    if (count > 240) chiSquare += (seen[count] - expected) ** 2 / expected;
  }
  // The 99.9 % point for 120 degrees of freedom.
  expect(chiSquare).toBeLessThan(174);
});
