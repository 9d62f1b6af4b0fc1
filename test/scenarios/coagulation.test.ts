import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readScenarioFile } from "../../src/io/files/library.ts";
import { type Data, overlay } from "../../src/model/loading/overlay.ts";
import { simulate } from "../support.ts";

const { checks: _, ...coagulation } = readScenarioFile("scenarios/vascular/coagulation.yaml").data as Data;
const SPECIES = Object.keys(coagulation.fields);
const ZYMOGENS = ["I", "II", "V", "VIII", "IX", "X", "XI", "PC", "PLS"];
const INHIBITORS = ["ATIII", "TFPI", "L1AT", "L2AP"];

/** Each enzyme that is lost takes one inhibitor with it. The last holds if fibrin is not lysed. */
const CONSERVED = [
  { held: ["IX", "IXa", "X", "Xa", "II", "IIa", "XI", "XIa", "PC", "APC"], less: ["ATIII", "TFPI", "L1AT"] },
  { held: ["PLS", "PLA"], less: ["L2AP"] },
  { held: ["I", "Ia"], less: [] },
];

/** The scenario with one variant, and then `changes`, laid over it. */
const build = (variant, changes = {}, options = {}) =>
  simulate(
    { ...coagulation, variants: { own: coagulation.variants[variant] ?? {}, changes } },
    { variant: ["own", "changes"], ...options },
  );
const last = (simulation, name) => simulation.run().series[name].at(-1);
const order = (errorAt, n) => Math.log2(Math.abs(errorAt(n) / errorAt(2 * n)));
const between = (min, max) => fc.double({ min, max, noNaN: true });
const sum = (values) => values.reduce((a, b) => a + b, 0);

const blood = fc.record({
  TF: between(0, 1),
  XIIa: between(0, 1000),
  ATIII0: between(500, 5000),
  I0: between(500, 12000),
  II0: between(100, 3000),
});

/** What entered by the sides of the box accounts for the change in each conserved sum. */
function expectConserved(simulation) {
  const budgets = new Map(simulation.budgets().map((budget) => [budget.name, budget]));
  const made = (name) => {
    const { opening, closing, entries } = budgets.get(name);
    const carried = Object.entries(entries).filter(([way]) => way.startsWith("advection"));
    return closing - opening - sum(carried.map(([, amount]) => amount));
  };
  for (const { held, less } of CONSERVED) {
    const total = sum(held.map((name) => budgets.get(name).opening));
    expect(Math.abs(sum(held.map(made)) - sum(less.map(made))) / total).toBeLessThan(1e-7);
  }
  expect(simulation.violations()).toEqual([]);
}

describe("invariants", () => {
  const lowest = `min(min(${SPECIES.join(", ")}))`;

  test.each([
    ["stirred", {}],
    ["still", { wall_cell: 3, growth: 0.7 }],
  ])(
    "%s plasma stays positive, only uses up its zymogens and inhibitors, and keeps its sums",
    (variant, grid) => {
      const used = [...ZYMOGENS, ...INHIBITORS];
      const observe = { lowest, ...Object.fromEntries(used.map((name) => [`all_${name}`, `mean(${name})`])) };
      const property = fc.property(blood, (set) => {
        const simulation = build(variant, {}, { set: { ...set, ...grid, h1: 0 }, until: 12, observe });
        const { series } = simulation.run();

        expect(Math.min(...series.lowest)).toBeGreaterThanOrEqual(0);
        for (const totals of used.map((name) => series[`all_${name}`])) {
          for (let k = 1; k < totals.length; k++) expect(totals[k]).toBeLessThan(totals[k - 1] * (1 + 1e-9));
        }
        expectConserved(simulation);
      });
      fc.assert(property, { numRuns: 3 });
    },
  );

  test("under flow the sums balance what crosses the sides, and viscosity keeps within its bounds", () => {
    const grid = { wall_cell: 4, growth: 0.8, end_cell: 1500 };
    const observe = { lowest, thinnest: "min(flow.viscosity)", thickest: "max(flow.viscosity)" };
    const property = fc.property(blood, between(5, 60), between(1, 300), (set, U, m_max) => {
      const simulation = build("", {}, { set: { ...set, ...grid, U, m_max, h1: 0 }, until: 4, observe });
      const { series } = simulation.run();

      expect(Math.min(...series.lowest)).toBeGreaterThanOrEqual(0);
      expect(Math.min(...series.thinnest)).toBeGreaterThanOrEqual(0.0036);
      expect(Math.max(...series.thickest)).toBeLessThanOrEqual(0.16 * m_max);
      expectConserved(simulation);
    });
    fc.assert(property, { numRuns: 2 });
  });

  test("no injury makes thrombin without a seed of it or of Va", () => {
    const unseeded = { fields: { IIa: { initial: 0 }, Va: { initial: 0 } } };
    const property = fc.property(blood, (set) => {
      const { series } = build("stirred", unseeded, { set, until: 20 }).run();
      expect(Math.max(...series.wall_IIa)).toBe(0);
    });
    fc.assert(property, { numRuns: 3 });
  });

  test("the same blood passes every section of a pipe, whatever clot lies in it", () => {
    const property = fc.property(between(2, 8), between(1, 100), between(0, 10), (centre, m, section) => {
      const clotted = {
        domain: { grid: [20, 10] },
        definitions: { thickening: `1 + ${m} * exp(-(x / R - ${centre})^2) * (y / R)^8` },
        observables: { share: `at(flow.stream_function, ${section} * R, R) / (pi * R^2 * U)` },
      };
      expect(last(build("pipe", clotted), "share")).toBeCloseTo(1, 6);
    });
    fc.assert(property, { numRuns: 3 });
  });
});

