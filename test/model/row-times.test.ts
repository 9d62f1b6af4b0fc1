import { expect, test } from "vitest";
import { run } from "../../entry/api.ts";

const decay = { format: 1, globals: { u: { initial: 1, rate: "-u" } }, observables: { level: "u" } };

test("listed times get rows, on ticks or between them, and leave the course of the run alone", () => {
  const time = { step: 0.5, end: 2 };
  const { series, stateHash } = run(
    { ...decay, time: { ...time, record_at: [1.5, 0.31, 0.3, 0.3, 0, 7] } },
    { seed: 1 },
  );
  expect(series.t).toEqual([0, 0.3, 0.31, 1.5, 2]);
  for (const [row, t] of series.t.entries()) expect(series.level[row]).toBeCloseTo(Math.exp(-t), 6);
  expect(stateHash).toBe(run({ ...decay, time }, { seed: 1 }).stateHash);
  expect(run({ ...decay, time: { ...time, record: 1, record_at: [0.3, 1] } }).series.t).toEqual([
    0, 0.3, 1, 2,
  ]);
});

test("they are on the run's clock, whatever a stage's unit", () => {
  const { series } = run({
    format: 1,
    units: { time: "h" },
    time: { record_at: [0.25, 1.5] },
    observables: { own: { value: "t", unit: "min" } },
    stages: { first: { time: { end: 1 } }, second: { units: { time: "min" }, time: { step: 7, end: 60 } } },
  });
  expect(series.t).toEqual([0, 0.25, 1, 1, 1.5, 2]);
  expect(series.own[4]).toBeCloseTo(30, 12);
});
