import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { finalRow, simulate } from "../../support.ts";
import { finalCentres, finalGap, spheresAt } from "./support.ts";

const LONG = { time: { step: 100, end: 2000 } };
const LINEAR = { force: "10 * (1 - distance / (a.radius + b.radius))", cutoff: 10 };
const pair = (gap, cell = {}, rest = {}) => spheresAt([[0], [gap]], cell, rest);

describe("a pair at rest", () => {
  test.each([1, 2, 3])("lies 16.024 um apart with PhysiCell's values, in %i dimensions", (dimensions) => {
    const at = [[0, 0, 0].slice(0, dimensions), [5, 4, 3].slice(0, dimensions)];
    expect(finalGap(spheresAt(at, { radius: 8.4127 }, LONG))).toBeCloseTo(16.024, 3);
  });

  test("has the same spacing in other units, and 20/21 of a diameter in none", () => {
    const units = { length: "mm", time: "h" };
    expect(finalGap(pair(0.01, { radius: "8.4127 um" }, { ...LONG, units }))).toBeCloseTo(0.016024, 6);
    expect(finalGap(pair(1, {}, { ...LONG, units: {} }))).toBeCloseTo(200 / 21, 4);
  });

  test("has the spacings of Lima et al. (2021)", () => {
    const agent = { radius: 9.953, core: 0.532, reach: 1.214, adhesion: 0.488836, drag: 2 };
    expect(finalGap(pair(3, agent, LONG))).toBeCloseTo(18.9574, 3);
    const example = { radius: 10, core: 0.5, reach: 1.2, adhesion: 0.5, repulsion: 1 };
    expect(finalGap(pair(3, example, LONG)) / 2).toBeCloseTo(7.1308, 3);
  });

  test("comes apart from a single point, about that point", () => {
    const [a, b] = finalCentres(
      spheresAt(
        [
          [1, 2],
          [1, 2],
        ],
        {},
        LONG,
      ),
    );
    expect(Math.hypot(a[0] - b[0], a[1] - b[1])).toBeCloseTo(200 / 21, 3);
    expect(a[0] + b[0]).toBeCloseTo(2, 10);
    expect([a[2], b[2]]).toEqual([0, 0]);
  });
});

describe("unlike spheres", () => {
  const speeds = (a, b, mechanics = {}) =>
    finalRow({
      ...pair(6),
      time: { step: 1e-3, end: 1e-3 },
      cells: { A: { radius: 5, ...a }, B: { radius: 3, ...b } },
      place: [
        { type: "A", at: [[0]] },
        { type: "B", at: [[6]] },
      ],
      mechanics,
      observables: { left: "sum(velocity.x, A)", right: "sum(velocity.x, B)" },
    });

  test("mix by geometric means, and each moves against its own drag", () => {
    const { left, right } = speeds(
      { repulsion: 4, adhesion: 1, reach: 1.8 },
      { repulsion: 9, adhesion: 4, reach: 1, drag: 2 },
    );
    const force = 6 * (1 - 6 / 8) ** 2 - 2 * (1 - 6 / 12) ** 2;
    expect(left).toBeCloseTo(-force, 9);
    expect(right).toBeCloseTo(force / 2, 9);
  });

  test("take their affinity, a state's before its type's", () => {
    const states = { repulsion: 0, states: { sticky: {}, loose: {} } };
    const pull = (affinity) => speeds(states, {}, { affinity }).left / (0.4 * (1 - 6 / 10) ** 2);
    expect(pull({ B: { A: 3 } })).toBeCloseTo(3, 9);
    expect(pull({ "A.sticky": { B: 5 }, A: { B: 3, A: 7 } })).toBeCloseTo(5, 9);
    expect(pull({ loose: { B: 5 } })).toBeCloseTo(1, 9);
  });

  test("push from a fixed one, which stays", () => {
    const { left, right } = speeds({ fixed: true, adhesion: 0 }, { motion: { velocity: [1] } });
    expect(left).toBe(0);
    expect(right).toBeCloseTo(1 + 10 / 16, 9);
  });

  test.each([1, 0.1])("follow the law of Osborne et al. (2017), with attraction scaled by %d", (scale) => {
    const force = `if(distance < 5, -50 * log(distance / 5),
      -50 * if(a.A == b.A, 1, ${scale}) * (distance / 5 - 1) * exp(-5 * (distance / 5 - 1)))`;
    const { left, right } = speeds({}, {}, { law: { force, cutoff: 12.5 }, step: 1e-3 });
    expect(left).toBeCloseTo(scale * 10 * Math.exp(-1), 9);
    expect(right).toBeCloseTo(-left, 9);
  });
});

