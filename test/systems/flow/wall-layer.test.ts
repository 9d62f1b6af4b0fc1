import { describe, expect, test } from "vitest";
import { finalRow, resume, simulate } from "../../support.ts";
import { channel } from "./support.ts";

/** An open layer that the fluid above it pulls along. */
const layer = (viscosity, shear = 3) => ({
  equations: "stokes",
  steady: true,
  viscosity,
  boundaries: { xmin: "outlet", xmax: "outlet", ymax: { outlet: { shear } } },
});

describe("an outlet's shear", () => {
  test.each([
    ["ymax", [4, 1], "at(flow.x, 2, 0.5)", { xmin: "outlet", xmax: "outlet" }],
    ["ymin", [4, 1], "at(flow.x, 2, 0.5)", { xmin: "outlet", xmax: "outlet" }],
    ["xmax", [1, 4], "at(flow.y, 0.5, 2)", { ymin: "outlet", ymax: "outlet" }],
  ])("on %s drives Couette's flow", (side, size, speed, ends) => {
    const flow = { ...layer(2), boundaries: { ...ends, [side]: { outlet: { shear: 3 } } } };
    const row = finalRow({ domain: { size, grid: [8, 8] }, time: { end: 1 }, flow, observables: { speed } });
    expect(row.speed).toBeCloseTo(0.75, 5);
  });

  test("is the same at every height of a thin layer whose viscosity varies along and across it", () => {
    // u = 3 (y + b y^2 / 2), with b = 0.9 in the middle
    const { rate } = finalRow({
      domain: { size: [2000, 1], grid: [64, 16] },
      time: { end: 1 },
      flow: layer("1 / (1 + 0.9 * exp(-((x - 1000) / 300)^2) * y)"),
      observables: { rate: "at(flow.stream_function, 1000, 1)" },
    });
    expect(Math.abs(rate / (3 * (1 / 2 + 0.9 / 6)) - 1)).toBeLessThan(0.005);
  });
});

describe("solve_change", () => {
  const thickening = (flow) =>
    channel({
      time: { end: 6 },
      globals: { mu: { initial: 1, rate: 0.1 } },
      flow: { viscosity: "mu", ...flow },
      observables: { seen: "mean(flow.viscosity)" },
    });

  test("keeps a flow until what it reads has changed by that share", () => {
    const { seen } = simulate(thickening({ solve_change: "25 %" })).run().series;
    expect([...new Set(seen.map((value) => value.toFixed(6)))]).toEqual(["1.000000", "1.300000"]);
  });

  test("is refused for an unsteady flow", () => {
    const unsteady = thickening({ solve_change: 0.1, steady: null, density: 1 });
    expect(() => simulate(unsteady)).toThrow(/solve_change[\s\S]*no effect on an unsteady flow/);
  });
});

describe("the flow within a field's equation", () => {
  const carried = (field, viscosity = "1 + u") => ({
    domain: { size: [4, 1], grid: [12, { spacing: "0.05 + 0.2 * y" }] },
    time: { step: 0.5, end: 2 },
    flow: { ...layer(viscosity), solve_change: 0.05 },
    fields: { u: { advection: "flow", upwinding: "exponential", diffusion: 0.01, ...field } },
    observables: { low: "min(u)", high: "max(u)", moment: "integral((x - 1.5) * u)" },
  });
  const fed = { boundary: { ymin: { flux: "0.1 * (x > 1 and x < 2)" } } };

  test("leaves a uniform field as it is, however the flow bends", () => {
    const row = finalRow(carried({ initial: 2, inflow: 2 }, "1 + 20 * t * exp(-(x - 2)^2 - 4 * y)"));
    expect(row.low).toBeCloseTo(2, 9);
    expect(row.high).toBeCloseTo(2, 9);
  });

  test("carries a field as the same velocity written out does", () => {
    const written = finalRow(carried({ ...fed, advection: ["3 * y", 0] }, 1));
    expect(finalRow(carried(fed, 1)).moment / written.moment).toBeCloseTo(1, 4);
    expect(written.moment).toBeGreaterThan(0.03);
  });

  test("closes the budget, and resumes to the same bits, while the field thickens the fluid", () => {
    const whole = simulate(carried(fed));
    const { stateHash } = whole.run();
    expect(whole.violations()).toEqual([]);

    const first = simulate(carried(fed), { until: 1 });
    first.run();
    expect(resume(first, { until: 2 }).run().stateHash).toBe(stateHash);
  });
});
