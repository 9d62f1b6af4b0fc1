import { expect, test } from "vitest";
import { finalRow, resume, simulate } from "../../support.ts";
import { steady, vessel } from "../walls/support.ts";

const averaging = (average) => ({
  time: { step: 0.4, end: 4 },
  averages: { level: { of: "t", ...average } },
  observables: { seen: "level" },
});

test.each([
  [{}, [0, 0.4, 1, 2]],
  [{ over: 1.5 }, [0, 0.4, 0.75, 2.25]],
  [{ from: 1, to: 3 }, [0, 0.8, 1.5, 2]],
  [{ from: 1, over: 1 }, [0, 0.8, 1.5, 3.5]],
  [{ take: "max", of: "t * (3 - t)" }, [0, 1.76, 2.24, 2.24]],
  [{ take: "min", over: 1.2 }, [0, 0, 0, 2.4]],
  [{ take: "max", over: 1.5 }, [0, 0.8, 1.2, 2.8]],
  [{ take: "min", from: 1, to: 3, of: "(t - 3.5)^2" }, [12.25, 7.29, 2.25, 0.49]],
])("the average of t with %j", (average, expected) => {
  const { seen } = simulate(averaging(average)).run().series;
  for (const [k, row] of [0, 2, 5, 10].entries()) expect(seen[row]).toBeCloseTo(expected[k], 12);
});

const decaying = {
  domain: { size: [1], grid: [4] },
  time: { step: 0.01, end: 1 },
  fields: { c: { initial: "x", reaction: "-c" } },
  averages: { twice: { of: "exposure" }, exposure: { of: "c" } },
  observables: { middle: "at(exposure, 0.5)", total: "integral(twice)" },
};

test("a field's average is a field, which may be averaged in turn", () => {
  const end = finalRow(decaying);
  expect(end.middle).toBeCloseTo(0.5 * (1 - Math.exp(-1)), 4);
  // The integral of (1 - exp(-t)) / t from 0 to 1.
  expect(end.total).toBeCloseTo(0.5 * 0.7965996, 4);
});

test("it resumes bit for bit", () => {
  const first = simulate(decaying, { until: 0.333 });
  first.run();
  expect(resume(first, { until: 1 }).run()).toEqual(simulate(decaying).run());
});

test("an average over the beat sees the flow between ticks", () => {
  const end = finalRow(
    vessel({
      time: { step: 0.5, end: 1 },
      flow: {
        step: 0.01,
        beat: { period: 0.5 },
        boundaries: { xmin: { inlet: { waveform: "sin(2 * pi * beat.time)^2" } } },
      },
      averages: { speed: { of: "flow.x", over: "beat" }, passing: { of: "outflow(xmax)", over: "beat" } },
      observables: { on_grid: "mean(speed)", through: "passing" },
    }),
  );
  expect(end.through).toBeCloseTo(0.5, 6);
  expect(end.on_grid).toBeCloseTo(0.5, 2);
});

test("over the beat of a steady flow it is the value itself", () => {
  const averages = { mean_shear: { of: "wall.shear", over: "beat" } };
  const observables = { gap: "max(abs(mean_shear - wall.shear))", shear: "max(mean_shear)" };
  const end = finalRow(vessel(steady, { averages, observables, walls: { wall: { remodelling: 0.1 } } }));
  expect(end.gap).toBe(0);
  expect(end.shear).toBeGreaterThan(1);
});

test.each([
  [{ of: "level" }, /depends on itself/],
  [{ over: "beat" }, /there is no beat/],
  [{ over: 0.1 }, /at least 0.4/],
  [{ from: 2, to: 1 }, /must come after 2/],
])("refuses %j", (average, message) => expect(() => simulate(averaging(average))).toThrow(message));

test("an average over the last stretch of time moves on, between ticks too", () => {
  const { series } = simulate({
    time: { step: 0.2, end: 2, record: 0.25 },
    averages: { recent: { of: "t", last: 0.7 } },
    observables: { level: "recent" },
  }).run();
  expect(series.level).toEqual(series.t.map((t) => expect.closeTo(Math.max(t / 2, t - 0.35), 12)));
});
