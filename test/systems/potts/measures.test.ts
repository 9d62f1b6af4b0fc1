import { expect, test } from "vitest";
import { finalRow } from "../../support.ts";
import { dish, lattice } from "./support.ts";

/** Blocks of 5 x 5 at these places of a grid of such blocks. */
const blocks = (...places: number[][]) => [{ at: places.map((place) => place.map((k) => 5 * k + 2.5)) }];

test("rules read shared edges, neighbours and chains to a wall", () => {
  const row = finalRow(
    dish({
      potts: {
        walls: { injury: { sides: ["ymin"], region: "x < 8" } },
        contact: { a: { a: 8, medium: 6, injury: 1 } },
      },
      place: blocks([1, 0], [1, 1], [2, 2]),
      observables: {
        wall: "sum(edges(injury))",
        second: "sum(edges(id == 2), id == 1)",
        free: "sum(edges(medium), id == 1)",
        all: "sum(edges(), id == 1)",
        touching: "sum(neighbours())",
        attached: "count(connected(edges(injury) > 0))",
        between: "bonds(id == 1, id == 2)",
        corner: "bonds(id == 3, a)",
        rim: "sum(free_rim, id == 3)",
        perimeter: "average(perimeter)",
        length: "average(length)",
      },
    }),
  );
  expect(row).toMatchObject({
    wall: 3,
    second: 5,
    free: 12,
    all: 20,
    touching: 2,
    attached: 2,
    between: 13,
    corner: 1,
  });
  expect(row).toMatchObject({ rim: 55 / 56, perimeter: 56, length: expect.closeTo(4 * Math.SQRT2, 9) });
});

test("the faces towards the medium point out of the cell", () => {
  const { potts } = lattice(dish({ place: blocks([0, 1], [0, 2]) }));
  const faces: string[] = [];
  potts.lattice.forEachFreeFace(potts.all()[0], (outside, axis, sign) =>
    faces.push(`${axis} ${sign} ${potts.lattice.centre(axis, outside)}`),
  );
  expect(faces.sort()).toEqual([...Array(5).fill("0 1 5.5"), ...Array(5).fill("1 -1 4.5")]);
});

test("a diamond of four blocks has one lacuna and fills 4/7 of its hull", () => {
  const observables = {
    any: "lacunae()",
    same: "lacunae(25)",
    larger: "lacunae(26)",
    hull: "compactness()",
    one: "compactness(id == 1)",
  };
  const row = finalRow(dish({ place: blocks([2, 1], [1, 2], [3, 2], [2, 3]), observables }));
  expect(row).toMatchObject({ any: 1, same: 1, larger: 0, hull: expect.closeTo(4 / 7, 12), one: 1 });
});

test("cooling smooths a hot cell", () => {
  const observables = { hot: "bonds()", cold: "cooled(bonds(), 30)", after: "bonds()" };
  const row = finalRow(dish({ time: { step: 1, end: 50 }, potts: { temperature: 30 }, observables }));
  expect(row.cold).toBeLessThan(0.8 * row.hot);
  expect(row.after).toBe(row.hot);
});

test.each([-3, 0.5])("cooling refuses %d steps", (steps) => {
  expect(() => finalRow(dish({ observables: { cold: `cooled(bonds(), ${steps})` } }))).toThrow(
    "whole number",
  );
});

test("on a periodic lattice the open medium is no lacuna, and a hole across the seams is one", () => {
  const domain = { size: [30, 30], periodic: ["x", "y"] };
  const count = (place: object) => finalRow(dish({ domain, place, observables: { n: "lacunae()" } })).n;
  expect(count(blocks([2, 2]))).toBe(0);
  expect(count(blocks([0, 1], [5, 1], [0, 4], [5, 4], [1, 0], [1, 5], [4, 0], [4, 5]))).toBe(1);
});
