import { expect, test } from "vitest";
import { finalRow, simulate } from "../../support.ts";
import { dish, lattice, picture } from "./support.ts";

const FROZEN = { frozen: true };
const extent = (points: number[][], axis: number) => new Set(points.map((point) => point[axis])).size;

test.each([
  ["site", [30, 30], 1, 1],
  ["block", [30, 30], 81, 9],
  ["ball", [30, 30], 81, 11],
  ["ball", [20, 20, 20], 81, 5],
])("a cell placed as a %s in %j", (shape, size, sites, width) => {
  const place = [{ at: [size.map(() => 10.5)] }];
  const points = picture(
    simulate(dish({ domain: { size }, a: { volume: 81, placed_as: shape }, place })),
  ).get(1)!;
  expect([points.length, extent(points, 0), extent(points, 1)]).toEqual([sites, width, width]);
});

test("in a slab a cell is the cross-section of its ball", () => {
  const a = { volume: undefined, radius: 8, placed_as: "ball" };
  const observables = { sites: "sum(sites)", ratio: "sum(actual_volume / volume)" };
  const row = finalRow(
    dish({ domain: { size: [30, 30], thickness: 20 }, potts: { site: 0.5 }, a, observables }),
  );
  expect(row.sites).toBe(Math.round(Math.PI * 256));
  expect(row.ratio).toBeCloseTo(1, 2);
});

test("position and displacement stay right as a cell goes round and round a seam", () => {
  const { simulation, potts } = lattice(
    dish({
      domain: { size: [20, 30], origin: [-7, 0], periodic: ["x"] },
      time: { step: 1, end: 400 },
      a: { energy: { force: [-150, 0] } },
      observables: { moved: "sum(displacement.x)", x: "sum(x)" },
    }),
  );
  while (!simulation.finished) {
    simulation.step();
    const x = potts.cells.position.x[potts.all()[0]];
    const gaps = picture(simulation)
      .get(1)!
      .map(([index]) => index + 0.5 - 7 - x);
    expect(gaps.reduce((sum, gap) => sum + gap - 20 * Math.round(gap / 20), 0)).toBeCloseTo(0, 9);
  }
  const { moved, x } = simulation.series;
  expect(moved.at(-1)).toBeLessThan(-40);
  expect(Math.max(...moved.slice(1).map((now, k) => Math.abs(now - moved[k])))).toBeLessThan(2);
  expect(x.every((at) => at >= -7 && at < 13)).toBe(true);
});

test("division follows the chosen axis and share, and then the long or short axis", () => {
  const split = (second: string) => {
    const states = {
      whole: {
        transitions: [
          { after: 1, to: "strip", divide: { axis: [0, 1], share: 0.25, daughter: { to: "strip" } } },
        ],
      },
      strip: { transitions: [{ after: 1, when: "id == 2", to: "done", divide: { axis: second } }] },
      done: {},
    };
    const a = { volume: 64, energy: FROZEN, states };
    const simulation = simulate(dish({ a, place: [{ at: [[12, 12]] }], time: { step: 1, end: 2 } }));
    simulation.run();
    return [1, 2, 3].map((id) => [0, 1].map((axis) => extent(picture(simulation).get(id)!, axis)));
  };
  expect(split("long")).toEqual([
    [8, 6],
    [4, 2],
    [4, 2],
  ]);
  expect(split("short")).toEqual([
    [8, 6],
    [8, 1],
    [8, 1],
  ]);
});

test("changing the body keeps the life cycle, and the dead leave no site behind", () => {
  const life = {
    volume: 30,
    placed_as: undefined,
    growth: 0.5,
    transitions: [
      { when: "volume >= 60", divide: true },
      { rate: 0.004, remove: true },
    ],
  };
  const scenario = dish({
    domain: { size: [120, 120] },
    time: { step: 2, end: 440 },
    potts: { step: 0.5 },
    a: life,
    place: [
      {
        at: [
          [50, 60],
          [70, 60],
        ],
      },
    ],
    observables: { cells: "count()", volume: "sum(volume)" },
  });
  const shaped = simulate(scenario);
  const { potts: _, ...rest } = scenario;
  const round = simulate({
    ...rest,
    cells: { a: { body: "point", volume: 30, growth: 0.5, transitions: life.transitions } },
  });
  expect(shaped.run().series).toEqual(round.run().series);
  expect(shaped.series.cells.at(-1)).toBeGreaterThan(30);
  expect(picture(shaped).size).toBe(shaped.series.cells.at(-1));
  expect(shaped.violations()).toEqual([]);
});

test("on a lattice finer than the grid a cell senses its mean and secretes under its sites, beside a sphere", () => {
  const simulation = simulate(
    dish({
      domain: { size: [30, 30], grid: [6, 6] },
      time: { step: 1, end: 1 },
      fields: { ramp: { initial: "2 * x + y" }, made: {} },
      a: { volume: 26, energy: FROZEN, secretion: { made: 3 } },
      cells: { ball: { volume: 4, secretion: { made: 1 } } },
      place: [
        { type: "a", at: [[14.5, 12.5]] },
        { type: "ball", at: [[25, 25]] },
      ],
      observables: {
        sensed: "sum(ramp, a)",
        total: "integral(made)",
        left: "at(made, 12.5, 12.5)",
        covered: "at(fraction(a), 17.5, 12.5)",
      },
    }),
  );
  const { series } = simulation.run();
  expect([series.sensed, series.total, series.left, series.covered].map((column) => column[1])).toEqual(
    [2 * 14.5 + 12.5, 3 * 25 + 4, (3 * 15) / 25, 10 / 25].map((value) => expect.closeTo(value, 9)),
  );
  expect(simulation.violations()).toEqual([]);
});

test("cells stay within the domain's shape", () => {
  const simulation = simulate(
    dish({
      domain: { size: [30, 30], shape: { disc: { radius: 10 } } },
      time: { step: 1, end: 100 },
      potts: { walls: { rim: { sides: ["shape"] } }, contact: { a: { a: 8, medium: 6, rim: 2 } } },
      a: { energy: { force: [200, 0] } },
      observables: { touching: "sum(edges(rim))" },
    }),
  );
  expect(simulation.run().series.touching.at(-1)).toBeGreaterThan(4);
  expect(
    picture(simulation)
      .get(1)!
      .every(([x, y]) => Math.hypot(x - 14.5, y - 14.5) <= 10),
  ).toBe(true);
});
