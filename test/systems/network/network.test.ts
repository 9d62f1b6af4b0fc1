import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { RunError } from "../../../src/core/errors.ts";
import { resume, simulate } from "../../support.ts";
import { lastRow, network, PLAIN } from "./support.ts";

const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
const OUTLETS = [
  "closed",
  "non-reflecting",
  { resistance: 1 },
  { pressure: 0, resistance: 0.2 },
  { windkessel: { R1: 0, R2: 1, C: 0.01 } },
];

/** Tapered vessels, each starting where an earlier one ends, with a loop from the last node back to the first. */
const trees = fc
  .array(
    fc.record({
      parent: fc.nat(),
      length: between(0.05, 1),
      radius: fc.tuple(between(0.7, 1), between(0.7, 1)),
    }),
    { minLength: 1, maxLength: 6 },
  )
  .map((list) => ({
    root: { to: 0, length: 0.5, radius: 1 },
    ...Object.fromEntries(
      list.map(({ parent, ...rest }, k) => [`v${k}`, { from: parent % (k + 1), to: k + 1, ...rest }]),
    ),
    loop: { from: list.length, to: 0, length: 1, radius: 0.6 },
    drain: { from: 0, length: 0.3, radius: 0.8 },
  }));

describe("any network", () => {
  test("stays at rest", () => {
    const property = fc.property(trees, (vessels) => {
      const settings = {
        vessels,
        rest_pressure: 0.3,
        initial_pressure: 0.7,
        inlet: "closed",
        outlet: "closed",
      };
      const { flow } = lastRow(settings, { flow: "vessel_max(abs(network.flow))" }, { step: 5, end: 5 });
      expect(flow).toBeLessThan(1e-12);
    });
    fc.assert(property, { seed: 1, numRuns: 15 });
  });

  test("balances its volume, keeps its areas positive, and resumes bit for bit", () => {
    const property = fc.property(
      trees,
      fc.constantFrom(...OUTLETS),
      between(0, 0.1),
      (vessels, outlet, mu) => {
        const viscosity = `carreau(network.shear_rate, ${2 * mu}, ${mu}, 1, 0.5)`;
        const settings = { vessels, viscosity, outlet, period: 0.7, inlet: { flow: "0.2 * sin(3 * t)" } };
        const start = () =>
          network(settings, { least: "vessel_min(network.area)" }, { step: 0.5, end: 4, record: 0.3 });

        const [whole, part] = [start(), start()];
        const { series, stateHash } = whole.run();
        expect(Math.abs(whole.budgets()[0].imbalance)).toBeLessThan(1e-13);
        expect(Math.min(...series.least)).toBeGreaterThan(0);

        for (let tick = 0; tick < 3; tick++) part.step();
        expect(resume(part).run().stateHash).toBe(stateHash);
      },
    );
    fc.assert(property, { seed: 2, numRuns: 15, endOnFailure: true });
  });
});

test.each([
  ...OUTLETS,
  { pressure: 0 },
  ...[0, 1e-5, 1e-3].map((C) => ({ windkessel: { R1: 0, R2: 100, C } })),
])("a vessel of two cells without friction does not ring up before the outlet %j", (outlet) => {
  const stub = { length: 0.1, radius: 0.7, inlet: "closed", outlet, initial_pressure: "1e-5 * z" };
  const { P } = lastRow(
    { vessels: { stub } },
    { P: "vessel_max(abs(network.pressure))" },
    { step: 100, end: 100 },
  );
  expect(P).toBeLessThan(1e-6);
});

test("friction is odd in the flow", () => {
  const [forward, backward] = [1, -1].map((initial_flow) => {
    const ring = { periodic: true, length: 1, radius: 1, initial_flow };
    const settings = { viscosity: "power_law(network.shear_rate, 0.1, 0.7, 1e-9)", vessels: { ring } };
    return lastRow(settings, { shear: "at_vessel(network.wall_shear, ring)" }, { step: 1, end: 1 }).shear;
  });
  expect(forward).toBeGreaterThan(0);
  expect(backward).toBe(-forward);
});

const TUBE = { length: 1, radius: 1, inlet: { flow: 0 }, outlet: "closed" };
const TIME = { step: 1, end: 20 };

