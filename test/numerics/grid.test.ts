import { expect, test } from "vitest";
import { Grid } from "../../src/numerics/grid.ts";

const EDGES = [0, 0.1, 0.3, 1, 2];
const line = (geometry) =>
  new Grid(
    {
      dimensions: 1,
      origin: [0, 0, 0],
      size: [2, 1, 1],
      periodic: [false, false, false],
      geometry,
      grading: [EDGES, null, null],
    },
    [4, 1, 1],
  );
const total = (grid) => grid.volumes.reduce((a, b) => a + b);

test.each([
  ["cartesian", 2, 1],
  ["cylindrical", 4 * Math.PI, 4 * Math.PI],
  ["spherical", (32 * Math.PI) / 3, 16 * Math.PI],
])("a graded %s line has its body's volume and surface", (geometry, volume, surface) => {
  const grid = line(geometry);
  expect(total(grid)).toBeCloseTo(volume, 12);
  expect(grid.areaOf(3, 1)).toBeCloseTo(surface, 12);
  expect(grid.areaOf(1, 1)).toBe(grid.areaOf(2, 0));
});

test("an axisymmetric grid fills a tube", () => {
  const box = { dimensions: 2, origin: [0, 1, 0], size: [3, 1, 1], periodic: [false, false, false] };
  const grid = new Grid({ ...box, geometry: "axisymmetric" }, [3, 2, 1]);
  expect(total(grid)).toBeCloseTo(9 * Math.PI, 12);
  expect(grid.areaOf(0, 0) + grid.areaOf(3, 0)).toBeCloseTo(3 * Math.PI, 12);
  expect(grid.areaOf(3, 3)).toBeCloseTo(4 * Math.PI, 12);
});

test("points are found, and a straight profile is interpolated exactly, on a graded axis", () => {
  const grid = line("cartesian");
  expect([-1, 0.05, 0.2, 0.99, 5].map((x) => grid.voxelAt(x, 0, 0))).toEqual([0, 0, 1, 2, 3]);
  expect([grid.spanOf(0, 0), grid.spanOf(2, 1)]).toEqual([0.05, 0.85]);
  for (const x of [0.05, 0.12, 0.5, 1.4])
    expect(grid.interpolate(grid.centres[0], x, 0, 0)).toBeCloseTo(x, 14);
  expect(grid.interpolate(grid.centres[0], 2, 0, 0)).toBe(1.5);
});