describe("exact solutions", () => {
  test("fibrinogen under fixed thrombin follows the integrated law of Michaelis and Menten", () => {
    const errorAt = (tolerance) => {
      const changes = {
        time: { step: 60, record: 60, end: 60 },
        every_field: { tolerance },
        observables: { error: "mean((K1M * log(I0 / I) + I0 - I) / (k1 * IIa * 60 s)) - 1" },
      };
      return Math.abs(last(build("stirred", changes, { set: { k2: 0, h2: 0, TF: 0 } }), "error"));
    };
    expect(errorAt(1e-3)).toBeLessThan(1e-3);
    expect(errorAt(1e-7)).toBeLessThan(1e-7);
  });

  /** tPA alone, released at the constant rate q. */
  const released = (variant, changes) => {
    const [release] = coagulation.reactions.slice(-1);
    const others = SPECIES.filter((name) => name !== "tPA");
    const alone = {
      fields: Object.fromEntries(others.map((name) => [name, null])),
      definitions: {
        Z: null,
        W: null,
        thickening: null,
        Ia: 0,
        IIa: 0,
        q: "L * ENDO * kC",
        D: "52.8 um^2/s",
      },
      observables: { wall_Ia: null, wall_IIa: null, thickness: null },
      reactions: [{ ...release, rate: "q" }],
      look: null,
    };
    return last(build(variant, overlay(alone, changes)), "error");
  };

  test("a steady release into still plasma builds up as the root of time, to second order", () => {
    const errorAt = (n) =>
      released("still", {
        parameters: { wall_cell: 4 / n, growth: 0.2 / n },
        time: { end: 10 },
        every_field: { tolerance: 1e-7 },
        observables: { error: "(mean_on(tPA, injury) - tPA0) / (2 * q * sqrt(10 s / (pi * D))) - 1" },
      });
    expect(order(errorAt, 1)).toBeGreaterThan(1.8);
    expect(Math.abs(errorAt(4))).toBeLessThan(1e-3);
  });

  test("under shear it settles to Leveque's layer, to first order along the wall", () => {
    const errorAt = (n) =>
      released("strip", {
        domain: { grid: [n, { spacing: "0.5 + 0.06 * y" }], patches: { injury: { values: "wall" } } },
        time: { step: 100, record: 100, end: 100 },
        every_field: { tolerance: 1e-4 },
        observables: { error: "(max_on(tPA, injury) - tPA0) / (1.5361 * q / D * cbrt(D * R / G)) - 1" },
      });
    expect(order(errorAt, 6)).toBeGreaterThan(0.8);
    expect(Math.abs(errorAt(24))).toBeLessThan(0.01);
  });

  test.each([
    ["pipe", 8, 2],
    ["channel", 3, 1],
  ])(
    "in the %s, Newtonian blood has Poiseuille's drop, and any blood a wall stress that bears it",
    (shape, drop, k) => {
      const measure = (n, set, error) =>
        last(build(shape, { domain: { grid: [10, n] }, observables: { error } }, { set }), "error");
      const newtonian = (n) =>
        measure(n, { mu_0: 0.0036 }, `pressure_gradient * R^2 / (${drop} * mu_inf * U) - 1`);

      expect(order(newtonian, 8)).toBeGreaterThan(1.8);
      expect(Math.abs(measure(32, {}, `${k} * stress / (R * pressure_gradient) - 1`))).toBeLessThan(0.003);
    },
  );
});
