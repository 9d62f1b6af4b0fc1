import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { finalRow, resume, simulate } from "../../support.ts";

const order = (errorAt: (n: number) => number, n: number) => Math.log2(errorAt(n) / errorAt(2 * n));

const channel = (extra = {}) => ({
  equations: "stokes",
  steady: true,
  viscosity: 1,
  boundaries: { xmin: { inlet: { mean: 1 } }, xmax: "outlet" },
  ...extra,
});

describe("the error is of second order", () => {
  test("for a wave carried at a slant, to and fro", () => {
    const wave = (shift: string) => `2 + sin(2 * pi * (x - ${shift})) * sin(2 * pi * (y + ${shift} / 2))`;
    const errorAt = (n: number) =>
      finalRow({
        domain: { size: [1, 1], grid: [n, n], periodic: ["x", "y"] },
        time: { step: 4 / n, end: 1 },
        fields: {
          u: { initial: wave("0"), advection: ["cos(3 * t)", "-cos(3 * t) / 2"], method: "explicit" },
        },
        observables: { error: `mean(abs(u - (${wave("sin(3 * t) / 3")})))` },
      }).error;
    expect(order(errorAt, 16)).toBeGreaterThan(1.8);
  });

  test("where the velocity compresses the field", () => {
    const errorAt = (n: number) =>
      finalRow({
        domain: { size: [8], origin: [-4], grid: [n] },
        time: { step: 0.5, end: 0.5 },
        fields: { u: { initial: "exp(-x^2)", advection: ["-x"] } },
        observables: { error: "mean(abs(u - exp(t - (x * exp(t))^2)))" },
      }).error;
    expect(order(errorAt, 64)).toBeGreaterThan(1.8);
  });

  test("for a signal that enters and decays, in one tick of several transits", () => {
    const errorAt = (n: number) =>
      finalRow({
        domain: { size: [1], grid: [n] },
        time: { step: 3, end: 3 },
        fields: { u: { advection: [1], inflow: { xmin: "2 + sin(t)" }, reaction: "-u", tolerance: 1e-7 } },
        observables: { error: "mean(abs(u - (2 + sin(t - x)) * exp(-x)))" },
      }).error;
    expect(order(errorAt, 20)).toBeGreaterThan(1.8);
  });
});

test.each(["adaptive", "implicit", "split", "alternating", "explicit"])(
  "a puff drifts, spreads and decays by the %s method",
  (method) => {
    const puff = "exp(-(x - 2 - t)^2 / (0.4 + 0.2 * t) - t / 4) / sqrt(1 + t / 2)";
    const simulation = simulate({
      domain: { size: [8], grid: [160] },
      time: { step: 1, end: 2 },
      fields: { u: { initial: puff, advection: [1], diffusion: 0.05, reaction: "-u / 4", method } },
      observables: { error: `max(abs(u - ${puff}))` },
    });
    expect(simulation.run().series.error[2]).toBeLessThan(0.005);
    expect(simulation.violations()).toEqual([]);
  },
);

test("past any obstacle the flow makes no new extremes, keeps a uniform field so, and loses nothing", () => {
  const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(
      between(0.7, 1.3),
      between(0.4, 0.6),
      between(0.05, 1),
      fc.boolean(),
      (x, y, step, isMasked) => {
        const disc = { disc: { centre: [x, y], radius: 0.2 } };
        const common = {
          advection: "flow",
          method: "explicit",
          ...(isMasked && { region: { outside: disc } }),
        };
        const simulation = simulate({
          domain: { size: [2, 1], grid: [32, 16] },
          time: { step, end: 1 },
          flow: channel({ obstacles: { disc } }),
          fields: {
            rough: { ...common, initial: "noise() > 0", inflow: "y > 0.5" },
            even: { ...common, initial: 3, inflow: 3 },
          },
          observables: { low: "min(rough)", high: "max(rough)", off: "max(abs(even - 3))" },
        });
        const { low, high, off } = simulation.run().series;
        expect(Math.min(...low)).toBeGreaterThanOrEqual(0);
        expect(Math.max(...high)).toBeLessThan(1 + 1e-12);
        expect(Math.max(...off)).toBeLessThan(1e-12);
        expect(simulation.violations()).toEqual([]);
        const { entries } = simulation.budgets()[1];
        expect(entries["advection xmin"]).toBeCloseTo(3, 6);
        expect(entries["advection xmax"]).toBeCloseTo(-3, 6);
      },
    ),
    { numRuns: 6 },
  );
});

describe("in a channel with a cell that feeds", () => {
  const scenario = {
    domain: { size: [2, 1], grid: [16, 8] },
    time: { step: 0.5, end: 2 },
    flow: channel({ boundaries: { xmin: { inlet: { mean: 1, waveform: "1 + t" } }, xmax: "outlet" } }),
    fields: { u: { advection: "flow", diffusion: 0.001, boundary: { xmin: { value: 2 } } } },
    cells: {
      cell: { body: "point", variables: { store: {} }, clearance: { u: { rate: 0.01, into: "store" } } },
    },
    place: [{ at: [[1.5, 0.5]] }],
    observables: { stored: "sum(store)", upstream: "at(u, 0.5, 0.5)" },
  };

  test("fluid brings the value on the wall, and the cell gains what the field loses", () => {
    const simulation = simulate(scenario);
    const { stored, upstream } = simulation.run().series;
    expect(upstream[4]).toBeCloseTo(2, 3);
    expect(stored[4]).toBeGreaterThan(0.01);
    expect(stored[4]).toBeCloseTo(-simulation.budgets()[0].entries.uptake, 12);
  });

  test("a resumed run equals an unbroken one", () => {
    const half = simulate(scenario, { until: 0.7 });
    half.run();
    expect(resume(half, { until: 2 }).run().stateHash).toBe(simulate(scenario).run().stateHash);
  });
});

test.each([
  [{ advection: "flow" }, undefined, /has no "flow"/],
  [{ advection: [1] }, undefined, /expected 2 values/],
  [{ inflow: 1 }, undefined, /give it an "advection"/],
  [{ advection: [1, 0], inflow: { zmin: 1 } }, undefined, /meets no side zmin/],
  [{ advection: ["sqrt(x - 1)", 0] }, undefined, /velocity that is not a finite number at x/],
  [{ advection: [1e12, 0] }, undefined, /carried across over/],
  [{ advection: [1, 0], inflow: "log(x)" }, undefined, /inflow of -Infinity/],
  [{ advection: "flow", region: "x < 1" }, channel(), /must fill the lumen/],
])("%j is refused", (u, flow, message) => {
  const domain = { size: [2, 1], grid: [8, 4] };
  expect(() => simulate({ domain, time: { end: 1 }, fields: { u }, ...(flow && { flow }) }).run()).toThrow(
    message,
  );
});