describe("the integrators", () => {
  test.each([
    ["euler", 1],
    ["adams-bashforth", 2],
  ])("%s has order %i", (method, order) => {
    // The overlap u = 1 - d / 10 obeys u' = -2 u^2.
    const exact = 10 * (1 - 0.5 / (1 + 2 * 0.5));
    const error = (step) => finalGap(pair(5, { adhesion: 0 }, { mechanics: { step, method } })) - exact;
    expect(Math.log2(error(0.01) / error(0.005))).toBeCloseTo(order, 1);
  });

  test.each(["euler", "adams-bashforth"])("%s splits a step that would be unstable", (method) => {
    const mechanics = { step: 100, method };
    expect(finalGap(pair(2, {}, { ...LONG, mechanics }))).toBeCloseTo(200 / 21, 3);
    const spring = { force: "50 * (7 - distance)", cutoff: 20 };
    expect(finalGap(pair(2, {}, { ...LONG, mechanics: { ...mechanics, law: spring } }))).toBeCloseTo(7, 3);
  });

  test("a step longer than the tick is taken once every few ticks", () => {
    const source = pair(9, { adhesion: 0 }, { mechanics: { step: 1 }, observables: { x: "largest(x)" } });
    const { x } = simulate({ ...source, time: { step: 0.5, end: 1 } }).run().series;
    expect(x[1]).toBe(9);
    expect(x[2]).toBeCloseTo(9.1, 12);
  });

  test("substeps stop at the tolerance", () => {
    const gap = (tolerance) => finalGap(pair(9, { adhesion: 0 }, { mechanics: { step: 0.1, tolerance } }));
    expect(gap(1)).toBeCloseTo(9.02, 12);
    expect(gap(0)).toBeGreaterThan(9.15);
  });

  test("a sphere that is driven at another does not pass it within a long tick", () => {
    const [a, b] = finalCentres(
      pair(30, { motion: { velocity: ["if(id == 1, 1, 0)"] } }, { time: { step: 80, end: 80 } }),
    );
    expect(b[0] - a[0]).toBeGreaterThan(7);
    expect(a[0] + b[0]).toBeCloseTo(110, 9);
  });
});

const data = process.env.INTIMA_REFERENCE_DATA;
describe.skipIf(data === undefined)("the OpenVT row of 11 cells (needs INTIMA_REFERENCE_DATA)", () => {
  // In units in which the force at full overlap is one diameter per minute.
  test.each([
    ["physicell-11-cells.csv", 88.7, undefined],
    ["chaste-11-cells-quadratic.csv", 250 / 3, undefined],
    ["chaste-11-cells-linear.csv", 50 / 3, LINEAR],
  ])("relaxes within 0.01 diameters of %s", (file, minutes, law) => {
    const rows = readFileSync(`${data}/openvt-monolayer/${file}`, "utf8")
      .split("\n")
      .map((line) => line.split(",").map(Number))
      .filter(([, width]) => width > 0);
    const step = 0.05;
    const { width } = simulate(
      spheresAt(
        Array.from({ length: 11 }, (_, k) => [5 * (k - 5), 0]),
        law ? {} : { adhesion: 0 },
        {
          time: { step, end: Math.ceil(rows.at(-1)[0] * minutes + 1) },
          mechanics: { step, method: "adams-bashforth", ...(law && { law }) },
          observables: { width: "(largest(x) - smallest(x)) / 10" },
        },
      ),
    ).run().series;
    const errors = rows.map(([time, expected]) => {
      const at = (time * minutes) / step;
      const row = Math.floor(at);
      return Math.abs(width[row] + (at - row) * (width[row + 1] - width[row]) - expected);
    });
    expect(rows.length).toBeGreaterThan(10);
    expect(Math.max(...errors)).toBeLessThan(0.01);
  });
});

