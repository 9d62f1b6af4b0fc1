import { expect, test } from "vitest";
import {
  CATEGORICAL,
  colourTable,
  labelColours,
  rangeOf,
  scaleFor,
  stepOf,
} from "../../../src/io/pictures/colours.ts";

test.each(["viridis", "magma", "cividis", "grey"])("%s runs one way in lightness", (map) => {
  const lightness = colourTable(map)
    .filter((_, k) => k % 16 === 0)
    .map(([r, g, b]) => 0.2126 * r + 0.7152 * g + 0.0722 * b);
  expect(new Set(lightness.slice(1).map((value, k) => Math.sign(value - lightness[k]))).size).toBe(1);
});

test("a scale diverges about 0 only for values well to both sides, and is never empty", () => {
  expect(scaleFor([-1, 3])).toEqual({ map: "diverging", low: -3, high: 3 });
  expect(scaleFor([-1e-6, 3]).map).toBe("viridis");
  expect(scaleFor([5, 5])).toMatchObject({ low: 0, high: 5 });
  expect(scaleFor([0, 0])).toMatchObject({ low: 0, high: 1 });
  expect([-9, 0.5, 9, Number.NaN].map((value) => stepOf(value, scaleFor([0, 1])))).toEqual([0, 128, 255, 0]);
  expect(rangeOf([7, 1, Number.NaN, 2], [0, 1, 1, 1])).toEqual([1, 2]);
});

test("labels have the colours asked for, and the rest keep clear of them", () => {
  const layer = { colours: { "tumour.dead": "#e8a005" } };
  const states = labelColours(layer, {
    name: "state",
    labels: ["tumour.live", "tumour.dead", "constructor"],
  });
  expect(states).toEqual([CATEGORICAL[1], "#e8a005", CATEGORICAL[2]]);
  expect(labelColours(layer, { name: "type", labels: ["immune", "tumour"] })[1]).toBe("#e8a005");
});
