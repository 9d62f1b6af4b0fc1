import { expect, it } from "vitest";
import { finalRow } from "../support.ts";

const measure = (value) =>
  finalRow({ domain: { size: [10, 4], grid: [20, 8] }, time: { end: 0, step: 1 }, observables: { value } })
    .value;

it("reduces an expression along a line", () => {
  expect(measure("max_along(x * (6 - x), 0, 1, 10, 1)")).toBeCloseTo(9, 9);
  expect(measure("min_along(x + y, 1, 1, 5, 4)")).toBe(2);
  expect(measure("mean_along(x + y, 1, 1, 5, 4)")).toBeCloseTo(5.5, 9);
});

it("finds each change of sign, from either end", () => {
  expect(measure("zero_along(sin(x), 0, 0, 10, 0)")).toBeCloseTo(Math.PI, 9);
  expect(measure("zero_along(sin(x), 1, 0, 10, 0, 2)")).toBeCloseTo(2 * Math.PI - 1, 9);
  expect(measure("zero_along(sin(x), 0, 0, 10, 0, -1)")).toBeCloseTo(3 * Math.PI, 9);
  expect(measure("zero_along(y - 2, 0, 0, 3, 4)")).toBeCloseTo(2.5, 9);
  expect(measure("zero_along(sin(x), 0, 0, 10, 0, 4)")).toBeNaN();
});

it("refuses a line that leaves the domain", () => {
  expect(() => measure("max_along(x, 0, 0, 11, 0)")).toThrow(/x = 11 is outside the domain/);
});
