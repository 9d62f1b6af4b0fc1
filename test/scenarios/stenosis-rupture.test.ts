import fc from "fast-check";
import { expect, test } from "vitest";
import { readScenarioFile } from "../../src/io/files/library.ts";
import { finalRow, simulate } from "../support.ts";
import { between } from "./support.ts";

const { checks: _, ...scenario } = readScenarioFile("scenarios/vascular/stenosis-rupture.yaml")
  .data as Record<string, Record<string, unknown>>;
const { parameters, units, averages, materials } = scenario;

test("at a constant shear rate of 100 /s, the memory rule gives 0.003727 Pa s after 3 s", () => {
  const { m, memory_term, mu_floor } = scenario.definitions;
  const { viscosity, density } = scenario.flow;
  const row = finalRow({
    units,
    parameters,
    averages,
    definitions: { m, memory_term, mu_floor, age: "t" },
    domain: { size: [1, 1], grid: [2, 4], periodic: ["x"] },
    time: { step: 0.01, end: 3, record: 3 },
    flow: {
      viscosity,
      density,
      equations: "stokes",
      initial: ["100 * y", 0],
      boundaries: { ymax: { wall: { speed: 100 } } },
    },
    observables: { viscosity: "mean(flow.viscosity)" },
  });
  expect(Math.abs(row.viscosity / 0.003727 - 1)).toBeLessThan(0.001);
});

test("in simple shear the wall's stress is 2 (C1 + 2 C2 k^2) k", () => {
  fc.assert(
    fc.property(between(0.01, 1), (k) => {
      const { stress } = finalRow({
        units,
        parameters,
        materials,
        time: { step: 1, end: 0 },
        material_points: { sample: { material: "tissue", test: "shear", strain: k } },
        observables: { stress: "sample.stress" },
      });
      expect(stress / (2 * (1e6 + 2 * 1.1e6 * k * k) * k)).toBeCloseTo(1, 8);
    }),
    { seed: 1, numRuns: 5 },
  );
});

test("a soft wall gives way, the deposit is loaded, and it breaks when its stress reaches s_crit", () => {
  const set = {
    h: 0.08,
    dt: 0.02,
    period: 0.4,
    t0: 0.12,
    mu_th: 0.01,
    v_th: 0.5,
    stiffness: 1e-4,
    s_crit: 1e-3,
  };
  const simulation = simulate(scenario, {
    set,
    observe: { swelling: "integral_in(wall.volume_ratio - 1, wall)" },
  });
  const { outcome, series } = simulation.run();
  expect([outcome, series.stage.at(-1)]).toEqual(["ruptured", 2]);
  expect(series.rupture_ratio.at(-1)).toBeGreaterThanOrEqual(1);
  expect(Math.max(...series.wall_displacement_max)).toBeGreaterThan(10);
  expect(Math.max(...series.swelling.map(Math.abs))).toBeLessThan(1e-3);
  expect(simulation.violations()).toEqual([]);
});
