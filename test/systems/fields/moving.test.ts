import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../src/core/errors.ts";
import { EQUATIONS } from "../../../systems/fields/field.ts";
import { MovingSystem } from "../../../systems/fields/moving/system.ts";
import { DISCRETISATION } from "../../../systems/fields/operators/discretisation.ts";
import { GlobalRates } from "../../../systems/globals/rates.ts";
import { resume, simulate } from "../../support.ts";
import { errorOf, orderOf, solve } from "./support.ts";

const GEOMETRIES = ["cartesian", "cylindrical", "spherical"];

describe("exact solutions", () => {
  test.each([
    ["xmax", "xmin", 0],
    ["xmin", "xmax", -1],
  ])("a Stefan front at %s follows Neumann's solution at second order", (front, hot, origin) => {
    // With this Stefan number the front lies at sqrt(1 + t).
    const stefan = "sqrt(pi) * 0.5 * exp(0.25) * erf(0.5)";
    const errorAt = (n) =>
      solve({
        domain: { origin: [origin], size: [1], grid: [n], moving: { [front]: `-${stefan} * gradient(u)` } },
        time: { step: 3, end: 3 },
        fields: {
          u: {
            initial: "1 - erf(abs(x) / 2) / erf(0.5)",
            diffusion: 1,
            boundary: { [hot]: { value: 1 }, [front]: { value: 0 } },
            tolerance: 1e-6,
          },
        },
        observables: { error: `abs(abs(${front}) - 2)` },
      }).error;

    expect(orderOf(errorAt, 16)).toBeGreaterThan(1.8);
  });

  test("a planar front at Stefan number 1 forgets its thin start, and lies at 2 k sqrt(t) with k = 0.620063", () => {
    const { k, middle } = solve({
      domain: { size: [0.001], grid: [32], moving: { xmax: "-gradient(u)" } },
      time: { step: 1, end: 1 },
      fields: {
        u: { initial: "1 - x / xmax", diffusion: 1, boundary: { xmin: { value: 1 }, xmax: { value: 0 } } },
      },
      observables: { k: "xmax / 2", middle: "at(u, 0.6) - (1 - erf(0.3) / erf(0.620063))" },
    });

    expect(k).toBeCloseTo(0.620063, 3);
    expect(middle).toBeCloseTo(0, 3);
  });

  test.each(GEOMETRIES)("a %s heat kernel does not notice the voxels that pass over it", (geometry) => {
    const exact = `exp(-x^2 / (4 * (1 + t))) / (1 + t)^${(GEOMETRIES.indexOf(geometry) + 1) / 2}`;
    const moving = { xmin: "-0.4 * t", xmax: "1 + 0.5 * x" };
    // The lower end is given the flux that crosses it, which includes what it sweeps up.
    const boundary = {
      xmin: { flux: `(x / (2 * (1 + t)) - xmin_speed) * ${exact}` },
      xmax: { value: exact },
    };
    const errorAt = (n) =>
      errorOf(
        { geometry, origin: [0.5], size: [1], grid: [{ spacing: `(0.5 + x / 2) / ${n}` }], moving },
        { step: 1, end: 1 },
        { initial: exact, diffusion: 1, boundary, tolerance: 1e-6 },
        exact,
      );

    expect(orderOf(errorAt, 40)).toBeGreaterThan(1.8);
  });

  test("a ball that grows with its contents keeps their pattern, and dilutes what is not made", () => {
    const last = solve({
      domain: { geometry: "spherical", size: [1], grid: [10], moving: { xmax: "x / 3" } },
      time: { step: 1, end: 3 },
      fields: {
        u: { initial: "x", advection: "x / 3", reaction: "u", tolerance: 1e-7 },
        w: { initial: 1, advection: "x / 3" },
      },
      observables: { R: "xmax", drift: "max(abs(u - x / xmax))", w: "mean(w)", volume: "integral(1)" },
    });

    expect(last.R).toBeCloseTo(Math.E, 6);
    expect(last.drift).toBeLessThan(1e-6);
    expect(last.w).toBeCloseTo(Math.exp(-3), 7);
    expect(last.volume).toBeCloseTo((4 / 3) * Math.PI * last.R ** 3, 10);
  });
});

