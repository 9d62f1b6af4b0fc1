import fc from "fast-check";
import { expect, test } from "vitest";
import { finalRow, simulate } from "../../support.ts";

const course = (schedule, rest = {}) => ({
  time: { step: 1, end: 10, record: 0.25 },
  schedules: { drug: schedule },
  globals: { exposure: { rate: "drug" } },
  observables: { level: "drug", total: "exposure" },
  ...rest,
});

test("repeated boluses and infusions equal the sum of single ones, and are integrated exactly", () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const dose = fc.record({
    at: between(0, 5),
    every: between(0.1, 4),
    count: fc.nat(6),
    over: fc.option(between(0.01, 3), { nil: undefined }),
  });
  const property = fc.property(dose, between(0.05, 20), ({ at, every, count, over }, tau) => {
    const schedule = { doses: [{ amount: 3, at, every, count, over }], decay_time: tau };
    const { level, total } = finalRow(course(schedule), { until: 10.0123 });
    let [left, given] = [0, 0];
    for (let k = 0; k < count; k++) {
      const since = 10.0123 - at - k * every;
      if (since < 0) continue;
      const running = Math.min(since, over);
      given += over ? (3 * running) / over : 3;
      left += over
        ? ((3 * tau) / over) * -Math.expm1(-running / tau) * Math.exp(-(since - running) / tau)
        : 3 * Math.exp(-since / tau);
    }
    expect(level).toBeCloseTo(left, 8);
    expect(total).toBeCloseTo(tau * (given - left), 5);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test("steps and ramps take their values, and repeat", () => {
  const levels = (schedule) => simulate(course(schedule), { record: 1, until: 6 }).run().series.level;
  expect(
    levels({
      steps: [
        [1, 5],
        [3, 2],
      ],
    }),
  ).toEqual([0, 5, 5, 2, 2, 2, 2]);
  expect(
    levels({
      ramps: [
        [1, 1],
        [3, 5],
        [3, 0],
        [5, 2],
      ],
    }),
  ).toEqual([1, 1, 3, 0, 1, 2, 2]);
  expect(
    levels({
      ramps: [
        [0, 0],
        [3, 3],
      ],
      every: 3,
    }),
  ).toEqual([0, 1, 2, 0, 1, 2, 0]);
});

test("a pulse far shorter than the tick reaches a field in full", () => {
  const source = course(
    {
      steps: [
        [0.3, 1000],
        [0.301, 0],
      ],
      every: 2.5,
    },
    {
      domain: { size: [1], grid: [4] },
      fields: { u: { reaction: "drug" } },
      observables: { level: "mean(u)" },
    },
  );
  expect(finalRow(source).level).toBeCloseTo(4, 9);
});

test("amounts and times are live parameters, and idle while the schedule is unused", () => {
  const parameters = { dose: "2 mg", day_given: "1 day" };
  const source = course(
    { doses: [{ amount: "dose", at: "day_given" }], decay_time: "48 h" },
    { units: { time: "day" }, parameters },
  );
  const simulation = simulate(source);
  simulation.setParameter("day_given", 8);
  expect(simulation.run().series.level.at(-1)).toBeCloseTo(2 / Math.E, 12);

  const unused = simulate({ ...source, globals: {}, observables: {} });
  expect(unused.model.parameters.list().map(({ effect }) => effect)).toEqual(["none", "none"]);
});

test.each([
  [{}, /one of "doses", "steps", "ramps" and "levels"/],
  [{ doses: [{ amount: 1 }] }, /need a "decay_time"/],
  [{ doses: [{ amount: 1 }], decay_time: 0 }, /decay_time: this must be a positive/],
  [{ doses: [{ amount: 1, count: 2 }], decay_time: 1 }, /needs "every"/],
  [{ doses: [{ amount: "t" }], decay_time: 1 }, /cannot depend on t/],
  [{ doses: [{ amount: "1 mg" }, { amount: "1 um" }], decay_time: 1 }, /cannot join mass and length/],
  [
    {
      steps: [
        [2, 1],
        [1, 0],
      ],
    },
    /steps\[1\]\[0\]: the times must not fall/,
  ],
  [{ steps: [[2, 1]], every: 1 }, /outside the period/],
  [{ steps: [[2, 1]], decay_time: 1 }, /only doses decay/],
])("%j is refused", (schedule, message) => {
  expect(() => simulate(course(schedule))).toThrow(message);
});
