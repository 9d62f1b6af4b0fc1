import { expect, test } from "vitest";
import { finalRow, simulate } from "../../support.ts";
import { inEachCell, spheresAt } from "../mechanics/support.ts";

const closeTo = (values) => values.map((value) => expect.closeTo(value, 9));
/** A chain of four, the last link just touching, and one apart. */
const chain = (cell = {}, rest = {}) =>
  spheresAt(
    [
      [0, 0],
      [6, 0],
      [14, 0],
      [24, 0],
      [35, 0],
    ],
    cell,
    rest,
  );

test.each([
  ["neighbours()", [1, 2, 2, 1, 0]],
  ["neighbours(x > 10)", [0, 1, 1, 1, 0]],
  ["neighbour_sum(id)", [2, 4, 6, 3, 0]],
  ["neighbour_mean(x, id != 4)", [6, 7, 6, 14, 0]],
  ["neighbour_sum(contact)", [8, 14, 6, 0, 0]],
  ["neighbour_sum(neighbours())", [2, 3, 3, 2, 0]],
  ["connected(id == 1)", [1, 1, 1, 1, 0]],
  ["connected(id == 1, id != 3)", [1, 1, 0, 0, 0]],
  ["connected(id == 5 or id == 3, id > 2)", [0, 0, 1, 1, 1]],
  ["pressure", [0.16, 0.2, 0.04, 0, 0].map((sum) => sum / 0.027288820670331)],
  ["free_rim", [0.8, 1.4, 0.6, 0, 0].map((sum) => 1 - sum / Math.PI)],
])("in a chain of discs, %s", (expression, expected) => {
  expect(inEachCell(chain(), expression, 5)).toEqual(closeTo(expected));
});

test("touch widens the neighbourhood, but not the overlaps", () => {
  const source = chain({}, { mechanics: { touch: 1.2 } });
  expect(inEachCell(source, "neighbours()", 5)).toEqual([1, 2, 2, 2, 1]);
  expect(inEachCell(source, "pressure + neighbour_sum(contact)", 5)[4]).toBe(0);
});

test("unequal discs and balls lose the caps beyond their common face", () => {
  // Radii 4 and 3, 5 apart: the face has radius 2.4 and lies 3.2 and 1.8 from the centres.
  const cell = { radius: "5 - id" };
  const segment = (r, h) => (r * r * Math.acos(h / r) - 2.4 * h) / (Math.PI * r * r);
  const discs = spheresAt(
    [
      [0, 0],
      [3, 4],
    ],
    cell,
  );
  expect(inEachCell(discs, "1 - free_area", 2)).toEqual(closeTo([segment(4, 3.2), segment(3, 1.8)]));
  const cap = (r, height) => (height * height * (3 * r - height)) / (4 * r ** 3);
  const balls = spheresAt(
    [
      [0, 0, 0],
      [3, 0, 4],
    ],
    cell,
  );
  expect(inEachCell(balls, "1 - free_area", 2)).toEqual(closeTo([cap(4, 0.8), cap(3, 1.2)]));
  expect(inEachCell(balls, "1 - free_rim", 2)).toEqual(closeTo([0.1, 0.2]));
  expect(inEachCell(balls, "neighbour_sum(contact)", 1)).toEqual(closeTo([Math.PI * 2.4 ** 2]));
});

test("a disc within another has nothing free", () => {
  const source = spheresAt(
    [
      [0, 0],
      [1, 0],
    ],
    { radius: "9 - 4 * id" },
  );
  expect(inEachCell(source, "free_area + free_rim", 2)).toEqual([2, 0]);
});

test("lateral inhibition makes alternate cells of a ring differ (Collier et al. 1996)", () => {
  const row = finalRow(`
domain: { size: [6], periodic: [x] }
time: { step: 0.1, end: 40 }
cells:
  cell:
    radius: 0.55
    fixed: true
    variables:
      notch: { initial: 0.5, rate: neighbour_mean(delta)^2 / (0.01 + neighbour_mean(delta)^2) - notch }
      delta: { initial: "if(id == 1, 0.6, 0.5)", rate: 1 / (1 + 100 * notch^2) - delta }
place: [{ type: cell, lattice: { spacing: 1, anchor: [0.5] } }]
observables:
  senders: count(delta > 0.9 and neighbours(delta < 0.1) == 2)
`);
  expect(row.senders).toBe(3);
});

test.each([
  ["sum(neighbours())", { body: "point" }, /needs cells that can touch/],
  ["sum(pressure)", { body: "point" }, /no cell type has a body for which "pressure"/],
  ["sum(contact)", {}, /belongs to two touching cells/],
  ["neighbours()", {}, /neighbours/],
])("%s with %j is refused", (value, cell, message) => {
  expect(() => simulate(chain(cell, { observables: { value } }))).toThrow(message);
});
