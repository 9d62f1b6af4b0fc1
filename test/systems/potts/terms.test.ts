import { expect, test } from "vitest";
import { finalRow, simulate } from "../../support.ts";
import { dish, lattice, picture } from "./support.ts";

const NO_CONTACT = { contact: { a: { a: 0, medium: 0 } }, energy: { size: 0 } };
/** Two blocks side by side, on x = 10 to 14 and 15 to 19, and y = 10 to 14. */
const PAIR = [
  {
    type: "a",
    at: [
      [12.5, 12.5],
      [17.5, 12.5],
    ],
  },
];

/** The change of energy for copying the site at one point into that at another. */
function changes(scenario: object) {
  const { potts } = lattice(scenario);
  potts.prepare();
  const { owners } = potts.lattice;
  const at = ([x, y]: number[]) => potts.lattice.siteAt([x, y, 0])!;
  return {
    of: (from: number[], to: number[]) =>
      potts.kernel.exports.change(at(to), at(from), owners[at(from)], owners[at(to)]),
    copy: (from: number[], to: number[]) => {
      potts.give(at(to), owners[at(from)], at(from));
      potts.kernel.exports.repriceAll(potts.cells.entities.extent);
    },
    endStep: () => potts.endStep(),
  };
}

test("contact and size on a flat side", () => {
  const { of } = changes(dish({ place: PAIR }));
  expect(of([10, 12], [9, 12])).toBe((5 - 3) * 6 + 2);
  expect(of([14, 12], [15, 12])).toBe((5 - 3) * 8 + 2 + 2);
});

test("a closed edge counts as medium unless a wall is named there", () => {
  const place = [{ type: "a", at: [[12.5, 2.5]] }];
  const walls = { floor: { sides: ["ymin"] }, patch: { sides: ["ymin"], region: "x > 14" } };
  const contact = { a: { a: 8, medium: 6, floor: 1, patch: 4 }, patch: { medium: 3 } };
  expect(changes(dish({ place })).of([10, 0], [9, 0])).toBe(6 * 6 - 2 * 6 + 2);
  const { of } = changes(dish({ place, potts: { walls, contact } }));
  expect(of([10, 0], [9, 0])).toBe(3 * 6 + 3 * 1 - 2 * 6 + 2);
  expect(of([14, 0], [15, 0])).toBe(3 * 6 + 3 * (4 - 3) - 2 * 6 + 2);
});

test("a state's contact energy goes before its type's, and may read both cells", () => {
  const a = { variables: { v: { initial: "id" } }, states: { plain: {}, sticky: {} } };
  const place = [
    { type: "a", state: "sticky", at: [[12.5, 12.5]] },
    { type: "a", at: [[17.5, 12.5]] },
  ];
  const between = (contact: object) =>
    changes(dish({ a, place, potts: { contact, energy: { size: 0 } } })).of([14, 12], [15, 12]) / 2;
  expect(between({ a: { a: 8, medium: 6 }, sticky: { plain: 3 } })).toBe(3);
  expect(between({ a: { a: 8, medium: 6 }, plain: { sticky: "10 * v + other(v)" } })).toBe(21);
  expect(between({ a: { a: "10 * v + other(v)", medium: 6 } })).toBe((21 + 12) / 2);
});

test.each([30, 10])("chemotaxis saturates and is inhibited by contact, on a grid of %i", (voxels) => {
  const response = { strength: 100, saturation: 0.1, into_cells: 0, retracting: 40 };
  const { of } = changes(
    dish({
      domain: { size: [30, 30], grid: [voxels, voxels] },
      fields: { c: { initial: "x" } },
      potts: NO_CONTACT,
      a: { energy: { chemotaxis: { c: response } } },
      place: PAIR,
    }),
  );
  const f = (c: number) => c / (1 + 0.1 * c);
  expect(of([19, 12], [20, 12])).toBeCloseTo(-100 * (f(20.5) - f(19.5)), 10);
  expect(of([9, 12], [10, 12])).toBeCloseTo(-40 * (f(10.5) - f(9.5)), 10);
  expect(of([14, 12], [15, 12])).toBeCloseTo(0, 10);
});

test("Act takes the geometric mean of activities that fall by 1 a step", () => {
  const { of, copy, endStep } = changes(
    dish({ potts: NO_CONTACT, a: { energy: { act: { strength: 50, max: 10 } } } }),
  );
  copy([14, 12], [15, 12]);
  expect(of([15, 12], [16, 12])).toBeCloseTo(0, 10);
  endStep();
  copy([15, 12], [16, 12]);
  endStep();
  expect(of([16, 12], [17, 12])).toBeCloseTo(-5 * Math.sqrt(8 * 9), 10);
  expect(of([17, 12], [16, 12])).toBeCloseTo(5 * Math.sqrt(8 * 9), 10);
});

test("connectivity charges for cutting a neck, and not for trimming a tip", () => {
  const { of, copy } = changes(dish({ potts: NO_CONTACT, a: { energy: { connectivity: { penalty: 77 } } } }));
  copy([14, 12], [15, 12]);
  copy([15, 12], [16, 12]);
  expect([of([15, 13], [15, 12]), of([17, 12], [16, 12])]).toEqual([77, 0]);
});

test("a frozen state holds its sites against a neighbour", () => {
  const a = { states: { soft: { energy: { force: [300, 0] } }, set: { energy: { frozen: true } } } };
  const place = [
    { type: "a", state: "set", at: [[17.5, 12.5]] },
    { type: "a", at: [[12.5, 12.5]] },
  ];
  const simulation = simulate(dish({ a, place, time: { step: 1, end: 50 } }));
  const before = picture(simulation);
  simulation.run();
  expect(picture(simulation).get(1)).toEqual(before.get(1));
  expect(picture(simulation).get(2)).not.toEqual(before.get(2));
});

test("a length term stretches a cell to its target", () => {
  const a = { volume: 50, energy: { length: { target: 20, strength: 20 }, connectivity: true } };
  const row = finalRow(dish({ a, time: { step: 1, end: 400 }, observables: { length: "average(length)" } }));
  expect(Math.abs(row.length - 20)).toBeLessThan(2);
});

test("persistence straightens a cell's track, until it dies", () => {
  const straightness = (state: string) =>
    finalRow(
      dish({
        domain: { size: [30, 30], periodic: ["x", "y"] },
        time: { step: 10, end: 1500 },
        potts: { step: 1 },
        a: {
          energy: { persistence: { strength: 100, memory: 50 } },
          states: { live: {}, dead: { dead: true } },
        },
        place: [{ state, at: [[12, 12]] }],
        tracks: { interval: 10 },
        observables: { cosine: "average(track.persistence)" },
      }),
    ).cosine;
  expect(straightness("live")).toBeGreaterThan(0.6);
  expect(Math.abs(straightness("dead"))).toBeLessThan(0.3);
});

test("another system can push a cell", () => {
  const { simulation, potts } = lattice(
    dish({ time: { step: 1, end: 60 }, a: { energy: { force: [0, 100] } } }),
  );
  potts.forces.add(([, y], entities) => {
    for (const entity of entities) y[entity] -= 250;
  });
  simulation.run();
  expect(potts.cells.position.y[potts.all()[0]]).toBeLessThan(8);
});
