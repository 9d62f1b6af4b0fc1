import { expect, test } from "vitest";
import { RunError } from "../../../src/core/errors.ts";
import { finalRow, simulate } from "../../support.ts";

function culture(type: object, { count = 1, step = 1, end = 10, ...rest } = {}) {
  return {
    domain: { size: [1000, 1000] },
    time: { step, end },
    cells: { a: { body: "point", ...type } },
    place: [{ type: "a", count, region: { disc: { radius: 100 } } }],
    ...rest,
  };
}

test.each([0.37, 1, 10])("timed cycles keep their length at a step of %d", (step) => {
  const states = {
    g1: { transitions: [{ after: 0.9, to: "g2" }] },
    g2: { transitions: [{ after: 0.7, divide: true, to: "g1" }] },
  };
  const observe = { n: "count(g1)", age: "average(age)", generation: "smallest(generation)" };
  const row = finalRow(culture({ states }, { step }), { observe });
  expect(row).toMatchObject({ n: 64, generation: 6 });
  expect(row.age).toBeCloseTo(0.4, 9);
});

test.each([0.1, 5])("a birth-death process grows as exp((b - d) t) at a step of %d", (step) => {
  const transitions = [
    { rate: 0.5, divide: true },
    { rate: 0.3, remove: true },
  ];
  const simulation = simulate(culture({ transitions }, { step, end: 5, count: 5000 }));
  // One founder leaves a variance of (b + d) / (b - d) e (e - 1).
  const error = Math.sqrt((4 * Math.E * (Math.E - 1)) / 5000);
  expect(Math.abs(simulation.run().series.a.at(-1)! / 5000 - Math.E)).toBeLessThan(3 * error);
  expect(simulation.violations()).toEqual([]);
});

test.each(["t", "age", "time_in_state"])(
  "a rate that rises with %s gives the right survival at a long step",
  (clock) => {
    const transitions = [{ rate: `0.1 * ${clock}`, remove: true }];
    const survival = Math.exp(-0.05 * 4 ** 2);
    const { a } = finalRow(culture({ transitions }, { step: 2, end: 4, count: 10000 }));
    expect(Math.abs(a / 10000 - survival)).toBeLessThan(3 * Math.sqrt((survival * (1 - survival)) / 10000));
  },
);

test("chances exclude one another, and are not tried in the step of arrival", () => {
  const states = {
    early: { transitions: [{ after: 0.5, to: "ready" }] },
    ready: {
      transitions: [
        { chance: 0.5, to: "left" },
        { chance: 0.5, to: "right" },
      ],
    },
    left: {},
    right: {},
  };
  const observe = { ready: "count(ready)", left: "count(left)" };
  const { series } = simulate(culture({ states }, { count: 10000, end: 2 }), { observe }).run();
  expect(series.ready).toEqual([0, 10000, 0]);
  expect(Math.abs(series.left[2] - 5000)).toBeLessThan(150);
});

test("growth and variables follow their equations, stiff or not, at a long step", () => {
  const variables = {
    slow: { initial: 1, rate: "-0.1 * slow" },
    stiff: { rate: "-1e7 * (stiff - cos(t))" },
    dose: { rate: "age * radius^2" },
  };
  const observe = { volume: "sum(volume)", slow: "sum(slow)", stiff: "sum(stiff)", dose: "sum(dose)" };
  const row = finalRow(culture({ volume: Math.PI, growth: "0.1 * volume", variables }, { step: 5 }), {
    observe,
  });
  expect(row.volume).toBeCloseTo(Math.PI * Math.E, 6);
  expect(row.slow).toBeCloseTo(1 / Math.E, 7);
  expect(row.stiff).toBeCloseTo(Math.cos(10), 6);
  expect(row.dose).toBeCloseTo(100, 5);
});

test("division conserves volume, centre of volume and split variables, and records lineage", () => {
  const type = {
    volume: 90,
    variables: { amount: { initial: 6, division: "split" }, level: { initial: 2 } },
    states: {
      stem: {
        transitions: [
          {
            when: "t >= 2",
            divide: {
              axis: [0, 2],
              share: 1 / 3,
              separation: 9,
              daughter: { to: "mature", set: { level: "level + 1" } },
            },
            to: "resting",
          },
        ],
      },
      resting: {},
      mature: {},
    },
  };
  const simulation = simulate(
    { ...culture(type), place: [{ at: [[500, 500]] }] },
    {
      observe: {
        volume: "sum(volume)",
        moment: "sum(volume * y)",
        y: "sum(y, mature)",
        amount: "sum(amount, mature)",
        all: "sum(amount)",
        level: "sum(level)",
        kin: "sum(10 * parent + founder, mature)",
      },
    },
  );
  const last = Object.entries(simulation.run().series).map(([name, values]) => [name, values.at(-1)]);
  expect(Object.fromEntries(last)).toEqual({
    t: 10,
    a: 2,
    volume: 90,
    moment: 45000,
    y: 506,
    amount: 2,
    all: 6,
    level: 5,
    kin: 11,
  });
  expect([...simulation.model.tables[0].rows()]).toEqual([
    [0, "placed", 1, 0, "a.stem"],
    [2, "born", 2, 1, "a.stem"],
  ]);
});

