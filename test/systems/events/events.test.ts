import { expect, test } from "vitest";
import { finalRow, resume, simulate } from "../../support.ts";

const dosing = (event, rest = {}) => ({
  parameters: { k: 1 },
  time: { step: 1, end: 5 },
  globals: { drug: { rate: "-k * drug" } },
  events: { dose: { set: { drug: "drug + 1" }, ...event } },
  observe: { given: "dose", last: "dose.time" },
  ...rest,
});
const withCells = { domain: { size: [1] }, cells: { bystander: { body: "point" } } };

test("set times are met exactly within a tick, the start included", () => {
  const { series } = simulate(dosing({ every: 0.7, count: 4 })).run();
  const expected = [0, 0.7, 1.4, 2.1].reduce((sum, time) => sum + Math.exp(time - 5), 0);
  expect(series.drug[0]).toBe(1);
  expect(series.drug.at(-1) / expected).toBeCloseTo(1, 6);
  expect(series.given).toEqual([1, 2, 3, 4, 4, 4]);
});

test("among cells an event waits for the end of the tick", () => {
  const row = finalRow(dosing({ at: 2.4 }, withCells));
  expect(row.last).toBe(3);
  expect(row.drug).toBeCloseTo(Math.exp(-2), 7);
});

test("a condition is met where it comes true, once or each time", () => {
  expect(finalRow(dosing({ when: "drug < 0.5" })).given).toBe(1);

  const simulation = simulate(dosing({ when: "drug < 0.5", repeat: true }));
  simulation.run();
  const times = [...simulation.model.tables[0].rows()].map(([time]) => time);
  expect(times).toHaveLength(5);
  for (const [k, time] of times.entries()) expect(time).toBeCloseTo(k && Math.LN2 + (k - 1) * Math.log(3), 6);
});

test("beside set times, a condition is tested only then", () => {
  const row = finalRow(dosing({ every: 0.5, when: "drug < 0.3" }));
  expect([row.given, row.last]).toEqual([4, 4.5]);
});

test("new values are worked out together, and one event sets off another", () => {
  const row = finalRow({
    time: { end: 1 },
    globals: { a: { initial: 1 }, b: { initial: 2 } },
    events: { echo: { when: "swap" }, swap: { at: 0.123, set: { a: "b", b: "a" } } },
    observe: { heard: "echo.time" },
  });
  expect(row).toMatchObject({ a: 2, b: 1, heard: expect.closeTo(0.123, 12) });
});

const surgery = {
  domain: { size: [10], grid: [20] },
  time: { step: 0.5, end: 6 },
  fields: {
    n: { initial: 0.1, diffusion: 0.1, reaction: "n * (1 - n)", boundary: { xmin: { flux: "-n" } } },
  },
  events: { resect: { when: "mean(n) > 0.6", repeat: true, set: { n: "if(x < 6, uniform(0, 0.1), n)" } } },
};

test("what an event takes from a field is in the ledger", () => {
  const simulation = simulate(surgery);
  expect(Math.max(...simulation.run().series.mean_n)).toBeLessThan(0.6);
  expect(simulation.budgets()[0].entries["event resect"]).toBeLessThan(-2);
  expect(simulation.violations()).toEqual([]);
});

test("neither rows nor a stop between ticks change the course", () => {
  const whole = simulate(surgery).run().stateHash;
  expect(simulate(surgery, { record: 0.07 }).run().stateHash).toBe(whole);
  const stopped = simulate(surgery, { until: 2.99 });
  stopped.run();
  expect(resume(stopped, { until: 6 }).run().stateHash).toBe(whole);
});

test.each([
  [{}, /say when it happens/],
  [{ at: 1, count: 2 }, /needs "every"/],
  [{ at: 1, repeat: true }, /"when" alone/],
  [{ every: 0 }, /must be a positive/],
  [{ at: 1, set: { k: 2 } }, /is a parameter.*"changes"/],
  [{ at: 1, set: { drugs: 2 } }, /drugs.*drug/],
  [{ at: 1, set: { drug: "sqrt(-k)" } }, /events.dose.set.drug: the value is NaN at t = 1/],
  [{ every: 1e-9 }, /over 10000 events/],
])("%j is refused", (event, message) => {
  expect(() => simulate(dosing(event)).run()).toThrow(message);
});
