import { describe, expect, it } from "vitest";
import { FLOW } from "../../../systems/flow/flow.ts";
import { resume, simulate } from "../../support.ts";
import { endOf, observe, time, tissue, tube } from "./support.ts";

const radii = observe({
  first: "at(wall.radius, 0, 0)",
  middle: "at(wall.radius, 2, 0)",
  volume: "intima.volume",
});

describe("a growing layer", () => {
  it.each(["radial", "stokes"])("thickens as exp(g t) by the %s law, and dilutes its fields", (law) => {
    const layer = { growth: { rate: 0.2, law }, tolerance: 1e-6, fields: { c: { initial: 1 } } };
    const scenario = (...more) => tissue(layer, time(0.5, 2), radii, observe({ c: "mean(c)" }), ...more);
    const flat = endOf(scenario());
    expect(1.5 - flat.first).toBeCloseTo(0.5 * Math.exp(0.4), 6);
    expect(flat.c).toBeCloseTo(Math.exp(-0.4), 6);
    expect(1.5 ** 2 - endOf(scenario(tube)).middle ** 2).toBeCloseTo(1.25 * Math.exp(0.4), 5);
  });

  it("spreads a wave of growth as Stokes's equations say, to second order", () => {
    const errors = [4, 8].map((n) => {
      const { rise } = endOf(
        tissue(
          { shells: n, growth: { rate: "1e-6 * cos(pi * x / 2)", law: "stokes" }, tolerance: 1e-8 },
          { walls: { wall: { nodes: 8 * n + 1 } } },
          observe({ rise: "1e6 * at(wall.displacement, 2, 0)" }),
        ),
      );
      return Math.abs(rise / exactRise(Math.PI / 2, 0.5) - 1);
    });
    expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(1.8);
    expect(errors[1]).toBeLessThan(2e-3);
  });

  it("halves a fixed step that would make a volume negative", () => {
    const layer = { thickness: 0.01, method: "implicit", growth: { rate: 1.5 } };
    expect(endOf(tissue(layer, radii)).volume).toBeCloseTo(0.04 / (1 - 0.75) ** 2, 9);
  });

  it("keeps clamped ends where they are, and its volume all the same", () => {
    const growth = { rate: 0.05, law: "stokes", ends: "clamped" };
    const end = endOf(
      tissue({ growth, tolerance: 1e-7 }, time(0.5, 2), radii, { walls: { wall: { nodes: 33 } } }),
    );
    expect(end.first).toBeCloseTo(1, 12);
    expect(end.middle).toBeLessThan(0.95);
    expect(end.volume).toBeCloseTo(2 * Math.exp(0.1), 6);
  });

  it("rides on a wall that something else moves, and keeps its volume", () => {
    const end = endOf(
      tissue(
        { fields: { c: { initial: 2 } } },
        tube,
        { walls: { wall: { remodelling: -0.2 } } },
        observe({ outer: "max(intima.outer_radius)", c: "mean(c)" }),
      ),
    );
    expect(end.outer ** 2).toBeCloseTo(0.64 + 1.25, 12);
    expect(end.c).toBeCloseTo(2, 12);
  });

  it("has the flow solved again only once the radius has changed by its solve_change", () => {
    const simulation = simulate(
      tissue({ growth: { rate: 0.01 } }, time(1, 12), { flow: { solve_interval: 0, solve_change: "2 %" } }),
    );
    const flow = simulation.model.need(FLOW);
    const solvedAt = [];
    for (let tick = 1; !simulation.finished; tick++) {
      const { edition } = flow;
      simulation.step();
      if (flow.edition !== edition) solvedAt.push(tick);
    }
    // The wall moves by about 0.5 % of the radius in a tick.
    expect(solvedAt).toEqual([5, 9]);
  });

  it.each([0, 1000])("ends as occluded when the lumen closes, with solves %d apart", (solve_interval) => {
    const simulation = simulate(
      tissue({ growth: { rate: "exp(-(x - 2)^2)" } }, tube, time(0.1, 5), { flow: { solve_interval } }),
    );
    expect(simulation.run().outcome).toBe("occluded");
    expect(simulation.time).toBeLessThan(0.75);
    expect(simulation.violations()).toEqual([]);
  });

  it.each(["adaptive", "implicit"])("resumes to the same bits by the %s method", (method) => {
    const layer = {
      method,
      filtration: { conductivity: 0.01, membrane: 0.01 },
      growth: { rate: "0.2 * c", law: "stokes" },
      fields: {
        c: {
          diffusion: 0.1,
          advection: "filtration",
          reaction: "-c^2",
          boundary: { inner: { flux: "b - c" } },
        },
      },
      lumen: {
        shells: 8,
        fields: { b: { initial: 1, inflow: 1, diffusion: 0.01, boundary: { wall: { flux: "c - b" } } } },
      },
    };
    const scenario = tissue(layer, tube, time(0.5, 2), { flow: { solve_interval: 0 } });
    const half = simulate(scenario, { until: 1 });
    half.run();
    expect(resume(half, { until: 2 }).run().stateHash).toBe(simulate(scenario).run().stateHash);
  });
});

describe("a layer in rings", () => {
  const rings = (more = {}) => ({
    walls: {
      wall: {
        pressure: 0,
        rings: {
          thickness: 0.25,
          shells: 4,
          stress: "stretch^2 - stretch^-2",
          support: { stiffness: 1e6 },
          ...more,
        },
      },
    },
    layers: { intima: { thickness: null } },
  });

  it("grows them by the foam per resting volume, within the tick", () => {
    const end = endOf(
      tissue(
        { growth: { rate: "3 * 0.1 * intima.depth" }, fields: { f: { reaction: "0.1 * intima.depth" } } },
        tube,
        rings(),
        time(1, 2),
        radii,
        observe({
          gap: "max(abs(intima.swelling - 1 - 3 * f * intima.swelling))",
          outer: "at(wall.outer_radius, 2, 0)",
        }),
      ),
    );
    expect(end.gap).toBeLessThan(1e-12);
    expect(end.outer).toBeCloseTo(1.25, 5);
    expect(end.middle).toBeLessThan(0.9);
    expect(4 * Math.PI * (end.outer ** 2 - end.middle ** 2)).toBeCloseTo(end.volume, 9);
  });

  it("is diluted by their own growth", () => {
    const end = endOf(tissue({ fields: { c: { initial: 1 } } }, tube, rings({ growth: "1 + t" })));
    expect(end.mean_c).toBeCloseTo(0.5, 12);
  });
});

/**
 * How fast the free side of a flat layer of thickness h rises, if div v = cos(k x) and its base is fixed. The velocity is
 * (sin(k x) / k, 0) plus a flow without divergence, whose stream function is (a sinh + b z cosh + c z sinh)(k z) sin(k x).
 */
function exactRise(k, h) {
  const [H, sinh, cosh] = [k * h, Math.sinh(k * h), Math.cosh(k * h)];
  return (H * (cosh - 1) + sinh * cosh) / (k * (cosh * cosh + H * H));
}
