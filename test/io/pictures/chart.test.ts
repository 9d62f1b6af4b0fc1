import fc from "fast-check";
import { expect, test } from "vitest";
import { drawChart } from "../../../src/io/pictures/chart.ts";
import { ticks } from "../../../src/io/pictures/wording.ts";

const chart = (curve) => String(drawChart({ title: "y", xLabel: "t" }, [curve]).body);
const line = (curve) => /<path d="([^"]*)" fill="none"/.exec(chart(curve))![1];

test("a million rows make a small drawing that keeps a spike of one row", () => {
  const x = new Float64Array(1e6).map((_, k) => k);
  const path = line({ x, y: x.map((k) => (k === 345_678 ? 1 : 0)) });
  expect(path.length).toBeLessThan(30_000);
  expect(new Set(path.match(/ [\d.]+/g)).size).toBe(2);
});

test("values that are not finite leave gaps", () => {
  expect(line({ x: [0, 1, 2, 3, 4], y: [Number.NaN, 1, 2, Infinity, 1] }).match(/M/g)).toHaveLength(2);
});

test("any values give finite coordinates", () => {
  fc.assert(
    fc.property(fc.array(fc.double()), (y) => {
      expect(chart({ x: [...y.keys()], y })).not.toMatch(/NaN|Infinity/);
    }),
  );
});

test("ticks are round and share a notation", () => {
  const texts = (low, high) => ticks(low, high, 6).map(({ text }) => text);
  expect(texts(-0.11, 0.3)).toEqual(["−0.1", "0", "0.1", "0.2", "0.3"]);
  expect(texts(0, 1.6e6)).toEqual(["0", "5e5", "1e6", "1.5e6"]);
});
