import { expect, test } from "vitest";
import { finalRow, simulate } from "../../support.ts";

const dish = (place: object[], domain: object = { size: [100, 100] }, radius: number | string = 2) => ({
  domain,
  time: { step: 1, end: 0 },
  cells: { a: { radius, states: { on: {}, off: {} } }, b: { radius } },
  place,
});

function cellsOf(scenario: object) {
  const layer = simulate(scenario)
    .frame()
    .layers.find((own) => own.kind === "cells")!;
  const radii = layer.properties.find(({ name }) => name === "radius")!.values;
  return Array.from(radii, (radius, k) => ({ radius, centre: layer.centres.map((axis) => axis[k]) }));
}

/** For each pair, the distance between the nearest images and the sum of the radii. */
function pairsOf(scenario: object, period = Number.POSITIVE_INFINITY) {
  const cells = cellsOf(scenario);
  const apart = (a: number, b: number) => Math.min(Math.abs(a - b), period - Math.abs(a - b));
  return cells.flatMap((one, k) =>
    cells
      .slice(0, k)
      .map((other) => [
        Math.hypot(...one.centre.map((at, axis) => apart(at, other.centre[axis]))),
        one.radius + other.radius,
      ]),
  );
}

test.each([2, 3])("spheres of mixed size do not overlap in %i periodic dimensions", (dimensions) => {
  const domain = {
    size: Array(dimensions).fill(dimensions === 2 ? 60 : 25),
    periodic: ["x", "y", "z"].slice(0, dimensions),
  };
  const pairs = pairsOf(
    dish(
      [
        { type: "a", count: 60 },
        { type: "b", count: 40 },
      ],
      domain,
      "uniform(1, 3)",
    ),
    domain.size[0],
  );
  expect(pairs).toHaveLength(4950);
  expect(Math.min(...pairs.map(([distance, touching]) => distance - touching))).toBeGreaterThanOrEqual(0);
});

test("a spacing replaces the rule against overlap", () => {
  const nearest = Math.min(
    ...pairsOf(dish([{ type: "a", count: 400, spacing: 1.5 }])).map(([distance]) => distance),
  );
  expect(nearest).toBeGreaterThanOrEqual(1.5);
  expect(nearest).toBeLessThan(2);
});

test("random places are uniform over the region, types exact and states drawn", () => {
  const place = [
    {
      type: "a",
      state: { on: 1, off: 3 },
      count: 4000,
      spacing: 0,
      region: { disc: { radius: 40 } },
      set: { age: "x" },
    },
    { type: { a: 1, b: 2 }, count: 30, spacing: 0, region: "x < 5" },
  ];
  const observe = {
    b: "count(b)",
    inner: "count(hypot(x - 50, y - 50) < 20)",
    on: "count(on and x > 5)",
    set: "count(age == x)",
  };
  const row = finalRow(dish(place), { observe });
  expect(row).toMatchObject({ b: 20, set: 4000 });
  expect(Math.abs(row.inner - 1000)).toBeLessThan(85);
  expect(Math.abs(row.on - 1000)).toBeLessThan(85);
});

test.each([
  [[100, 100], "square", 4],
  [[100, 100], "hexagonal", 6],
  [[100, 100, 100], "square", 6],
  [[100, 100, 100], "hexagonal", 12],
])("in a box of %j a %s lattice gives a cell %i neighbours", (size, packing, neighbours) => {
  const cells = cellsOf(
    dish([{ type: "b", lattice: { spacing: 10, packing }, region: { ball: { radius: 10.01 } } }], { size }),
  );
  expect(cells).toHaveLength(neighbours + 1);
});

test("a lattice fills a periodic box once, and a count takes the middle", () => {
  expect(
    cellsOf(dish([{ type: "b", lattice: { spacing: 10 } }], { size: [100, 100], periodic: ["x"] })),
  ).toHaveLength(110);
  const observe = { n: "count()", far: "largest(hypot(x - 50, y - 50))" };
  expect(finalRow(dish([{ type: "b", lattice: { spacing: 10 }, count: 5 }]), { observe })).toMatchObject({
    n: 5,
    far: 10,
  });
});

test.each([
  [{ type: "b", count: 30, region: { disc: { radius: 1 } } }, /only 1 of the 30 cells fit/],
  [{ type: "b", count: 200, lattice: { spacing: 10 } }, /only 121 of the 200 cells fit/],
  [{ type: "b", at: [[50, 101]] }, /outside the domain/],
  [{ type: "b", at: [[50]] }, /expected 2 values/],
  [{ type: "b", at: [[5, 5]], count: 3 }, /"count" has nothing to do/],
  [{ type: "b", count: 2.5 }, /whole number/],
  [{ type: "b" }, /say where the cells go/],
  [{ count: 1 }, /"type" is missing/],
  [{ type: "a", state: "of", count: 1 }, /did you mean "off"|did you mean "on"/],
])("the placement %j is refused", (place, message) => {
  expect(() => simulate(dish([place]))).toThrow(message);
});

test("starting values that read cells wait for them, and the others come first", () => {
  const row = finalRow({
    ...dish([{ type: "a", count: 3, set: { radius: "u" } }], { size: [100, 100], grid: [5, 5] }),
    fields: { u: { initial: 4 }, seen: { initial: "density()" } },
    globals: { twice: { initial: "2 * n" }, n: { initial: "count()" }, size: { initial: "average(radius)" } },
    observables: { a2: "twice", r: "size", total: "integral(seen)" },
  });
  expect(row).toEqual({ t: 0, a2: 6, r: expect.closeTo(4, 12), total: expect.closeTo(3, 12) });
});
