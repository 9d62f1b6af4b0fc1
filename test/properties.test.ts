import fc from "fast-check";
import { expect, test } from "vitest";
import { hybridScenario } from "./generated.ts";
import { resume, simulate } from "./support.ts";

const runs = { numRuns: Number(process.env.INTIMA_TEST_RUNS ?? 40) };
const seeds = fc.nat();

test("budgets close to rounding, no concentration is negative, and the lineage accounts for every cell", () => {
  fc.assert(
    fc.property(hybridScenario, seeds, (scenario, seed) => {
      const simulation = simulate(scenario, { seed });
      while (!simulation.finished) {
        simulation.step();
        for (const { imbalance } of simulation.budgets()) expect(Math.abs(imbalance)).toBeLessThan(1e-12);
        expect(simulation.violations()).toEqual([]);
      }
      expect(Math.min(...simulation.series.least)).toBeGreaterThanOrEqual(0);
      const events = [...simulation.model.tables[0].rows()].map((row) => row[1]);
      const tally = (event: string) => events.filter((own) => own === event).length;
      expect(tally("placed") + tally("born") - tally("removed")).toBe(simulation.series.cells.at(-1));
    }),
    runs,
  );
});

test("the same seed gives the same run, unbroken or stopped anywhere and resumed", () => {
  fc.assert(
    fc.property(hybridScenario, seeds, fc.integer({ min: 0, max: 30 }), (scenario, seed, tenths) => {
      const unbroken = simulate(scenario, { seed }).run();
      expect(simulate(scenario, { seed, record: 0.7 }).run().stateHash).toBe(unbroken.stateHash);
      const first = simulate(scenario, { seed, until: tenths / 10 });
      first.run();
      expect(resume(first, { until: 3 }).run()).toEqual(unbroken);
    }),
    runs,
  );
});
