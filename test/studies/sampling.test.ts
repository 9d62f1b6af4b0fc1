import { describe, expect, test } from "vitest";
import { ensemble, run, sensitivity, sweep, verify } from "../../entry/index.ts";
import { Random } from "../../src/core/random.ts";
import type { Box } from "../../src/numerics/grid.ts";
import { GaussianField } from "../../systems/random-fields/gaussian-field.ts";

const ANGLE = { value: 1, range: [-Math.PI, Math.PI] };
const ISHIGAMI = {
  format: 1,
  parameters: { x1: ANGLE, x2: ANGLE, x3: ANGLE },
  time: { end: 1, step: 1 },
  observables: { f: "sin(x1) + 7 * sin(x2)^2 + 0.1 * x3^4 * sin(x1)" },
};

/** y = a + b t, with a and b uniform on 0 to 1. */
const LINE = {
  format: 1,
  parameters: { a: { value: 0.5, range: [0, 1] }, b: { value: 0.25, range: [0, 1] } },
  time: { end: 2, step: 1 },
  globals: { y: { initial: "a", rate: "b" } },
};
const near = (values: number[], digits: number) => values.map((value) => expect.closeTo(value, digits));

describe("Sobol indices", () => {
  // Ishigami and Homma 1990: the variance due to x1, to x2, and to x1 and x3 together.
  const [v1, v2, v13] = [(1 + Math.PI ** 4 / 50) ** 2 / 2, 49 / 8, (8 * Math.PI ** 8) / 22500];
  const all = v1 + v2 + v13;
  const exact = {
    x1: { first: v1 / all, total: (v1 + v13) / all },
    x2: { first: v2 / all, total: v2 / all },
    x3: { first: 0, total: v13 / all },
  };

  test("are Ishigami's", async () => {
    const { indices, runs } = await sensitivity(ISHIGAMI, { samples: 4096, seed: 1 });
    expect(runs).toBe(5 * 4096);
    for (const [name, own] of Object.entries(exact))
      for (const [key, value] of Object.entries(own))
        expect(Math.abs(indices[name][key] - value)).toBeLessThan(0.01);
  });

  test("have intervals that hold the truth as often as they claim, and are not far wider than the errors", async () => {
    const [errors, reaches]: number[][] = [[], []];
    for (let seed = 0; seed < 20; seed++) {
      const { indices } = await sensitivity(ISHIGAMI, { samples: 128, level: 0.9, seed });
      for (const [name, own] of Object.entries(exact)) {
        for (const [key, value] of Object.entries(own)) {
          errors.push(Math.abs(indices[name][key] - value));
          reaches.push(indices[name][`${key}High`] - indices[name][key]);
        }
      }
    }
    const sum = (values: number[]) => values.reduce((a, b) => a + b);
    expect(errors.filter((error, k) => error < reaches[k]).length).toBeGreaterThanOrEqual(
      0.9 * errors.length,
    );
    expect(sum(reaches) / sum(errors)).toBeLessThan(5);
  });

  test("follow time, and leave out a parameter that was set", async () => {
    const { rows, observables } = await sensitivity(LINE, { samples: 512, seed: 1 });
    expect(rows.t).toEqual([0, 1, 2]);
    expect(observables.y.overTime.indices.b.total).toEqual(near([0, 0.5, 0.8], 2));
    expect(Object.keys((await sensitivity(LINE, { samples: 8, set: { a: 1 } })).indices)).toEqual(["b"]);
  });

  test("are 0 for a parameter that nothing reads, at no cost", async () => {
    const scenario = { ...LINE, globals: { y: { initial: "a" } } };
    expect(await sensitivity(scenario, { samples: 8 })).toMatchObject({
      runs: 24,
      indices: { b: { first: 0, total: 0 } },
    });
  });

  test("charge noise to chance, and less of it with replicates", async () => {
    const noisy = { ...LINE, globals: { y: { initial: "a + uniform(0, 2)", rate: "0 * b" } } };
    const [single, averaged] = [
      await sensitivity(noisy, { samples: 1024, seed: 1 }),
      await sensitivity(noisy, { samples: 512, replicates: 4, seed: 1 }),
    ];
    expect(single.indices.b.total).toBe(0);
    expect([single.indices.a.total, single.observables.y.chance]).toEqual(near([0.2, 0.8], 1));
    expect([averaged.indices.a.total, averaged.observables.y.chance]).toEqual(near([0.5, 0.5], 1));
  });

  test("match stages on their own clocks, and read an observable where its stage ends", async () => {
    const staged = {
      ...LINE,
      time: { step: 1 },
      stages: {
        early: { time: { end: "1 + a", step: 0.5 }, observables: { start: "a" } },
        late: { time: { end: 1, step: 1 }, observables: { gain: "y - after(early, y)" } },
      },
    };
    const { rows, observables } = await sensitivity(staged, { samples: 64, seed: 1 });
    expect(rows.stage_time.slice(-2)).toEqual([0, 1]);
    expect([observables.start.indices.a.total, observables.start.indices.b.total]).toEqual(near([1, 0], 1));
    expect(observables.gain.indices.a.total).toBeCloseTo(0, 12);
    expect(observables.gain.overTime.indices.b.total.at(-1)).toBeCloseTo(1, 1);
  });

  test("drop a sample in which a run fails, and list that run with its values", async () => {
    const fragile = { ...LINE, require: [{ that: "a < 0.9", or_refuse: "Too much" }] };
    const { failed, failures, observables, indices } = await sensitivity(fragile, { samples: 256, seed: 1 });
    expect(failed).toBeGreaterThan(90);
    expect(failures.every(({ set, error }) => set.a >= 0.9 && error.includes("Too much"))).toBe(true);
    expect(observables.y.count / 256).toBeCloseTo(0.81, 1);
    expect(indices.a.total).toBeCloseTo(0.81 / 4.81, 1);
  });
});

