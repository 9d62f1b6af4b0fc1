import fc from "fast-check";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { decodeCheckpoint, encodeCheckpoint } from "../../src/model/checkpoint.ts";
import { resume, simulate } from "../support.ts";

const CULTURE = {
  parameters: { k: 0.4, n: 20, idle: 1 },
  domain: { size: [100, 100] },
  time: { step: 0.5, end: 4, record: 1 },
  cells: {
    a: { body: "point", variables: { c: { rate: "k" } }, transitions: [{ rate: "k", divide: true }] },
  },
  place: [{ count: "n" }],
  observables: { cells: "count()", c: "largest(c)" },
};

test.each([
  [{ record: 1.5 }, [0, 1.5, 3, 4]],
  [{ record: 100 }, [0, 4]],
  [{ until: 0 }, [0]],
  [{ until: 0.2 }, [0, 0.2]],
  [{ until: 0.7, record: 0.1 }, [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]],
  [{ until: 2.2, record: 0.8 }, [0, 0.8, 1.6, 2.2]],
])("with %j the rows are at %j and hold the state at those times", (options, times) => {
  const { series, outcome } = simulate(CULTURE, options).run();
  expect([series.t, outcome]).toEqual([times, "completed"]);
  for (const [row, t] of times.entries()) expect(series.c[row]).toBeCloseTo(0.4 * t, 12);
});

test("the course of a run depends on the seed, and not on what is recorded", () => {
  const hash = (options) => simulate(CULTURE, options).run().stateHash;
  expect(hash({ record: 0.3, observe: { extra: "average(x)" } })).toBe(hash({}));
  expect(hash({ seed: 0 })).not.toBe(hash({}));
});

test("stopping anywhere and resuming equals an unbroken run", () => {
  const tenths = (max: number) => fc.integer({ min: 1, max }).map((n) => n / 10);
  fc.assert(
    fc.property(tenths(40), tenths(20), tenths(20), (stop, more, record) => {
      const first = simulate(CULTURE, { until: stop, record });
      first.run();
      const until = Math.round(10 * (stop + more - 0.1)) / 10;
      expect(resume(first, { until }).run()).toEqual(simulate(CULTURE, { until, record }).run());
    }),
    { numRuns: 60 },
  );
});

test("a stop condition names the outcome and ends the series", () => {
  const simulation = simulate({ ...CULTURE, stop: { ripe: "c > 0.9" } });
  const result = simulation.run();
  expect([result.outcome, result.series.t]).toEqual(["ripe", [0, 1, 2, 2.5]]);
  expect(resume(simulation, { until: 9 }).run()).toEqual(result);
});

test("a steered run replays to the same hash", () => {
  const steered = simulate(CULTURE);
  for (let k = 0; k < 3; k++) steered.step();
  steered.setParameter("k", 0.1);
  const result = steered.run();
  expect(result.series.c.at(-1)).toBeCloseTo(1.5 * 0.4 + 2.5 * 0.1, 12);
  expect(simulate(steered.replayable).run()).toEqual(result);
});

test("a change that could not act is refused", () => {
  const simulation = simulate(CULTURE);
  expect(() => simulation.setParameter("n", 5)).toThrow(/cannot change during a run/);
  expect(() => simulation.setParameter("idle", 5)).toThrow(/nothing in this model reads "idle"/);
  expect(() => simulate({ ...CULTURE, changes: [{ at: 1, set: { kk: 1 } }] })).toThrow(
    /changes\[0\].set.kk: unknown parameter/,
  );
});

test("a damaged checkpoint, or one of a newer format, is refused", () => {
  const bytes = encodeCheckpoint(simulate(CULTURE).checkpoint());
  expect(() => decodeCheckpoint(bytes.subarray(0, bytes.length / 2))).toThrow(/damaged/);
  const entries = unzipSync(bytes);
  expect(() => decodeCheckpoint(zipSync({ ...entries, 3: entries[3].map((byte) => byte ^ 1) }))).toThrow(
    /checksum/,
  );
  const newer = strToU8(strFromU8(entries["checkpoint.json"]).replace('"format":1', '"format":2'));
  expect(() => decodeCheckpoint(zipSync({ ...entries, "checkpoint.json": newer }))).toThrow(/has format 2/);
});

test("an open budget is reported", () => {
  const simulation = simulate(CULTURE);
  simulation.run();
  expect(simulation.violations()).toEqual([]);
  simulation.model.world.entities.remove(1);
  expect(simulation.violations()).toEqual([expect.stringMatching(/budget of a cells is off/)]);
});
