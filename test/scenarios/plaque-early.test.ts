import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readScenarioFile } from "../../src/io/files/library.ts";
import { simulate } from "../support.ts";
import { between, last } from "./support.ts";

const { checks: _, ...scenario } = readScenarioFile("scenarios/vascular/plaque-early.yaml").data;
/** A slow flow on a coarse grid. */
const small = { n: 8, nx: 14, U: 2, dt: 6 };

function run(variant, set, { until = 2, seed = 1, observe = {} } = {}) {
  const simulation = simulate(scenario, {
    variant,
    set: { ...small, ...set },
    until,
    seed,
    record: 0.25,
    observe,
  });
  const { series, outcome } = simulation.run();
  expect(simulation.violations()).toEqual([]);
  const budgets = simulation.model.world.ledger.audit();
  return { series, outcome, ways: Object.fromEntries(budgets.map(({ name, entries }) => [name, entries])) };
}

const settings = fc.record({
  delta: between(0, 0.3),
  A: between(30, 300),
  r_ox: between(2e-5, 3e-4),
  k_F: between(0.005, 0.05),
});
const expectEqual = (a, b) => expect(a / b).toBeCloseTo(1, 7);
const gainOf = ({ intima_volume }) => last(intima_volume) - intima_volume[0];

describe("plaque-early", () => {
  test("as a continuum, keeps its budgets of LDL, cells and volume, and its signs", () => {
    const observe = { oxidised: "integral(c_ox)", least: "min(min(c_i, c_ox, S, M, F, A - F))" };
    const laws = fc.constantFrom([], ["radial"], ["clamped"], ["lumen-ldl"]);
    fc.assert(
      fc.property(settings, laws, (set, more) => {
        const { series, ways } = run(["continuum", ...more], set, { observe, until: 1 });
        const foam = last(series.foam_cells);
        expectEqual(ways.c_i.inner + ways.c_i.outer, last(series.LDL) + last(series.oxidised) + foam);
        expectEqual(ways.M.inner, last(series.macrophages) + foam);
        expectEqual(gainOf(series), foam / set.A);
        expectEqual(-ways.lumen.remodelling, gainOf(series));
        expect(Math.min(...series.least)).toBeGreaterThanOrEqual(0);
        expect(series.intima_volume).toEqual(series.intima_volume.toSorted((a, b) => a - b));
      }),
      { numRuns: 4, seed: 7 },
    );
  });

  test("as a hybrid, keeps them too, and counts its agents exactly", () => {
    const observe = { oxidised: "integral(c_ox)", agents: "count()" };
    fc.assert(
      fc.property(settings, fc.nat(1000), (set, seed) => {
        const { series, ways } = run("hybrid", { ...set, dt: 2 }, { observe, seed });
        const eaten = set.A * gainOf(series);
        expectEqual(ways.c_i.inner + ways.c_i.outer, last(series.LDL) + last(series.oxidised) + eaten);
        expect(ways["macrophage cells"].placed).toBe(last(series.agents));
        expectEqual(0.005 * last(series.agents), last(series.macrophages) + last(series.foam_cells));
        // Each foam cell has eaten w on average.
        expect(Math.abs(last(series.foam_cells) - eaten)).toBeLessThan(5 * Math.sqrt(0.005 * eaten));
      }),
      { numRuns: 3, seed: 7 },
    );
  });

  test("does not start while oxidised LDL is below its threshold", () => {
    const { series } = run("hybrid", { c_th: 1e3 });
    expect([series.signal, series.macrophages, series.thickening_max].map(last).map(Math.abs)).toEqual([
      0, 0, 0,
    ]);
  });

  test("ends as occluded if the wall fills the lumen", () => {
    expect(run("continuum", { A: 0.5, U: 0.2, dt: 2 }, { until: 10 }).outcome).toBe("occluded");
  });
});