test("places, reductions and frames are in true coordinates, inside equations and outside", () => {
  const readings = {
    point: ["at(u, 3.3)", 3.3],
    near_end: ["at(u, xmax - 0.01)", 3.99],
    beyond: ["at(u, 9)", 4],
    total: ["integral(1)", 12 * Math.PI],
    area: ["integral_on(1, xmax)", 8 * Math.PI],
    end: ["max_on(x, xmin)", 2],
    running: ["mean_on(integral_from(x, xmin), xmax)", 6],
    slope: ["mean(gradient(u))", 1],
    crossing: ["zero_along(u - 3, xmin, xmax)", 1],
  } as const;
  const entries = Object.entries(readings);
  const simulation = simulate({
    domain: { geometry: "cylindrical", origin: [1], size: [1], grid: [8], moving: { xmin: 1, xmax: 2 } },
    time: { step: 1, end: 1 },
    fields: { u: { initial: "x", diffusion: 1, reaction: "-1 / x", boundary: { all: { value: "x" } } } },
    events: { reset: { at: 1, set: { u: "x" } } },
    globals: { sum: { rate: "at(x + t, 2) + at(u, xmax - 0.5) + at(u, xmin + 0.01)" } },
    observables: { sum: "sum", ...Object.fromEntries(entries.map(([name, [text]]) => [name, text])) },
  });
  const { series } = simulation.run();

  for (const [name, [, value]] of entries) expect(series[name].at(-1), name).toBeCloseTo(value, 9);
  expect(series.sum.at(-1)).toBeCloseTo(2.5 + 2.5 + 1.51, 2);
  expect(simulation.violations()).toEqual([]);
  expect(simulation.frame().box).toMatchObject({
    origin: [expect.closeTo(2, 12), 0, 0],
    size: [expect.closeTo(2, 12), 1, 1],
  });
});

test("the Jacobian sees every way in which the state moves the ends, and they the rates", () => {
  const { model } = simulate({
    domain: {
      geometry: "spherical",
      origin: [1],
      size: [1],
      grid: [6],
      moving: { xmin: "integral_from(u * w, xmax)", xmax: "at(w, xmax - 0.4) - gradient(u)" },
    },
    time: { end: 1 },
    fields: {
      u: { initial: "x^2", diffusion: "x", boundary: { xmax: { value: "1 + 0.01 * xmax_speed" } } },
      w: {
        initial: "3 - x",
        diffusion: 3,
        flux: "0.1 * w * gradient(u)",
        reaction: "x * mean(u) - integral(w)",
      },
    },
  }).stage;
  const space = model.need(DISCRETISATION);
  const ends = new GlobalRates(space.motion?.unknowns ?? []);
  const system = new MovingSystem(space, model.need(EQUATIONS), ends, new Float64Array(2), () => {});
  const [y, slope, x, above, below] = Array.from({ length: 5 }, () => new Float64Array(system.size));
  const b = y.map((_, k) => Math.sin(1 + 3 * k));
  const [dt, h] = [0.01, 1e-6];
  const moved = (by) => y.map((value, k) => value + by * x[k]);

  system.save(y);
  system.linearise(0, y, slope);
  system.stageSolver.prepare(dt);
  system.stageSolver.solve(b, x, y, 0);
  system.rates(0, moved(h), above);
  system.rates(0, moved(-h), below);

  for (let k = 0; k < system.size; k++)
    expect(x[k] - (dt * (above[k] - below[k])) / (2 * h)).toBeCloseTo(b[k], 6);
});

test("any such model closes its budget, stays positive and resumes exactly", () => {
  const speed = fc.constantFrom(0.2, -0.2, "0.2 * sin(9 * t)", "0.1 * u / (1 + u)");
  const wall = fc.constantFrom({ flux: 0 }, { flux: "1 - u" }, { value: 0.5 });
  const models = fc.record({
    geometry: fc.constantFrom(...GEOMETRIES),
    moving: fc.record({ xmin: speed, xmax: speed }),
    u: fc.record(
      {
        initial: fc.constantFrom(1, "x < 1.5"),
        diffusion: fc.constantFrom(0.01, 30, "0.1 + u"),
        advection: fc.constantFrom(0.5, "1.5 - x"),
        reaction: fc.constantFrom("-u", "u * (1 - u)"),
        boundary: fc.record({ xmin: wall, xmax: wall }, { requiredKeys: [] }),
      },
      { requiredKeys: ["initial", "diffusion"] },
    ),
  });

  fc.assert(
    fc.property(models, ({ geometry, moving, u }) => {
      const scenario = {
        domain: { geometry, origin: [1], size: [1], grid: [8], moving },
        time: { step: 0.25, end: 0.5 },
        fields: { u },
        observables: { least: "min(u)" },
      };
      const whole = simulate(scenario);
      const part = simulate(scenario, { until: 0.3 });
      part.run();

      expect(resume(part, { until: 0.5 }).run().stateHash).toBe(whole.run().stateHash);
      expect(Math.min(...whole.series.least)).toBeGreaterThanOrEqual(0);
      expect(Math.abs(whole.budgets()[0].imbalance)).toBeLessThan(1e-13);
    }),
    { seed: 1, numRuns: 12 },
  );
});

