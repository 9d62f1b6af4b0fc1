import fc from "fast-check";
import { expect, test } from "vitest";
import {
  ball,
  box,
  fromLevelSet,
  intersection,
  maskOf,
  outside,
  polygon,
  union,
} from "../../src/numerics/geometry.ts";
import { Grid } from "../../src/numerics/grid.ts";

const square = {
  dimensions: 2,
  origin: [0, 0, 0],
  size: [4, 4, 1],
  periodic: [false, false, false],
} as const;

test("a box and the same polygon agree on every distance", () => {
  const corners = [
    [1, 1],
    [3, 1],
    [3, 2],
    [1, 2],
  ];
  const coordinate = fc.double({ min: -2, max: 6, noNaN: true });
  fc.assert(
    fc.property(coordinate, coordinate, (x, y) => {
      expect(polygon(corners).distance(x, y, 0)).toBeCloseTo(box([1, 1], [3, 2]).distance(x, y, 0), 12);
    }),
  );
  expect(box([1, 1], [3, 2]).distance(6, 6, 0)).toBe(5);
});

test("shapes combine", () => {
  const ring = intersection([ball([0, 0], 2), outside(ball([0, 0], 1))]);
  expect([0.5, 1.25, 3].map((x) => ring.distance(x, 0, 9))).toEqual([0.5, -0.25, 1]);
  const pair = union([ball([0, 0], 1), ball([5, 0], 1)]);
  expect([pair.contains(5, 1, 0), pair.contains(3, 0, 0), pair.high[0]]).toEqual([true, false, 6]);
});

test("a level set gives the distance near its edge", () => {
  expect(fromLevelSet((x, y) => x * x + y * y - 4, square).distance(0, 2.01, 0)).toBeCloseTo(0.01, 4);
});

test("interpolation is exact for a linear field, and wraps on a periodic axis", () => {
  const grid = new Grid(square, [4, 8, 1]);
  const values = Float64Array.from(
    { length: 32 },
    (_, voxel) => grid.centreOf(voxel)[0] + 10 * grid.centreOf(voxel)[1],
  );
  expect(grid.interpolate(values, 1.2, 2.3, 0)).toBeCloseTo(24.2, 12);
  expect(grid.interpolate(values, 0, 2, 0)).toBeCloseTo(20.5, 12);
  const ring = new Grid({ ...square, periodic: [true, false, false] }, [4, 8, 1]);
  expect(ring.interpolate(values, 0, 2, 0)).toBeCloseTo(22, 12);
});

test("a voxel outside a mask stands for the nearest one inside", () => {
  const mask = maskOf(box([0, 0], [2, 4]), new Grid(square, [4, 2, 1]));
  expect([...mask.nearest]).toEqual([0, 1, 1, 1, 4, 5, 5, 5]);
});
