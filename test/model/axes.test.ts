import { expect, test } from "vitest";
import { finalRow, simulate } from "../support.ts";

const ageing = (field, domain = {}) => ({
  units: { length: "um", time: "day" },
  domain: { axes: ["x", { name: "maturity", unit: "day" }], size: [100, "2 week"], grid: [2, 28], ...domain },
  time: { step: 1, end: 2 },
  fields: { n: field },
});

test("a named axis is a coordinate, a pair of walls and a part of shapes", () => {
  const field = { diffusion: 1e4, boundary: { maturitymin: { value: 0 }, maturitymax: { value: 14 } } };
  const observe = { error: "max(abs(n - maturity))", middle: "at(n, 50 um, 1 week)" };
  const row = finalRow(ageing(field), { observe });
  expect(row.error).toBeLessThan(1e-3);
  expect(row.middle).toBeCloseTo(7, 3);

  const young = finalRow(ageing({ initial: 1, region: "maturity < 7 day" }), {
    observe: { all: "integral(n)" },
  });
  expect(young.all).toBeCloseTo(700, 9);
});

test("an axis has its own dimension, in expressions and in frames", () => {
  const simulation = simulate(ageing({ initial: 1 }), { observe: { volume: "integral(x / x)" } });
  expect(simulation.observables.at(-1).unit).toBe("um day");
  expect(simulation.frame().box.labels.slice(0, 2)).toEqual([
    { name: "x", unit: "um" },
    { name: "maturity", unit: "day" },
  ]);
  expect(() => simulate(ageing({ initial: "maturity + 1 um" }))).toThrow(/cannot add time and length/);
  expect(() => simulate(ageing({ advection: [0, "1 um/day"] }))).toThrow(/expected a pure number/);
});

test("cells read a named axis as their own coordinate", () => {
  const row = finalRow({
    domain: { axes: ["V", "B"], size: [6, 6], periodic: ["B"] },
    time: { step: 0.01, end: 1 },
    cells: { path: { body: "point", motion: { velocity: ["V", 6] } } },
    place: [{ type: "path", at: [[1, 2]] }],
    observables: { last_V: "sum(V)", last_B: "sum(B)", travelled: "sum(displacement.B)" },
  });
  expect(row.last_V).toBeCloseTo(Math.E, 3);
  expect(row.last_B).toBeCloseTo(2, 9);
  expect(row.travelled).toBeCloseTo(6, 9);
});

test.each([
  [{}, { axes: ["a"] }, /domain.axes: expected 2 names/],
  [{}, { axes: ["y", "x"], size: [1, 1] }, /axes of space, in that order/],
  [{}, { axes: ["a", "a"], size: [1, 1] }, /both an axis and an axis/],
  [{}, { axes: ["x", "n"], size: [1, 1] }, /both an axis and a field/],
  [{}, { periodic: ["age"] }, /no age axis/],
  [{ boundary: { maturitymn: { flux: 1 } } }, {}, /maturitymin/],
  [{ boundary: { maturitymin: { flux: 1 }, ymin: { flux: 2 } } }, {}, /given twice/],
])("%j in %j is refused", (field, domain, message) => {
  expect(() => simulate(ageing(field, domain))).toThrow(message);
});
