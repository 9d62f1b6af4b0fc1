import { describe, expect, test } from "vitest";
import { finalRow, resume, simulate } from "../../support.ts";
import { closedAt, steady, tube, vessel, wall, wallOf } from "./support.ts";

describe("a string", () => {
  const softening = { stiffness: "7500 / wall.radius^2", ends: "free" };

  test("bears a pressure as its law says, and bursts above its limit", () => {
    const under = (pressure) => simulate(vessel(steady, closedAt(pressure), wall({ string: softening })));
    for (const eta of wallOf(under(100)).displacement) expect(eta).toBeCloseTo(0.013701, 4);
    expect(under(1900).outcome).toBe("burst");
    expect(under(1800).outcome).toBe("outgrew_domain");
    expect(under(-2e6).outcome).toBe("occluded");
  });

  test("bursts in an unsteady flow too", () => {
    expect(
      simulate(vessel(closedAt(2500), wall({ string: { ...softening, damping: 500 } }))).run().outcome,
    ).toBe("burst");
  });

  test("with clamped ends bends as a hyperbolic cosine, at second order", () => {
    const error = (nodes) => {
      const string = { stiffness: 1000, tension: 250 };
      const { displacement, curve } = wallOf(simulate(vessel(steady, wall({ string, nodes, pressure: 10 }))));
      const exact = (x) => 0.01 * (1 - Math.cosh(2 * (x - 2)) / Math.cosh(4));
      return Math.max(...displacement.map((eta, k) => Math.abs(eta - exact(curve.stations[k]))));
    };
    expect(Math.log2(error(17) / error(33))).toBeGreaterThan(1.9);
  });

  test("in a steady flow narrows towards the outlet as lubrication theory says", () => {
    const end = finalRow(
      vessel(steady, wall({ string: { stiffness: 60, ends: "free" } }), {
        domain: { size: [20, 1.5], grid: [40, 24] },
        flow: { equations: "stokes", boundaries: { xmin: { inlet: { mean: null, rate: 1 } } } },
        observables: { fall: "at(wall.radius, 4, 0)^4 - at(wall.radius, 16, 0)^4" },
      }),
    );
    expect(end.fall / ((12 * 0.5 * 12) / 60)).toBeCloseTo(1, 1);
  });

  // A standing wave of wavenumber k between two open ends, in a fluid far heavier than the wall.
  const ringing = (step, changes = {}) =>
    vessel(
      wall({ string: { mass: 0.11, stiffness: 4e5, tension: 2.5e4, load: "10 * sin(2 * x)" } }),
      changes,
      {
        domain: { size: [Math.PI / 2, 0.625], grid: [24, 20] },
        time: { step: 2e-4, end: 0.008 },
        flow: { viscosity: 1e-6, lumen: "y < 0.5", step, boundaries: { xmin: "outlet" } },
        observables: { eta: "at(wall.displacement, pi / 4, 0) * 5e4" },
      },
    );

  test("rings at the frequency that its added mass gives", () => {
    const { t, eta } = simulate(ringing(5e-5)).run().series;
    for (const [row, time] of t.entries())
      expect(Math.abs(eta[row] - 1 + Math.cos(807.65 * time))).toBeLessThan(0.03);
  });

  test("converges at second order in time", () => {
    const [coarse, middle, fine] = [2e-4, 1e-4, 5e-5].map((step) => simulate(ringing(step)).run().series.eta);
    const gap = (a, b) => Math.max(...a.map((eta, row) => Math.abs(eta - b[row])));
    expect(Math.log2(gap(coarse, middle) / gap(middle, fine))).toBeGreaterThan(1.8);
  });

  test("stays stable without mass, at steps longer than its period", () => {
    const scenario = { ...ringing(0.02, wall({ string: { mass: 0 } })), time: { step: 0.02, end: 1 } };
    expect(finalRow(scenario).eta).toBeCloseTo(1, 2);
  });
});