test.each([
  [{ ...TUBE, inlet: { pressure: -3 } }, /at t = 0 and z = 0, the vessel "tube" collapses/],
  [{ ...TUBE, inlet: { flow: -0.3 } }, /the vessel "tube" has supercritical flow/],
  [{ ...TUBE, viscosity: "quemada(network.shear_rate, 1, 0.5, 4.33, 2.07, 1.88)" }, /viscosity of Infinity/],
  [{ ...TUBE, inlet: { flow: "sqrt(2 - t) / 100" } }, /tube.inlet.flow is NaN at t = 2/],
])("%j stops the run", (tube, message) => {
  const run = () => network({ vessels: { tube } }, {}, TIME).run();
  expect(run).toThrow(RunError);
  expect(run).toThrow(message);
});

test.each([
  [{ tube: { ...TUBE, outlet: undefined, to: "knee" } }, 'has a loose end at the node "knee"'],
  [
    { a: { ...TUBE, to: 1 }, b: { ...TUBE, from: 1, inlet: undefined } },
    "has an outlet, but meets another vessel",
  ],
  [{ tube: { ...TUBE, radius: "1 - z" } }, "has a radius of 0 at z = 1"],
  [{ tube: { ...TUBE, radius: "1 + t" } }, "cannot depend on t"],
  [{ tube: { ...TUBE, inlet: { flow: 1, pressure: 1 } } }, 'give one of "flow"'],
  [{ tube: { ...TUBE, initial_pressure: -2 } }, "is collapsed at its starting pressure"],
  [{ tube: { ...TUBE, viscosity: "network.wall_shear" } }, "cannot read network.viscosity"],
  [{ ring: { periodic: true, length: 1, radius: [1, 2] } }, "must be the same at both ends"],
])("%j is refused", (vessels, message) => {
  expect(() => network({ vessels }, {}, TIME)).toThrow(message);
});

describe("a table of vessels", () => {
  const HEADER = "Name,Start node,End node,Length (mm),r_prox_m,r_dist_m,R1,R2,C\n";
  const ROWS = "trunk,1,2,2000,1,0.8,,,\nleft branch,2,3,1000,0.5,,1,2,0.1\nright,2,4,500,0.6,0.6,3,,\n";
  const run = (settings: object, text?: string) =>
    simulate(
      {
        units: { length: "m" },
        network: { ...PLAIN, inlet: { flow: "0.1 * sin(t)" }, ...settings },
        time: { step: 1, end: 5 },
      },
      {
        files: text === undefined ? {} : { "v.csv": text },
        observe: { P: "at_vessel(network.pressure, left_branch, end)" },
      },
    ).run().series;

  test("gives what the same vessels give in the scenario", () => {
    const written = run({
      vessels: {
        trunk: { to: 2, length: 2, radius: [1, 0.8] },
        left_branch: { from: 2, length: 1, radius: 0.5, outlet: { windkessel: { R1: 1, R2: 2, C: 0.1 } } },
        right: { from: 2, length: 0.5, radius: 0.6, outlet: { resistance: 3 } },
      },
    });
    expect(run({ file: "v.csv" }, HEADER + ROWS)).toEqual(written);
    expect(
      run({ file: "v.csv", vessels: { right: { length: 0.5 } } }, HEADER + ROWS.replace("500", "9")),
    ).toEqual(written);
  });

  test.each([
    [ROWS.replace("right,2", "right,22"), 'v.csv:4: the vessel "right" has a loose start at the node "22"'],
    [ROWS.replace("3,,", ",,"), 'v.csv:4: the vessel "right" has a loose end'],
    [ROWS.replace(",0.1", ","), "v.csv:3: an outlet needs R1, R2 and C"],
    [ROWS.replace("2000", "-1"), 'v.csv:2: column "Length (mm)" must be positive'],
    [ROWS.replace("right", "trunk"), 'v.csv:4: line 2 has the name "trunk" too'],
  ])("refuses %j", (rows, message) => {
    expect(() => run({ file: "v.csv" }, HEADER + rows)).toThrow(message);
  });

  test("does not pass over a misspelt column", () => {
    expect(() => run({ file: "v.csv" }, HEADER.replace("r_dist", "r_dst") + ROWS)).toThrow(
      '"r_dst_m" is none of',
    );
  });
});