test("the PRCC of normal inputs is that of the closed form for ranks", async () => {
  const scenario = {
    ...LINE,
    parameters: { a: 0, b: 0, c: 0 },
    globals: { y: { initial: "exp(a - b + normal(0, 1)) + 0 * c" } },
  };
  const vary = { a: "normal(0, 1)", b: "normal(0, 1)", c: "normal(0, 1)" };
  const { indices } = await sensitivity(scenario, { method: "prcc", vary, samples: 2000, seed: 1 });
  const spearman = (6 / Math.PI) * Math.asin(1 / (2 * Math.sqrt(3)));
  const partial = spearman / Math.sqrt(1 - spearman ** 2);
  for (const [name, value] of Object.entries({ a: partial, b: -partial, c: 0 })) {
    expect(indices[name].prccLow).toBeLessThan(value);
    expect(indices[name].prccHigh).toBeGreaterThan(value);
    expect(indices[name].prccHigh - indices[name].prccLow).toBeLessThan(0.09);
  }
});

test("one at a time gives changes and elasticities, and common seeds cancel the noise", async () => {
  const noisy = { ...LINE, globals: { y: { initial: "a + normal(0, 1e-4)", rate: "b" } } };
  const { indices } = await sensitivity(noisy, { method: "oat", steps: [10], replicates: 3, seed: 1 });
  expect([indices.a["-10%"], indices.b["+10%"]]).toEqual(near([-0.05, 0.05], 10));
  expect(indices.b.elasticity).toBeCloseTo(0.5, 3);
});

test("an elasticity's interval allows for the noise of the mean that it is divided by", async () => {
  const noisy = { ...LINE, globals: { y: { initial: "a + normal(0, 0.1)", rate: "b" } } };
  const { indices } = await sensitivity(noisy, { method: "oat", steps: [10], replicates: 200, seed: 1 });
  // y has the mean 1 and the standard deviation 0.1, so 0.5 / mean(y) has the error 0.05 / sqrt(200).
  const reach = (1.97 * 0.05) / Math.sqrt(200);
  expect((indices.b.elasticityHigh - indices.b.elasticityLow) / 2 / reach).toBeCloseTo(1, 0.5);
});

test("a run that stops early counts with its last value", async () => {
  const { rows, indices, observables } = await sensitivity(
    { ...LINE, stop: { early: "a < 0.99 and t >= 1" } },
    { samples: 256, seed: 1 },
  );
  expect(rows.t).toEqual([0, 1, 2]);
  expect(observables.y.overTime.indices.b.total[2]).toBe(indices.b.total);
  expect(observables.y.overTime.count).toEqual([256, 256, 256]);
});

test("a grid has every combination, and a point whose runs fail has no value", async () => {
  const fragile = { ...LINE, require: [{ that: "b < 2", or_refuse: "Too steep" }] };
  const result = await sweep(fragile, {
    vary: { a: "loguniform(1, 100)", b: [1, 3] },
    points: 3,
    replicates: 2,
  });
  expect(result.points).toEqual({ a: [1, 1, 10, 10, 100, 100], b: [1, 3, 1, 3, 1, 3] });
  expect(result.count).toEqual([2, 0, 2, 0, 2, 0]);
  expect(result.mean.y).toEqual([3, 12, 102].flatMap((y) => [expect.closeTo(y, 9), Number.NaN]));
  expect(result.failed).toBe(6);
});

