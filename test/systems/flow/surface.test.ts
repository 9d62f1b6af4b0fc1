import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../src/core/errors.ts";
import { between } from "../../scenarios/support.ts";
import { finalRow, resume, simulate } from "../../support.ts";

/** Half a wave of length 2 pi on liquid of depth 4.1, under unit gravity. */
function ripple(n, flow, time) {
  return {
    domain: { size: [Math.PI, 5], grid: [n, 2 * n] },
    time,
    flow: {
      density: 1,
      force: [0, -1],
      boundaries: { xmin: "symmetry", xmax: "symmetry" },
      ...flow,
      surface: { height: "4.1 + 0.01 * cos(x)", ...flow.surface },
    },
    observables: { ripple: "200 * mean((surface.height - 4.1) * cos(x))" },
  };
}

describe("exact solutions", () => {
  test.each(["symmetric", "gradient"])(
    "with the %s stress, a ripple on a thick liquid creeps flat at Stokes's rate",
    (stress) => {
      // The stream function is f(y) sin(x), with f = sinh(y) - y cosh(y) + B y sinh(y). B makes the shear stress vanish.
      const [H, s] = [4.1, Number(stress === "symmetric")];
      const [sinh, cosh] = [Math.sinh(H), Math.cosh(H)];
      const B = (sinh + H * cosh - s * (sinh - H * cosh)) / (2 * cosh + (1 + s) * H * sinh);
      const f = sinh - H * cosh + B * H * sinh;
      const first = -H * sinh + B * (sinh + H * cosh);
      const third = -2 * cosh - H * sinh + B * (3 * sinh + H * cosh);
      const exact = f / (100 * ((2 + s) * first - third));

      const errorAt = (n) => {
        const flow = { viscosity: 100, equations: "stokes", surface: { stress } };
        const { series } = simulate(ripple(n, flow, { step: 2, end: 12 })).run();
        return Math.abs(Math.log(series.ripple[3] / series.ripple[6]) / 6 / exact - 1);
      };
      expect(errorAt(6)).toBeLessThan(0.02);
      expect(errorAt(24)).toBeLessThan(0.02 / 16);
    },
  );

  test("a ripple on a thin liquid swings at sqrt(g k tanh(k H))", () => {
    const period = (2 * Math.PI) / Math.sqrt(Math.tanh(4.1));
    const { series } = simulate(
      ripple(12, { viscosity: 1e-4 }, { step: period / 40, end: 0.75 * period }),
    ).run();
    expect(series.ripple[20]).toBeCloseTo(-1, 1);
    expect(Math.abs(series.ripple[30])).toBeLessThan(0.05);
  });

  test("a film runs down a slope as half a parabola, and pulls on it with its weight", () => {
    const last = finalRow({
      domain: { size: [1, 1.5], grid: [2, 24], periodic: ["x"] },
      time: { step: 0.25, end: 5 },
      flow: { density: 1, viscosity: 2, force: [0.1, 0], surface: { height: 1.03 } },
      observables: { top: "mean_on(flow.x, surface)", drag: "force_x(walls)", above: "at(flow.x, 0.5, 1.2)" },
    });
    expect(last.top / ((0.1 * 1.03 ** 2) / 4)).toBeCloseTo(1, 2);
    expect(last.drag / 0.103).toBeCloseTo(1, 2);
    expect(last.above).toBe(0);
  });
});

function tank(side, bottom, more = {}) {
  return {
    domain: { size: [2, 2], grid: [8, 8] },
    time: { step: 0.1, end: 0.4 },
    flow: {
      density: 1,
      viscosity: "1 + flow.shear_rate",
      force: [0, -3],
      surface: { height: "1.3 + 0.05 * x" },
      obstacles: { stone: { disc: { centre: [1.4, 0], radius: 0.4 } } },
      boundaries: {
        xmin: { between: [0, 0.5], inlet: { rate: side } },
        ymin: { between: [0.25, 0.75], inlet: { rate: bottom } },
      },
      ...more,
    },
    observables: { gain: "2 * mean(surface.height) - 2.7", fastest: "max(flow.speed)" },
  };
}

test("any tank gains what its ports let in, and resumes exactly", () => {
  fc.assert(
    fc.property(between(-0.4, 0.4), between(-0.4, 0.4), (side, bottom) => {
      const [whole, half] = [0, 1].map(() => simulate(tank(side, bottom)));
      const { series, stateHash } = whole.run();
      expect(whole.violations()).toEqual([]);
      expect(series.gain.at(-1)).toBeCloseTo(0.4 * (side + bottom), 12);
      half.step();
      expect(resume(half).run()).toMatchObject({ stateHash, series });
    }),
    { seed: 10, numRuns: 3 },
  );
});

test("a level liquid stays at rest under its own weight", () => {
  expect(finalRow(tank(0, 0, { surface: { height: 1.33 } })).fastest).toBeLessThan(1e-6);
});

test.each([
  [3, "overflowed"],
  [-3, "drained"],
])("an inflow of %d ends the run as %s", (rate, outcome) => {
  expect(simulate(tank(0, rate, { viscosity: 1 }), { until: 2 }).run().outcome).toBe(outcome);
});

test.each([
  [{ surface: { height: 1.9 } }, "within a cell of the top"],
  [{ surface: { height: 0.6 } }, "an obstacle, an inlet or an outlet"],
  [{ surface: { height: "1 + t" } }, "height"],
  [{ steady: true }, "cannot be steady"],
  [{ boundaries: { ymax: "wall" } }, "above the free surface"],
])("refuses %j", (keys, message) => {
  const build = () => simulate(tank(0, 0, keys));
  expect(build).toThrow(InputError);
  expect(build).toThrow(message);
});

test("refuses to carry a field on the grid", () => {
  const run = () => simulate({ ...tank(0, 0), fields: { dye: { advection: "flow" } } }).run();
  expect(run).toThrow("a flow with a free surface cannot carry a field");
});