describe("walls", () => {
  const disc = { size: [200, 200], origin: [-100, -100], shape: { disc: { radius: 100 } } };
  const velocity = (at, rest) =>
    finalRow(
      spheresAt(
        [at],
        { core: 0.5 },
        {
          time: { step: 1e-4, end: 1e-4 },
          mechanics: { walls: { repulsion: 100, adhesion: 40 } },
          observables: { vx: "sum(velocity.x)", vy: "sum(velocity.y)" },
          ...rest,
        },
      ),
    );
  const push = (d) =>
    100 * (1 - d / 6.25) ** 2 - 40 * (d < 2.5 ? 1 - (0.75 * d) / 2.5 : Math.max(0, 1 - d / 5) ** 2);

  test("push with the law of Lima et al., from both sides in a corner", () => {
    const { vx, vy } = velocity([99, -96], {});
    expect(vx).toBeCloseTo(-push(1), 6);
    expect(vy).toBeCloseTo(push(4), 6);
  });

  test("push along a shape's normal, and once only where it meets the box", () => {
    const { vx, vy } = velocity([0.6 * 94.5, 0.8 * 94.5], { domain: disc });
    expect([vx, vy]).toEqual([expect.closeTo(-0.6 * push(5.5), 6), expect.closeTo(-0.8 * push(5.5), 6)]);
    expect(velocity([97, 0], { domain: disc }).vx).toBeCloseTo(-push(3), 6);
    const cut = { ...disc, shape: { disc: { radius: 120 } } };
    expect(velocity([97, 0], { domain: cut }).vx).toBeCloseTo(-push(3), 6);
  });

  test("hold a driven sphere where a written force balances the drive", () => {
    const mechanics = { walls: { force: "2 * (4 * radius - distance)", cutoff: 20 } };
    const [[x]] = finalCentres(spheresAt([[0]], { motion: { velocity: [3] } }, { ...LONG, mechanics }));
    expect(x).toBeCloseTo(100 - 18.5, 4);
  });

  test("stop a centre without any force, and bear the load of those behind", () => {
    const [[a], [b]] = finalCentres(pair(20, { adhesion: 0, motion: { velocity: [0.4] } }, LONG));
    expect(b).toBe(100);
    expect(a).toBeCloseTo(92, 4);
  });
});

describe("bad input", () => {
  test.each([
    [{ body: "point", repulsion: 1 }, undefined, /cells.ball.repulsion.*only spheres/],
    [{ body: "point" }, {}, /no cell type is one/],
    [{ adhesion: 1 }, { law: LINEAR }, /"adhesion" would have no effect/],
    [{ reach: 2 }, { law: LINEAR }, /has a cutoff/],
    [{}, { law: "none", step: 1 }, /"step" would have no effect/],
    [{}, { law: { force: "radius - distance" } }, /write a.radius or b.radius/],
    [{}, { law: { force: "a.raduis" } }, /did you mean "radius"/],
    [{}, { affinity: { bal: { ball: 1 } } }, /did you mean "ball"/],
    [{}, { walls: {} }, /give either/],
    [{ repulsion: "3 um" }, undefined, /units do not convert/],
    [{ drag: "x" }, undefined, /cells.ball.drag: drag must be positive, but it is 0 in cell 1/],
    [{ repulsion: "sqrt(-1 - x)" }, undefined, /repulsion must be zero or more, but it is NaN/],
    [{}, { law: { force: "sqrt(1 - distance)" } }, /mechanics.law.force: the force at distance 4 is NaN/],
    [{ repulsion: 1e30 }, undefined, /needs substeps of/],
  ])("%j with mechanics %j is refused", (cell, mechanics, message) => {
    expect(() => simulate(pair(4, cell, mechanics ? { mechanics } : {})).run()).toThrow(message);
  });
});
