import { describe, expect, test } from "vitest";
import { finalRow, resume, simulate } from "../../support.ts";

/** A channel 80 long and 40 high, with a mean speed of 10. */
function channel(rest: object, flow: object = {}) {
  return {
    domain: { size: [80, 40], grid: [20, 10] },
    time: { step: 0.05, end: 2 },
    flow: {
      equations: "stokes",
      steady: true,
      viscosity: 1,
      boundaries: { xmin: { inlet: { mean: 10 } }, xmax: "outlet" },
      ...flow,
    },
    ...rest,
  };
}

const potts = {
  site: 1,
  step: 0.005,
  temperature: 10,
  energy: { size: 2 },
  contact: { cell: { medium: 18, cell: 36 } },
};
const drop = "at(flow.pressure, 0, 20) - at(flow.pressure, 80, 20)";

describe("carrying", () => {
  test.each(["point", "sphere"])("a %s moves with the fluid, unless its state says otherwise", (body) => {
    const row = finalRow(
      channel({
        cells: {
          cell: { body, radius: 1, in_flow: "carried", states: { loose: {}, stuck: { in_flow: "none" } } },
        },
        place: [{ at: [[20, 14]] }, { at: [[20, 30]], state: "stuck" }],
        observables: {
          moved: "sum(displacement.x, loose)",
          fluid: "sum(flow.x, loose)",
          held: "sum(displacement.x, stuck)",
        },
      }),
    );
    expect(row.fluid / (60 * 0.35 * 0.65)).toBeCloseTo(1, 1);
    expect(row.moved).toBeCloseTo(2 * row.fluid, 1);
    expect(row.held).toBe(0);
  });

  test("a Potts cell takes the same course as under the force drag x flow", () => {
    const course = (cell: object) =>
      finalRow(
        channel({
          potts,
          cells: { cell: { body: "potts", volume: 30, ...cell } },
          place: [{ at: [[10, 20]] }],
          observables: { moved: "sum(displacement.x)", across: "sum(y)" },
        }),
      );
    const carried = course({ in_flow: { as: "carried", drag: 6 } });
    expect(carried.moved).toBeGreaterThan(15);
    expect(carried).toEqual(course({ energy: { force: ["6 * flow.x", "6 * flow.y"] } }));
  });
});

describe("obstruction", () => {
  const block = { body: "potts", volume: 64, placed_as: "block" };
  const dropPast = (in_flow: unknown, x = 40) =>
    finalRow(
      channel({
        potts,
        cells: { cell: { ...block, in_flow } },
        place: [{ at: [[x, 20]] }],
        observables: { drop },
      }),
      {
        until: 0,
      },
    ).drop;
  const dropThrough = (where: string, permeability: number) =>
    finalRow(channel({ observables: { drop } }, { porous: { where, permeability } }), { until: 0 }).drop;
  const square = "abs(x - 40) < 4 and abs(y - 20) < 4";

  test("cells act from the start like a solid or porous region of their shape", () => {
    expect(dropPast("solid")).toBeCloseTo(dropThrough(square, 0), 9);
    expect(dropPast({ as: "porous", permeability: 3 })).toBeCloseTo(dropThrough(square, 3), 9);
    expect(dropPast("solid")).toBeGreaterThan(1.5 * dropPast("none"));
  });

  test("a voxel closes only above the threshold", () => {
    expect(dropPast("solid", 42)).toBeCloseTo(dropThrough(`${square} and x > 40`, 0), 9);
    expect(dropPast({ as: "solid", above: 0.4 }, 42)).toBeCloseTo(
      dropThrough("abs(x - 42) < 6 and abs(y - 20) < 4", 0),
      9,
    );
  });

  test("a sphere that grows across the channel ends the run as occluded", () => {
    const cells = { cell: { radius: 10, growth: 1000, in_flow: "solid" } };
    const { outcome, series } = simulate(channel({ cells, place: [{ at: [[40, 20]] }] })).run();
    expect(outcome).toBe("occluded");
    expect(series.t.at(-1)).toBeGreaterThan(0.5);
  });

  test("the pressure pushes a solid Potts cell downstream, whatever its level", () => {
    const moved = (pressure: number, level: number) =>
      finalRow(
        channel(
          {
            potts,
            cells: { cell: { ...block, in_flow: { as: "solid", pressure } } },
            place: [{ at: [[24, 20]] }],
            observables: { moved: "sum(displacement.x)" },
          },
          {
            solve_interval: 0.2,
            boundaries: { xmin: { inlet: { mean: 10 } }, xmax: { outlet: { pressure: level } } },
          },
        ),
      ).moved;
    expect(moved(2, 0)).toBeGreaterThan(8);
    expect(moved(2, 1000)).toBe(moved(2, 0));
    expect(Math.abs(moved(0, 0))).toBeLessThan(5);
  });
});

