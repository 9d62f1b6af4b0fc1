import { expect, test } from "vitest";
import { defineSystem, dimensions, ensemble, RunError, uniformBinding } from "../../entry/index.ts";

/** Draws `luck` at the start. A run with less than 0.2 fails. */
const lottery = defineSystem({
  name: "lottery",
  declare(model) {
    const luck = model.world.state.keep("luck", new Float64Array(1));
    const random = model.world.random("luck");
    model.scope.define(
      "luck",
      "a draw",
      uniformBinding("luck", dimensions.NUMBER, () => luck[0]),
    );
    model.onStart(() => luck.fill(random.uniform()));
    model.schedule({
      name: "lottery",
      phase: "states",
      advance() {
        if (luck[0] < 0.2) throw new RunError("out of luck");
      },
    });
  },
});

test("failed runs are left out, and runs that end early count only in the rows that they reached", async () => {
  const scenario = {
    format: 1,
    time: { step: 0.5, end: 2, record: 1 },
    observables: { value: "luck" },
    stop: { tired: "luck < 0.5 and t > 1" },
  };
  const draws: number[] = [];
  const result = await ensemble(scenario, {
    systems: [lottery],
    replicates: 30,
    seed: 1,
    onRun: ({ series }) => draws.push(series.value[0]),
  });
  const [started, finished] = [0.2, 0.5].map((least) => draws.filter((luck) => luck >= least));
  const mean = (values: number[]) => values.reduce((a, b) => a + b) / values.length;
  const squares = finished.map((luck) => (luck - mean(finished)) ** 2).reduce((a, b) => a + b);

  expect(new Set(draws).size).toBe(30);
  expect(result.outcomes).toEqual({
    failed: 30 - started.length,
    tired: started.length - finished.length,
    completed: finished.length,
  });
  expect(result.failures[0].error).toBe("out of luck");
  expect(result.mean.t).toEqual([0, 1, 2]);
  expect(result.count).toEqual([started.length, started.length, finished.length]);
  expect(result.mean.value).toEqual(
    [started, started, finished].map((runs) => expect.closeTo(mean(runs), 12)),
  );
  expect(result.sd.value[2]).toBeCloseTo(Math.sqrt(squares / (finished.length - 1)), 12);
});

test("each warning is counted over the runs that give it, though they share a compiled model", async () => {
  const scenario = {
    format: 1,
    parameters: { a: { value: 0.1, range: [0, 1] } },
    require: [{ that: "a < 0.8", or_warn: "Steep" }],
    warn: [{ when: "a * t > 1", say: "High" }],
    time: { step: 0.25, end: 2 },
    observables: { slope: "a" },
  };
  const draws: number[] = [];
  const { warned } = await ensemble(scenario, {
    replicates: 40,
    vary: ["a"],
    seed: 1,
    onRun: ({ set }) => draws.push(set.a),
  });
  expect(warned).toHaveLength(2);
  for (const [text, least] of Object.entries({ Steep: 0.8, High: 0.5 })) {
    const beyond = draws.filter((a) => a > least);
    expect(warned.find(({ warning }) => warning.startsWith(text))).toMatchObject({
      runs: beyond.length,
      set: { a: beyond[0] },
    });
  }
});

test("a run with a value that is not finite is named", async () => {
  const scenario = {
    format: 1,
    parameters: { a: { value: 0.1, range: [0, 1] } },
    time: { step: 0.5, end: 1 },
    observables: { root: "sqrt(0.7 - a * t)" },
  };
  const { warned } = await ensemble(scenario, { replicates: 20, vary: ["a"], seed: 1 });
  expect(warned).toMatchObject([{ warning: 'the observable "root" is not finite (first at t = 1)' }]);
  expect(warned[0].set.a).toBeGreaterThan(0.7);
});