test("a dead state stops what the type does, and keeps its own rules", () => {
  const type = {
    volume: 1,
    growth: 1,
    transitions: [{ when: "volume > 2.5", to: "dying" }],
    states: { well: {}, dying: { dead: true, transitions: [{ after: 3, remove: true }] } },
  };
  const { series } = simulate(culture(type, { end: 6 }), {
    observe: { volume: "sum(volume)", alive: "count(alive)" },
  }).run();
  expect(series).toMatchObject({ volume: [1, 2, 3, 3, 3, 0, 0], alive: [1, 1, 0, 0, 0, 0, 0] });
});

test("each daughter draws its own duration on entering a state", () => {
  const type = {
    variables: { wait: {} },
    states: { cycling: { set: { wait: "uniform(1, 2)" }, transitions: [{ after: "wait", divide: true }] } },
  };
  const row = finalRow(culture(type, { end: 6 }), {
    observe: { low: "smallest(wait)", high: "largest(wait)", over: "count(time_in_state > wait)" },
  });
  expect(row.low).toBeGreaterThanOrEqual(1);
  expect(row.high - row.low).toBeGreaterThan(0.5);
  expect(row.over).toBe(0);
});

test("a cell that becomes another type keeps shared variables, and the budgets follow", () => {
  const cells = {
    a: {
      body: "point",
      variables: { lipid: { rate: 1 }, own: { initial: 4 } },
      transitions: [{ when: "lipid >= 3", become: "b" }],
    },
    b: { body: "point", variables: { lipid: {}, fresh: { initial: 7 } } },
  };
  const simulation = simulate(
    { ...culture({}, { count: 5 }), cells },
    { observe: { all: "sum(100 * lipid + 10 * own + fresh, b)" } },
  );
  expect(simulation.run().series.all.at(-1)).toBe(5 * 307);
  expect(simulation.budgets().map((budget) => budget.entries["changed type"])).toEqual([-5, 5]);
});

test.each([
  [{ transitions: [{ divide: true }] }, /say when this happens/],
  [{ transitions: [{ rate: 1 }] }, /say what happens/],
  [{ transitions: [{ rate: 1, after: 1, remove: true }] }, /one timer/],
  [{ transitions: [{ rate: 1, remove: true, divide: true }] }, /a removed cell is gone/],
  [{ transitions: [{ rate: "2 h", remove: true }] }, /expected 1\/time but found time/],
  [{ states: { quiet: { transitions: [{ rate: 1, to: "quite" }] } } }, /did you mean "quiet"/],
  [{ transitions: [{ rate: 1, set: { volum: 1 } }] }, /did you mean "volume"/],
  [{ states: { s: { variables: { v: { rate: 1 } } } } }, /unknown variable of a "v"/],
  [{ body: "shpere" }, /did you mean "sphere"/],
  [{ body: "sphere" }, /needs a "radius" or a "volume"/],
])("the type %j is refused", (type, message) => {
  expect(() => simulate(culture(type))).toThrow(message);
});

test.each([
  [
    { transitions: [{ rate: "2 - t", set: { age: 0 } }] },
    /transitions\[0\].rate: the value is -0.5 in cell 1 \(a\) at \(.*\), t = 3/,
  ],
  [{ transitions: [{ chance: 1.2, remove: true }] }, /the chances add up to 1.2/],
  [{ transitions: [{ after: 0, divide: true }] }, /division repeats with no time passing/],
  [{ transitions: [{ after: 0, to: "a" }] }, /transitions in one step/],
  [{ variables: { v: { initial: 1, rate: "v^2" } } }, /variables.v.rate: v .* in cell 1/],
  [{ variables: { v: { rate: "sqrt(-id)" } } }, /v became NaN in cell 1/],
])("the type %j stops the run", (type, message) => {
  expect(() => simulate(culture(type)).run()).toThrow(message);
  expect(() => simulate(culture(type)).run()).toThrow(RunError);
});
