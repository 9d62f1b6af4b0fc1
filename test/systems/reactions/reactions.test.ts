import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { finalRow, resume, simulate } from "../../support.ts";

const ROBERTSON = [
  { reaction: "A -> B", forward: 0.04 },
  { reaction: "2 B -> B + C", forward: 3e7 },
  { reaction: "B -> A", by: "C", forward: 1e4 },
];
const species = { A: { initial: 1 }, B: {}, C: {} };
const time = { step: 10, end: 40 };
const line = { size: [4], grid: [4] };
const read = (how: (name: string) => string) => ({ a: how("A"), b: how("B"), c: how("C") });

describe("Robertson's stiff network gives the same values at t = 40", () => {
  test.each([
    ["stirred", { globals: species, reactions: ROBERTSON, observables: read((name) => name) }],
    [
      "in every voxel",
      { domain: line, fields: species, reactions: ROBERTSON, observables: read((name) => `mean(${name})`) },
    ],
    [
      "inside every cell",
      {
        domain: line,
        cells: { cell: { body: "point", variables: species, reactions: ROBERTSON } },
        place: [{ count: 2 }],
        observables: read((name) => `average(${name})`),
      },
    ],
    [
      "as a time course",
      {
        time_courses: {
          flask: {
            species: { A: 1, B: 0, C: 0 },
            reactions: ROBERTSON,
            readouts: { fA: "A", fB: "B", fC: "C" },
          },
        },
        observables: read((name) => `f${name}(t)`),
      },
    ],
  ])("%s", (_, scenario) => {
    const simulation = simulate({ time, ...scenario });
    const { a, b, c } = simulation.run().series;
    // Hairer and Wanner, Solving Ordinary Differential Equations II.
    expect(a[4] / 0.7158270687).toBeCloseTo(1, 3);
    expect(b[4] / 9.185534765e-6).toBeCloseTo(1, 3);
    expect(a[4] + b[4] + c[4]).toBeCloseTo(1, 9);
    expect(simulation.violations()).toEqual([]);
  });
});

test("binding keeps both totals and settles at the law of mass action", () => {
  const amount = fc.double({ min: 0.1, max: 10, noNaN: true });
  fc.assert(
    fc.property(amount, amount, amount, fc.integer({ min: 1, max: 3 }), (a, b, reverse, n) => {
      const row = finalRow({
        time: { step: 500, end: 500 },
        globals: { A: { initial: a }, B: { initial: b }, C: {} },
        reactions: [{ reaction: `A + ${n} B <-> C`, forward: 2, reverse }],
      });
      expect(row.A + row.C).toBeCloseTo(a, 9);
      expect(row.B + n * row.C).toBeCloseTo(b, 9);
      expect((2 * row.A * row.B ** n) / (reverse * row.C)).toBeCloseTo(1, 5);
    }),
    { numRuns: 15 },
  );
});

test("a written law, a source, units and a variable's own rate add up", () => {
  const row = finalRow(`
units: { time: s, concentration: nM }
time: { step: 1, end: 2 }
globals: { S: { unit: nM, initial: 5 }, P: { unit: nM, rate: 1 } }
reactions:
  - { reaction: S -> 2 P, rate: 60 nM/min * S / (3 nM + S) }
  - { reaction: nothing -> P, forward: 0.5 }`);
  expect(5 - row.S + 3 * Math.log(5 / row.S)).toBeCloseTo(2, 6);
  expect(row.P).toBeCloseTo(2 * (5 - row.S) + 3, 6);
});

test("a state's reactions run only in that state, and a dead one takes none from its type", () => {
  const row = finalRow(`
domain: { size: [4] }
time: { step: 1, end: 6 }
cells:
  cell:
    body: point
    variables: { A: { initial: 1 }, B: {} }
    reactions: [{ reaction: nothing -> B, forward: 1 }]
    states:
      idle: { transitions: [{ after: 1.5, to: busy }] }
      busy: { reactions: [{ reaction: A -> nothing, forward: 0.5 }], transitions: [{ after: 2, to: gone }] }
      gone: { dead: true }
place: [{ count: 1 }]
observables: { a: sum(A), b: sum(B) }`);
  expect(row.a).toBeCloseTo(Math.exp(-1), 7);
  expect(row.b).toBeCloseTo(3.5, 9);
});

describe("a time course", () => {
  const chain = `
parameters: { k: 1 }
time: { step: 0.01, end: 3, record: 1 }
time_courses:
  chain:
    species: { A: 1, B: 0 }
    reactions: [{ reaction: A -> B, forward: k }, { reaction: B -> nothing, forward: k }]
    readouts: { level: B, most: { highest: B } }
observables: { now: level(t), so_far: most(t), early: level(0.505), before: level(-1) }`;

  test("gives a readout and its highest value at any time", () => {
    const row = finalRow(chain);
    expect(row.now).toBeCloseTo(3 * Math.exp(-3), 7);
    expect(row.so_far).toBeCloseTo(Math.exp(-1), 7);
    expect(row.early).toBeCloseTo(0.505 * Math.exp(-0.505), 4);
    expect(row.before).toBe(0);
  });

  test("follows a parameter that changes, in a resumed run too", () => {
    const changed = `${chain}\nchanges: [{ at: 1, set: { k: 2 } }]`;
    const whole = simulate(changed).run();
    expect(whole.series.now[3]).toBeCloseTo(6 * Math.exp(-6), 7);
    const half = simulate(changed, { until: 2 });
    half.run();
    expect(resume(half, { until: 3 }).run().series).toEqual(whole.series);
  });

  test("cannot depend on the rest of the run, or take a function's name", () => {
    expect(() => simulate(chain.replace("forward: k }]", "forward: t }]"))).toThrow(/cannot depend on t/);
    expect(() => simulate(chain.replace("{ level: B", "{ exp: A, level: B"))).toThrow(/already a function/);
  });
});

test.each([
  ["{ reaction: A = B, forward: 1 }", /one arrow/],
  ['{ reaction: "A ->", forward: 1 }', /write "nothing"/],
  ["{ reaction: A + -> B, forward: 1 }", /expected a species/],
  ["{ reaction: A -> Q, forward: 1 }", /reactions\[0\].reaction.*"Q"/],
  ["{ reaction: A -> B }", /say how fast/],
  ["{ reaction: A -> B, forward: -1 }", /forward: a rate constant must be zero or more/],
  ["{ reaction: A <-> B, forward: 1 }", /needs a "reverse"/],
  ["{ reaction: A -> B, forward: 1, reverse: 1 }", /written with "<->"/],
  ["{ reaction: A -> B, rate: 1, by: A }", /"by" has nothing to do/],
  ["{ reaction: A + B -> B, forward: 1 /s }", /units do not convert/],
  ["{ reaction: A -> u, forward: 1 }", /A is a global and u a field/],
  ["{ reaction: u -> v, forward: 1 }", /both need the adaptive method/],
  ["{ reaction: u -> w, forward: 1 }", /the same region/],
])("%s is refused", (reaction, message) => {
  const scenario = `
domain: { size: [4], grid: [4] }
time: { end: 1 }
globals: { A: { unit: nM }, B: { unit: nM } }
fields: { u: {}, v: { method: implicit }, w: { region: x < 2 } }
reactions: [${reaction}]`;
  expect(() => simulate(scenario)).toThrow(message);
});
