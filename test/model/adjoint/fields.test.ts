import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Heap } from "../../../src/core/heap.ts";
import { ReverseSteps } from "../../../src/numerics/integrators/reverse-steps.ts";
import type { Block } from "../../../src/numerics/integrators/system.ts";
import { repairUndershoots } from "../../../src/numerics/integrators/undershoot.ts";
import { between } from "../../scenarios/support.ts";
import { costOf, expectDifferences, taylorRemainders } from "./support.ts";

const FIXED = ["alternating", "implicit", "split", "explicit"];
const COST = { final: "integral((1 + x) * u^2) + mean(v)", running: "at(u, 0.4, 0.3) * (1 + t)" };
const AT = { D: 0.05, k: 0.8, a: 0.7, w: 1.5 };

function pair(method: string, u: object = {}, domain: object = {}) {
  const solved = method === "adaptive" ? { tolerance: 1e-7 } : { method };
  return {
    format: 1,
    parameters: AT,
    domain: { size: [1, 0.8], grid: [6, 5], ...domain },
    time: { step: 0.1, end: 0.45 },
    fields: {
      u: {
        initial: "a + 0.3 * sin(3 * x + y)",
        diffusion: "D",
        reaction: "v^2 - k * u * v",
        boundary: { xmin: { value: "w" }, ymax: { flux: "0.1 * w" } },
        ...solved,
        ...u,
      },
      v: {
        initial: "u^2 / mean(u)",
        diffusion: 0.02,
        reaction: "-k * v",
        boundary: { xmax: { value: 1 } },
        ...solved,
      },
    },
  };
}

describe.each([...FIXED, "adaptive"])("the reverse of the %s method", (method) => {
  const tolerance = method === "adaptive" ? 1e-6 : 1e-7;

  it("is exact for reactions, diffusion, walls and starting values", () => {
    expectDifferences(pair(method), COST, AT, tolerance);
  });

  it("is exact where the diffusivity and a membrane follow the state, on a graded ring", () => {
    const u = {
      diffusion: "D * (1 + v * x)",
      boundary: { xmin: { flux: "k * (w - u^2)" }, ymax: { value: "w + t" } },
    };
    expectDifferences(pair(method, u, { geometry: "axisymmetric" }), COST, AT, tolerance);
  });

  it("is exact with advection between the steps, in a region", () => {
    const u = {
      advection: ["a * (1 + y)", "-0.2 * k"],
      inflow: "w * (1 + t)",
      boundary: { xmin: { value: "w" } },
    };
    const shape = { box: { from: [0, 0], to: [1, 0.65] } };
    expectDifferences(pair(method, u, { shape }), COST, AT, tolerance);
  });
});