describe("rings of a mouse's aorta (Thon et al. 2018), against an independent quadrature", () => {
  const aorta = (settings, rings = {}, ...changes) =>
    vessel(
      tube,
      steady,
      {
        units: { length: "mm", time: "s", pressure: "Pa" },
        domain: { size: [2, 0.8], grid: [8, 16] },
        definitions: {
          hoop: "stretch^2 - stretch^-2",
          e: "stretch^2 - 1",
          fibres: "10 kPa * stretch^2 * (e * exp(0.03 * e^2) + e / 2 * exp(0.03 * e^2 / 4))",
        },
        flow: { lumen: "y < 0.57", density: "1.05 g/mL", viscosity: "3.45 cP" },
        observables: {
          a: "mean(wall.radius)",
          b: "mean(wall.outer_radius)",
          stretched: "mean(wall.prestretch)",
        },
      },
      wall({
        ...settings,
        rings: {
          thickness: 0.08,
          prestress: "77 mmHg",
          stress: "20 kPa * hoop + fibres",
          grown: { stress: "2 kPa * hoop", relaxation: 0.01 },
          support: { stiffness: 1e3, damping: 10 },
          ...rings,
        },
      }),
      ...changes,
    );

  test.each([
    ["77 mmHg", 1, 1e3, 0.57, 0.65],
    ["74 mmHg", 1, 1e3, 0.5603, Math.sqrt(0.5603 ** 2 + 0.0976)],
    ["102.5 mmHg", 1, 1e3, 0.6473, Math.sqrt(0.6473 ** 2 + 0.0976)],
    ["77 mmHg", 2, 1e6, 0.4849, 0.656],
    ["77 mmHg", 3, 1e6, 0.3749, 0.6583],
  ])("at %s, grown by %d on a support of %d", (pressure, growth, stiffness, a, b) => {
    const end = finalRow(aorta({ pressure }, { growth, support: { stiffness } }));
    expect(end.stretched).toBeCloseTo(1.4931, 3);
    expect(end.a).toBeCloseTo(a, 3);
    expect(end.b).toBeCloseTo(b, 3);
    expect(end.b ** 2 - end.a ** 2).toBeCloseTo(growth * 0.0976, 12);
  });

  test("growth may differ from shell to shell, and change with time", () => {
    const end = finalRow(
      aorta({ pressure: "77 mmHg" }, { growth: "1 + t * (depth < 0.5)", support: { stiffness: 1e6 } }),
    );
    expect(end.b ** 2 - end.a ** 2).toBeCloseTo(0.0976 + 0.61 ** 2 - 0.57 ** 2, 12);
  });

  const filling = (rings) =>
    aorta({}, rings, closedAt("77 mmHg + 25.5 mmHg * min(1, t / 0.02)"), {
      time: { step: 0.002, end: 0.2 },
      flow: { steady: null },
    });

  test("loaded by the flow they fill to the same radius, with the budget closed", () => {
    const simulation = simulate(filling({}));
    expect(simulation.run().series.a.at(-1)).toBeCloseTo(0.6473, 3);
    expect(simulation.violations()).toEqual([]);
  });

  test("the grown material stiffens them only until it has relaxed", () => {
    const [bare, grown] = [0, "20 kPa * hoop"].map((stress) => {
      const scenario = filling({
        growth: "1 + min(0.2, 1000 * t)",
        grown: { stress, relaxation: 0.01 },
        support: { stiffness: 2e4 },
      });
      return simulate(scenario).run().series.a;
    });
    expect(bare[10] - grown[10]).toBeGreaterThan(1e-3);
    expect(bare.at(-1) - grown.at(-1)).toBeCloseTo(0, 5);
  });

  test("they resume bit for bit", () => {
    const scenario = filling({ growth: "1 + t" });
    const first = simulate(scenario, { until: 0.01 });
    first.run();
    expect(resume(first, { until: 0.03 }).run()).toEqual(simulate(scenario, { until: 0.03 }).run());
  });

  test("without fibres or support they burst", () => {
    const weak = { stress: "50 kPa * hoop", support: {} };
    expect(simulate(aorta({ pressure: "200 mmHg" }, weak)).outcome).toBe("burst");
    expect(simulate(aorta({ pressure: 0 }, { ...weak, stress: "1 - 1 / stretch" })).outcome).toBe("burst");
  });

  test.each([
    [{ growth: -1 }, /growth: this must be positive/],
    [{ thickness: "0.1 - x" }, /thickness: this must be positive/],
    [{ thickness: "0.1 + t" }, /cannot depend on t/],
    [{ growth: "stretch" }, /known only to the stresses/],
  ])("refuses %j", (rings, message) =>
    expect(() => simulate(aorta({ pressure: 0 }, rings))).toThrow(message),
  );
});