test("a Latin hypercube has one point in each slice", async () => {
  const { points, mean } = await sweep(LINE, { vary: ["a", "b"], samples: 10, seed: 1 });
  expect(points.b.map((b) => Math.floor(10 * b)).sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
  expect(mean.y).toEqual(
    near(
      points.a.map((a, k) => a + 2 * points.b[k]),
      9,
    ),
  );
});

test("an ensemble draws parameters, and its interval is that of their law", async () => {
  const declared = { ...LINE, parameters: { a: { value: 1, distribution: "normal(a, 0.1)" }, b: 0 } };
  const { lower, median, upper } = await ensemble(declared, {
    replicates: 3000,
    vary: ["a"],
    level: 0.95,
    seed: 1,
  });
  for (const [{ y }, value] of [
    [lower, 0.804],
    [median, 1],
    [upper, 1.196],
  ] as const)
    expect(Math.abs(y[2] - value)).toBeLessThan(0.015);
});

describe("a random field", () => {
  const tissue = (field: object, domain: object = {}) => ({
    format: 1,
    domain: { size: [10, 10], grid: [4, 4], ...domain },
    time: { end: 0, step: 1 },
    random_fields: { k: { mean: 2, sd: 1, length: [1, 2], ...field } },
    observables: { here: "at(k, 0, 3)" },
  });
  const overSpace = (field: object, observe: Record<string, string>) =>
    run(tissue(field, { size: [200, 400], grid: [200, 200], periodic: ["x"] }), { seed: 1, observe }).series;

  test("has its mean and spread", () => {
    const normal = overSpace({}, { m: "mean(k)", v: "mean((k - 2)^2)" });
    const lognormal = overSpace(
      { distribution: "lognormal" },
      { m: "mean(k)", v: "mean((k - 2)^2)", least: "min(k)" },
    );
    for (const { m, v } of [normal, lognormal]) expect([m[0], v[0]]).toEqual(near([2, 1], 1));
    expect(lognormal.least[0]).toBeGreaterThan(0);
  });

  test("has its correlation along each axis, also across a periodic edge", () => {
    const box = { dimensions: 2, origin: [0, 0, 0], size: [5, 9, 1], periodic: [true, false, false] };
    const products = [0, 0, 0];
    for (let seed = 0; seed < 3000; seed++) {
      const field = new GaussianField(box as unknown as Box, [1, 2, 1], new Random(seed, "test"));
      const others = [field.at(4.2, 0, 0), field.at(0.2, 2, 0), field.at(0.2, 4, 0)];
      for (const [k, other] of others.entries()) products[k] += (field.at(0.2, 0, 0) * other) / 3000;
    }
    expect(products).toEqual(near([Math.exp(-0.5), Math.exp(-0.5), Math.exp(-2)], 1));
  });

  test("differs from seed to seed, and not from grid to grid", async () => {
    const [coarse, fine] = [4, 9].map((n) => run(tissue({}, { grid: [n, n] }), { seed: 3 }).series.here[0]);
    expect(coarse).toBe(fine);
    const { sd } = await ensemble(tissue({}), { replicates: 100, seed: 1 });
    expect(Math.abs(sd.here[0] - 1)).toBeLessThan(0.25);
  });
});

describe("a scenario's own study", () => {
  const expecting = (value: string, rest: object = {}) => ({
    value,
    origin: "exact",
    source: "A line",
    ...rest,
  });
  const studied = (study: object, ...expectations: object[]) => ({
    ...LINE,
    studies: { own: study },
    checks: [{ name: "Study", study: "own", expect: expectations }],
  });

  test("is judged by checks, which notice a wrong constant", async () => {
    const scenario = studied(
      { sweep: { vary: { b: [0, 1] } } },
      expecting("mean(average(y, 1) - average(y, 0))", { expected: 1, tolerance: 1e-9 }),
      expecting("average(y, 1)", { at: 1, expected: 1.5, tolerance: 1e-9 }),
    );
    expect((await verify(scenario)).checks.map(({ pass }) => pass)).toEqual([true, true, true]);
    expect((await verify(scenario, { set: { a: 2 } })).checks.map(({ pass }) => pass)).toEqual([
      true,
      false,
      true,
    ]);
  });

  test("takes options on top of its own", async () => {
    const scenario = studied(
      { set: { a: 3 }, seed: 9, sweep: { vary: ["b"], points: 2 } },
      expecting("1", { above: 0 }),
    );
    const { seed, mean } = await sweep(scenario, { study: "own", points: 3 });
    expect([seed, ...mean.y]).toEqual(near([9, 3, 4, 5], 9));
  });

  test.each([
    [{ sensitivity: { vary: ["c"] } }, "1", 'studies.own.sensitivity.vary[0]: unknown parameter "c"'],
    [{ sensitivity: { method: "oat", samples: 9 } }, "1", "studies.own.sensitivity.samples:"],
    [{ sensitivity: {} }, "prcc(y, a)", 'unknown function "prcc"'],
    [{ sensitivity: {} }, "y", "is read with first(), total()"],
    [{ sweep: { vary: ["a"] } }, "average(y, 0.3)", "the values of a are 0, 0.25"],
    [{ sweep: { vary: ["a"] }, ensemble: { replicates: 2 } }, "1", "exactly one of the keys"],
  ])("is refused with its place: %j", async (study, value, words) => {
    await expect(verify(studied(study, expecting(value, { above: 0 })))).rejects.toThrow(words);
  });
});
