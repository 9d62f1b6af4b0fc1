import fc from "fast-check";
import { expect, test } from "vitest";
import { Scenario } from "../../../src/model/loading/scenario.ts";
import { Simulation } from "../../../src/model/simulation.ts";
import { FIELDS } from "../../../systems/fields/field.ts";
import { builtInSystems } from "../../../systems/index.ts";
import { METHODS } from "./support.ts";

/** Stands for cells: sources and sinks that move from tick to tick. It checks the exposure against the ledger. */
const exchanger = {
  name: "exchanger",
  build(model) {
    const [field] = model.find(FIELDS);
    const { source, sink, trackExposure } = field.exchange();
    const exposure = trackExposure();
    const taken = model.world.state.keep("taken", new Float64Array(1));
    const refill = (_, count) => {
      source.set(source.map((_, i) => ((i + count) % 7 === 0 ? 3 : 0)));
      sink.set(sink.map((_, i) => ((i + count) % 3 === 0 ? 20 : 0)));
    };
    const collect = () => {
      taken[0] +=
        exposure.reduce((sum, value, i) => sum + value * sink[i], 0) * model.domain.grid.voxelVolume;
    };
    model.schedule({ name: "refill", phase: "sources", advance: refill });
    model.schedule({ name: "collect", phase: "states", advance: collect });
    model.addInvariant("exposure", () => {
      const gap = Math.abs(taken[0] + field.account.audit().entries.uptake);
      return gap <= 1e-11 * taken[0] ? undefined : `off by ${gap}`;
    });
  },
};

const scenarios = (method) =>
  fc
    .record({
      grid: fc.array(fc.integer({ min: 3, max: 6 }), { minLength: 1, maxLength: 3 }),
      periodic: fc.boolean(),
      region: fc.constantFrom(undefined, { ball: { radius: 0.45 } }),
      initial: fc.constantFrom(0, "x < 0.5", "uniform(0, 2)"),
      size: fc.constantFrom(...(/explicit|alternating/.test(method) ? [0, 0.01, 1] : [0, 0.01, 1, 1e4])),
      shape: fc.constantFrom("1", "1 + x * t", "u", "0.1 + v"),
      reaction: fc.constantFrom(
        undefined,
        "-30 * u",
        "v - x * u",
        "u",
        ...(/adaptive|explicit|alternating/.test(method) ? ["-9 * u / (0.01 + u)"] : []),
      ),
      wall: fc.constantFrom(
        undefined,
        { value: 0 },
        { value: "1 + sin(t)" },
        { flux: 2 },
        { flux: "-4 * u / (0.1 + u)" },
      ),
      // A scheme of second order stays positive only with steps that follow the solution.
      step: fc.constantFrom(...(method === "alternating" ? [0.001, 0.01] : [0.01, 0.5])),
    })
    .map(({ grid, periodic, region, initial, size, shape, reaction, wall, step }) => ({
      format: 1,
      domain: { size: grid.map(() => 1), grid, periodic: periodic && grid.length > 1 ? ["y"] : [] },
      time: { step, end: 3 * step },
      fields: {
        u: {
          method,
          region,
          initial,
          diffusion: `${size} * (${shape})`,
          reaction,
          boundary: wall && { all: wall },
        },
        v: { initial: "x", diffusion: 0.1, reaction: "g * u - v" },
      },
      globals: { g: { initial: "mean(u)", rate: "mean(v) - g" } },
      observables: { lowest: "min(min(u, v))", probe: `at(u, ${grid.map(() => 0.1)})` },
    }));

test.each(METHODS)("%s closes its budgets, stays positive and resumes to the same bits", (method) => {
  fc.assert(
    fc.property(scenarios(method), (given) => {
      const scenario = new Scenario(JSON.parse(JSON.stringify(given)), [...builtInSystems, exchanger]);
      const whole = new Simulation(scenario, { seed: 1 });
      whole.step();
      const checkpoint = whole.checkpoint();
      const result = whole.run();
      expect(whole.violations()).toEqual([]);
      for (const { imbalance } of whole.budgets()) expect(Math.abs(imbalance)).toBeLessThan(1e-11);
      expect(Math.min(...result.series.lowest)).toBeGreaterThanOrEqual(0);
      expect(new Simulation(scenario, { checkpoint }).run()).toEqual(result);
    }),
    { numRuns: 20, endOnFailure: true },
  );
});