describe("the reverse of the adaptive method", () => {
  const line = (fields: string, rest = "", grid = "[16]") => `
parameters: { D: 0.05, k: 0.8, a: 0.7, w: 1.5 }
domain: { size: [1], grid: ${grid} }
time: { step: 0.25, end: 0.5 }
every_field: { tolerance: 1e-7 }
fields: ${fields}
${rest}`;

  it("follows Chebyshev steps", () => {
    const fields = `{ u: { initial: a + x, diffusion: 40 * D, reaction: "-k * u^2 + w * x" } }`;
    expectDifferences(line(fields), { final: "integral(x * u^2)" }, AT, 1e-6);
  });

  it("follows implicit steps, with a wall that is solved for and a global", () => {
    const fields = `{ u: { initial: a, diffusion: 1000 * D, reaction: "-k * u * g", boundary: { xmax: { flux: "w - u^2" } } } }`;
    const globals = "globals: { g: { initial: k, rate: 'mean_on(u, xmax) - g' } }";
    expectDifferences(line(fields, globals), { final: "g + integral(x * u^2)" }, AT, 1e-4, 1e-3);
  });

  it("follows implicit steps of the stencil", () => {
    const fields = `{ u: { initial: a, diffusion: 1000 * D, reaction: "w * x - k * u^2" } }`;
    expectDifferences(line(fields), { final: "integral(x * u^2)" }, AT, 1e-4, 1e-3);
  });

  it("sees through fluxes, running integrals and extremes", () => {
    const fields = `
  u: { initial: a + x^2, diffusion: D, flux: "0.1 * k * u * gradient(c)", reaction: "integral_from(c, xmin) / max(u)" }
  c: { initial: 1 + x, diffusion: D, advection: w * u / 10, upwinding: exponential, reaction: u - c }`;
    expectDifferences(line(fields), { final: "min(c) + integral(dot(gradient(u), gradient(u)))" }, AT, 1e-5);
  });

  it("follows the repair of undershoots", () => {
    const blocks = [{ start: 0, end: 4, weights: Float64Array.of(1, 2, 0.5, 1.5) }];
    const [dipped, seeds] = [Float64Array.of(1, -0.2, 3, -0.1), Float64Array.of(0.3, 2, -1, 5)];
    const repairs: { block: Block; values: Float64Array }[] = [];
    const heap = new Heap();
    const costAt = (values: Float64Array) => {
      const noteRepair = (block: Block) => repairs.push({ block, values: next.slice() });
      const [y, next, ...work] = [0, 1, 2, 3].map(() => heap.float64(4));
      next.set(values);
      const step = { t: 0, h: 1, y, next, work, journal: { noteRepair } };
      repairUndershoots({ blocks, rates() {} } as never, step as never, () => 1);
      return next.reduce((sum, value, i) => sum + seeds[i] * value, 0);
    };
    costAt(dipped.slice());
    expect(repairs).toHaveLength(1);

    // With rates of zero, the repair is all that the step does.
    const [cotangent, stages] = [seeds.slice(), Array(3).fill({ t: 0, y: dipped })];
    const still = new ReverseSteps({ size: 4, linearise() {}, pull() {}, solve() {} });
    still.reverse({ method: "Runge-Kutta", h: 1, stages, repairs }, cotangent);
    for (const [i, value] of dipped.entries()) {
      const [up, down] = [1e-5, -1e-5].map((h) => costAt(dipped.with(i, value + h)));
      expect(cotangent[i]).toBeCloseTo((up - down) / 2e-5, 8);
    }
  });

  it("follows a sphere whose surface moves", () => {
    const scenario = `
parameters: { D: 0.05, k: 0.8, a: 0.7, w: 1.5 }
domain: { geometry: spherical, size: [1], grid: [12], moving: { xmax: "-k * D * gradient(u)" } }
time: { step: 0.25, end: 0.5 }
fields:
  u: { initial: a * (1 - x^2), diffusion: D, reaction: w * u * (1 - u), boundary: { xmax: { value: 0 } }, tolerance: 1e-7 }
events: { boost: { at: 0.3, set: { u: u * (1 + a * x) } } }`;
    expectDifferences(scenario, { final: "xmax + at(u, 0.5)", running: "integral(x * u)" }, AT, 1e-5);
  });
});

describe("a gradient by the starting state", () => {
  it("gives that by a parameter of the starting values", () => {
    const scenario = pair("alternating", { initial: "1 + a * x" });
    scenario.fields.v.initial = "1";
    const { parameters, initial } = costOf(scenario, { final: COST.final, by: ["a"], initial: true })();
    const summed = initial.u.reduce((sum, slope, voxel) => sum + (slope * ((voxel % 6) + 0.5)) / 6, 0);
    expect(summed / parameters.a).toBeCloseTo(1, 12);
    expect(Object.keys(initial)).toEqual(["u", "v"]);
  });
});

describe("generated reaction-diffusion scenarios", () => {
  const reactions = [
    "k * u * (1 - u) - u * v",
    "a - k * u * v^2",
    "k * v / (a + u^2)",
    "tanh(k * v) - u * mean(u)",
    "w * exp(-u) * sin(t + x)",
  ];
  const walls = [{ flux: 0 }, { value: "w" }, { flux: "k * (w - u)" }];
  const scenarios = fc.record({
    method: fc.constantFrom("adaptive", ...FIXED),
    grid: fc.array(fc.integer({ min: 2, max: 5 }), { minLength: 1, maxLength: 3 }),
    reaction: fc.constantFrom(...reactions),
    diffusion: fc.constantFrom("D", "D * (1 + x)", "D * (1 + u^2)", "D * v"),
    wall: fc.constantFrom(...walls),
    at: fc.record({
      D: between(0.01, 0.05),
      k: between(0.3, 1.2),
      a: between(0.4, 0.9),
      w: between(0.5, 1.5),
    }),
  });

  it("pass Taylor's test of order 2", () => {
    const property = fc.property(scenarios, ({ method, grid, reaction, diffusion, wall, at }) => {
      const scenario = pair(
        method,
        // These two methods take only a reaction that is linear in its field.
        {
          reaction: ["implicit", "split"].includes(method) ? reactions[1] : reaction,
          diffusion,
          boundary: { xmin: wall },
        },
        { size: grid.map(() => 1), grid },
      );
      const [coarse, fine] = taylorRemainders(
        scenario,
        { final: COST.final, running: "mean(u * v)" },
        at,
        [4e-4, 1e-4],
      );
      expect(1 + Math.log2(coarse / fine) / 2).toBeGreaterThan(1.9);
    });
    fc.assert(property, { numRuns: 20 });
  });
});
