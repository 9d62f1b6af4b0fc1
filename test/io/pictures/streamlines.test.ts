import { expect, test } from "vitest";
import { streamlines } from "../../../src/io/pictures/streamlines.ts";
import { Grid } from "../../../src/numerics/grid.ts";

const box = { dimensions: 2, origin: [-1, -1, 0], size: [2, 2, 1], periodic: [false, false, false] };
const grid = new Grid(box, [40, 40, 1]);
const sample = (value) => Float64Array.from({ length: grid.voxels }, (_, k) => value(...grid.centreOf(k)));
const flow = (u, v, inside?) => ({ shape: grid.shape, components: [sample(u), sample(v)], inside });
const pointsOf = (line) => Array.from({ length: line.length / 2 }, (_, k) => [line[2 * k], line[2 * k + 1]]);

test("a rigid rotation gives anticlockwise circles, one spacing apart", () => {
  const lines = streamlines(
    box,
    flow(
      (_x, y) => -y,
      (x) => x,
    ),
    { spacing: 0.1 },
  ).map(pointsOf);
  const circles = lines.filter((line) => Math.hypot(...line[0]) < 0.9);
  for (const line of circles) {
    const radii = line.map((point) => Math.hypot(...point));
    expect(Math.max(...radii) - Math.min(...radii)).toBeLessThan(0.005);
    expect(line[0][0] * line[1][1] - line[0][1] * line[1][0]).toBeGreaterThan(0);
  }
  const radii = circles.map((line) => Math.hypot(...line[0])).sort();
  expect(radii.length).toBeGreaterThanOrEqual(8);
  for (let k = 1; k < radii.length; k++) expect(radii[k] - radii[k - 1]).toBeCloseTo(0.1, 2);
});

test("lines keep to the fluid, reach each part of it, and end at a sink", () => {
  const inside = sample((_x, y) => Number(Math.abs(y) > 0.3));
  const heights = streamlines(
    box,
    flow(
      (x) => -x,
      () => 0,
      inside,
    ),
  )
    .flatMap(pointsOf)
    .map(([, y]) => y);
  expect(Math.min(...heights.map(Math.abs))).toBeGreaterThanOrEqual(0.3);
  expect(new Set(heights.map(Math.sign)).size).toBe(2);
});

test("still fluid has no lines", () => {
  expect(
    streamlines(
      box,
      flow(
        () => 0,
        () => 0,
      ),
    ),
  ).toEqual([]);
});
