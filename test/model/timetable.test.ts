import { describe, expect, it } from "vitest";
import { finalRow } from "../support.ts";

const PULSES: [rate: string, integral: number][] = [
  ["if(t > 3.1 and t < 3.1 + w, 1, 0)", 0.05],
  ["mod(t, 4) < w", 5 * 0.05],
  ["abs(t - 13) <= w", 0.1],
  ["max(0, w - abs(t - 7.7))", 0.05 ** 2],
  ["exp(-((t - 3.3) / w)^2)", 0.05 * Math.sqrt(Math.PI)],
  ["sin(t) > cos(w)", 3 * 0.1],
];
const base = { parameters: { w: 0.05 }, time: { step: 10, end: 20 }, domain: { size: [1], grid: [4] } };

describe.each(PULSES)("the pulse %s, far shorter than the tick,", (rate, integral) => {
  it.each([
    ["a global", { globals: { a: { rate } }, observables: { total: "a" } }],
    ["a reaction", { fields: { a: { reaction: rate } }, observables: { total: "integral(a)" } }],
    [
      "a wall",
      {
        fields: { a: { diffusion: 1, boundary: { xmin: { flux: rate } } } },
        observables: { total: "integral(a)" },
      },
    ],
    [
      "a cell",
      {
        cells: { c: { body: "point", variables: { a: { rate } } } },
        place: [{ type: "c", count: 1 }],
        observables: { total: "sum(a)" },
      },
    ],
  ])("is met in %s", (_, model) => {
    expect(finalRow({ ...base, ...model }).total / integral).toBeCloseTo(1, 3);
  });
});
