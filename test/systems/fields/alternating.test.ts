import { expect, test } from "vitest";
import { simulate } from "../../support.ts";
import { box, errorOf, orderOf, solve } from "./support.ts";

const method = "alternating";

test.each([1, 2, 3])("is of second order in time in %iD", (dimensions) => {
  const mode = ["x", "y", "z"]
    .slice(0, dimensions)
    .map((axis) => `cos(pi * ${axis})`)
    .join(" * ");
  const rate = 3 + dimensions * (12 * Math.sin(Math.PI / 12)) ** 2;
  const errorAt = (steps) => {
    const u = { method, step: 0.05 / steps, initial: mode, diffusion: 1, reaction: "-3 * u" };
    return errorOf(box(dimensions, 6), { step: 0.05, end: 0.05 }, u, `exp(-${rate} * t) * ${mode}`);
  };
  expect(orderOf(errorAt, 25)).toBeCloseTo(2, 1);
});

test("is of second order for fields that read each other and the time, through nonlinear reactions", () => {
  const errorAt = (steps) =>
    solve({
      domain: box(1, 2),
      time: { step: 1 / steps, end: 1 },
      fields: {
        u: { method, initial: 1, reaction: "-u^2" },
        v: { method, initial: 1, reaction: "2 * u * v + cos(t) / u^2" },
      },
      observables: { error: "max(abs(v - (1 + t)^2 * (1 + sin(t))))" },
    }).error;
  expect(orderOf(errorAt, 100)).toBeCloseTo(2, 1);
});

test("finds the steady state of the grid with steps far beyond the explicit limit", () => {
  const settled = (method) =>
    solve({
      domain: box(2, 24),
      time: { step: 0.02, end: 12 },
      fields: {
        u: { method, diffusion: 1, reaction: "x - 300 * y * u", boundary: { xmin: { value: 1 } } },
      },
      observables: { total: "integral(u)" },
    }).total;
  expect(settled(method)).toBeCloseTo(settled("implicit"), 8);
});

test("meets in full a dose that is shorter than its step", () => {
  const { given } = solve({
    domain: box(1, 2),
    time: { step: 1, end: 3 },
    schedules: {
      drug: {
        steps: [
          [0.3, 5],
          [0.4, 0],
          [1, 2],
          [2, 0],
        ],
      },
    },
    fields: { u: { method, reaction: "drug" } },
    observables: { given: "mean(u)" },
  });
  expect(given).toBeCloseTo(2.5, 12);
});

test("names the field and the place of a reaction that fails", () => {
  const fields = { u: { method, initial: "x", reaction: "log(u - 0.5)" } };
  expect(() => simulate({ domain: box(1, 2), time: { end: 1 }, fields }).step()).toThrow(
    /"u" has a reaction that is not a finite number \(NaN\) at x = 0.25/,
  );
});
