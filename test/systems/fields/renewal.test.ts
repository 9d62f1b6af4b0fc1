import { expect, test } from "vitest";
import { simulate } from "../../support.ts";

test("a population whose births are its inflow grows at Lotka's rate", () => {
  const { series } = simulate({
    domain: { axes: ["a"], size: [20], grid: [100] },
    time: { step: 1, end: 5 },
    fields: { u: { initial: "exp(-a)", advection: 1, reaction: "-0.2 * u", inflow: "integral(u)" } },
    observables: { total: "integral(u)" },
  }).run();

  expect(Math.log(series.total.at(-1) / series.total[0]) / 5).toBeCloseTo(0.8, 3);
});