describe("a domain that runs out", () => {
  const shrinking = (domain, time = {}) => ({
    domain: { size: [1], grid: [8], ...domain },
    time: { step: 0.3, end: 2, ...time },
    fields: { u: { initial: 1, diffusion: 1 } },
    globals: { age: { rate: 1 } },
  });

  test("ends before an event that is due later in the same tick", () => {
    const events = { late: { at: 0.55, set: { age: 100 } } };
    const { outcome, series } = simulate({ ...shrinking({ moving: { xmax: -2 } }), events }).run();

    expect(outcome).toBe("vanished");
    expect(series.age.at(-1)).toBeCloseTo(0.5, 3);
  });

  test("is saved by an event that comes earlier in the same tick", () => {
    const model = shrinking({ moving: { xmax: "if(rescue, 0, -2)" } });
    const events = { rescue: { when: "xmax < 0.2" } };
    const { outcome, series } = simulate({ ...model, events, observables: { length: "xmax" } }).run();

    expect(outcome).toBe("completed");
    expect(series.t.at(-1)).toBe(2);
    expect(series.length.at(-1)).toBeCloseTo(0.2, 6);
  });

  test.each([
    ["vanished", { moving: { xmax: -2 } }, {}],
    ["vanished", { moving: { xmin: 1, xmax: -1 } }, { record: 0.07 }],
    ["vanished", { moving: { xmax: -2 } }, { end: 0.55 }],
    ["vanished", { geometry: "spherical", moving: { xmax: "-1 / x" } }, {}],
    ["closed", { geometry: "cylindrical", origin: [0.5], moving: { xmin: -1 } }, {}],
  ])("ends as %s at that very time: %j %j", (outcome, domain, time) => {
    const simulation = simulate(shrinking(domain, time));
    const result = simulation.run();
    const { t, age } = result.series;

    expect(result.outcome).toBe(outcome);
    expect(t.at(-1)).toBeCloseTo(0.5, 3);
    expect(t.at(-2)).toBeLessThan(0.495);
    expect(age.at(-1)).toBeCloseTo(t.at(-1), 12);
    expect(simulation.violations()).toEqual([]);
    expect(simulation.checkpoint().time).toBeLessThanOrEqual(t.at(-1));
    expect(resume(simulation).run()).toEqual(result);
  });

  test("ends at the length that is asked for", () => {
    const { series } = simulate(shrinking({ moving: { xmax: -1, vanishes_at: 0.2 } })).run();
    expect(series.xmax.at(-1)).toBeCloseTo(0.2, 3);
  });
});

test("a later stage starts from the extent that the ends have left", () => {
  const { series } = simulate({
    domain: { size: [1], grid: [{ spacing: "0.05 + 0.1 * x" }] },
    fields: { u: { initial: "x" } },
    observables: { length: "integral(1)", amount: "integral(u)" },
    stages: {
      grow: { domain: { moving: { xmax: 2 } }, time: { step: 1, end: 1 } },
      rest: { time: { step: 1, end: 1 } },
      shrink: { domain: { moving: { xmin: 1 } }, time: { step: 1, end: 1 } },
    },
  }).run();

  expect(series.length).toEqual([1, 3, 3, 3, 3, 2].map((length) => expect.closeTo(length, 10)));
  for (const amount of series.amount) expect(amount).toBeCloseTo(0.5, 12);
});

test.each([
  [{ moving: {} }, {}, /velocity of "xmin", of "xmax" or of both/],
  [{ size: [1, 1], grid: [4, 4] }, {}, /only a domain with one axis/],
  [{ periodic: ["x"] }, {}, /takes no "periodic"/],
  [{ shape: "x < 0.5" }, {}, /takes no "shape"/],
  [{ geometry: "spherical", moving: { xmin: 1 } }, {}, /radius is 0 here/],
  [{ moving: { xmax: "1 - xmax_speed" } }, {}, /moving.xmax: the speed of xmax depends on itself/],
  [{ moving: { xmax: "2 um" } }, {}, /moving.xmax: the units do not convert/],
  [{ moving: { xmax: 1, vanishes_at: 1 } }, {}, /less than the domain's size/],
  [{}, { fields: {} }, /needs "fields"/],
  [{}, { fields: { u: { method: "split" } } }, /cannot follow a domain that moves/],
  [{}, { fields: { u: { region: "x < 0.5" } } }, /takes no region/],
  [{}, { cells: { a: { body: "point" } } }, /cells: .*stays as it is/],
  [{}, { lumpy_fields: { a: { lumps: 1, height: 1, variance: 1 } } }, /stays as it is/],
])("refuses %j %j", (domain, rest, message) => {
  const start = () =>
    simulate({
      domain: { size: [1], grid: [4], moving: { xmax: 1 }, ...domain },
      time: { end: 1 },
      fields: { u: {} },
      ...rest,
    });
  expect(start).toThrow(InputError);
  expect(start).toThrow(message);
});