describe("supply", () => {
  const stream = (cell: object, inflow: object, rest: object = {}) =>
    channel({ cells: { cell: { in_flow: "carried", ...cell } }, inflow: [inflow], ...rest });
  const entriesOf = (simulation: ReturnType<typeof simulate>) => simulation.budgets()[0].entries;

  test("cells enter in proportion to density x flux", () => {
    const observables = { low: "count(y < 10)", high: "count(y > 20)", all: "count()" };
    const row = finalRow(stream({ body: "point" }, { density: "if(y < 20, 20, 5)" }, { observables }));
    // Of the 800 that enter, 5/32 passes below a quarter of the height.
    for (const [found, mean] of [
      [row.low, 2500],
      [row.high, 2000],
      [row.all, 10_000],
    ])
      expect(Math.abs(found - mean)).toBeLessThan(4 * Math.sqrt(mean));
  });

  test.each([{}, { motion: { diffusivity: 1 } }])("a filled channel stays evenly filled: %j", (extra) => {
    const observables = { front: "count(x < 10)", back: "count(x > 70)" };
    const simulation = simulate(
      stream({ body: "point", ...extra }, { density: 1 }, { place: [{ density: 1 }], observables }),
    );
    const { front, back } = simulation.run().series;
    for (const found of [front[0], front[40], back[0], back[40]])
      expect(Math.abs(found - 400)).toBeLessThan(80);
    expect(Math.abs(entriesOf(simulation).removed + 800)).toBeLessThan(120);
    expect(simulation.violations()).toEqual([]);
  });

  test("a channel stays as full as the fluid that enters, however long the tick", () => {
    const row = finalRow(
      channel({
        time: { step: 2, end: 8 },
        cells: { cell: { body: "point", in_flow: "carried" } },
        place: [{ density: 0.5 }],
        inflow: [{ density: 0.5 }],
        observables: { last: "count(x > 70)" },
      }),
    );
    expect(Math.abs(row.last - 200)).toBeLessThan(4 * Math.sqrt(200));
  });

  test("spheres pass right through a channel that runs down the y axis", () => {
    const simulation = simulate({
      ...stream({ radius: 1 }, { density: 0.01 }),
      flow: { ...channel({}).flow, boundaries: { ymax: { inlet: { mean: 40 } }, ymin: "outlet" } },
      observables: { piled: "count(y < 2)" },
    });
    expect(simulation.run().series.piled.at(-1)).toBeLessThan(6);
    expect(entriesOf(simulation).removed).toBeLessThan(-15);
  });

  test("a cell that finds no room waits, and is then counted as turned away", () => {
    const observables = {
      inside: "count()",
      lost: "turned_away",
      near: "largest(abs(x - 5))",
      low: "smallest(y)",
    };
    const still = { radius: 3, in_flow: "none" };
    const arrive = (wait: number) =>
      finalRow(stream(still, { density: 0.1, depth: 5, margin: 4, wait }, { observables }));
    const row = arrive(0);
    expect(row.inside).toBeLessThanOrEqual(6);
    expect(Math.abs(row.inside + row.lost - 80)).toBeLessThan(36);
    expect(row.near).toBeLessThan(1e-9);
    expect(row.low).toBeGreaterThanOrEqual(4 - 1e-9);
    expect(arrive(10).lost).toBe(0);
  });

  test("a Potts cell enters only where all its sites are free", () => {
    const frozen = { body: "potts", volume: 30, in_flow: "none", energy: { frozen: true } };
    const observables = { fewest: "smallest(sites)", inside: "count()", lost: "turned_away" };
    const row = finalRow(stream(frozen, { density: 0.1, depth: 6, margin: 4 }, { potts, observables }));
    expect(row.fewest).toBe(30);
    expect(row.inside).toBeGreaterThan(2);
    expect(row.lost).toBeGreaterThan(10);
  });

  test("a resumed run equals an unbroken one while cells wait", () => {
    const scenario = stream({ radius: 3 }, { density: 0.1 });
    const half = simulate(scenario, { until: 1.02 });
    half.run();
    expect(resume(half, { until: 2 }).run().stateHash).toBe(simulate(scenario).run().stateHash);
  });
});

test.each([
  [{ cells: { cell: { radius: 1, in_flow: "carried" } }, flow: undefined }, /has no "flow"/],
  [
    { cells: { cell: { radius: 1, in_flow: { as: "carried", drag: 1 } } } },
    /only a carried cell with a potts body/,
  ],
  [{ cells: { cell: { radius: 1, in_flow: "porous" } } }, /needs "permeability"/],
  [{ cells: { cell: { body: "potts", volume: 9, in_flow: "carried" } }, potts }, /in_flow.*needs "drag"/],
  [{ cells: { cell: { body: "point", in_flow: "solid" } } }, /has no size/],
  [{ cells: { cell: { body: "point" } }, outflow: { within: 1 } }, /only carried cells leave/],
  [
    { cells: { cell: { body: "point" } }, inflow: [{ density: "y - 20" }] },
    /density: this must be zero or more/,
  ],
  [{ cells: { cell: { body: "point" } }, inflow: [{ density: 1e12 }] }, /brings over/],
  [{ inflow: [{ density: 1 }] }, /this needs "cells"/],
  [{ cells: { cell: { body: "point" } }, place: [{ density: "x - 1" }] }, /must be zero or more/],
  [{ cells: { cell: { body: "point" } }, place: [{ density: 1, count: 3 }] }, /takes no "count"/],
])("%j is refused", (rest, message) => {
  expect(() => simulate(channel(rest)).run()).toThrow(message);
});

test("placement follows a density that depends on position", () => {
  const row = finalRow(`
domain: { size: [10, 10, 10] }
time: { step: 1, end: 0 }
cells: { cell: { body: point } }
place: [{ density: x, region: z < 5 }]
observables: { all: count(), centre: average(x), top: largest(z) }`);
  expect(Math.abs(row.all - 2500)).toBeLessThan(200);
  expect(Math.abs(row.centre - 20 / 3)).toBeLessThan(0.2);
  expect(row.top).toBeLessThan(5);
});
