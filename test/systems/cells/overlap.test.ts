import fc from "fast-check";
import { expect, test } from "vitest";
import { Grid } from "../../../src/numerics/grid.ts";
import { Footprint } from "../../../systems/cells/body.ts";
import { BallOverlap } from "../../../systems/cells/overlap.ts";

function sharesOf(dimensions: number, centre: number[], radius: number) {
  const along = (value: number) => [value, value, dimensions === 3 ? value : 1] as const;
  const grid = new Grid(
    { dimensions, origin: [0, 0, 0], size: along(8), periodic: [true, false, false] },
    along(4),
  );
  const footprint = new Footprint();
  new BallOverlap(grid, dimensions).cover(centre[0], centre[1], centre[2] ?? 0, radius, footprint);
  const shares = new Float64Array(grid.voxels);
  for (let k = 0; k < footprint.count; k++) shares[footprint.voxels[k]] += footprint.shares[k];
  return { grid, shares };
}

const coordinate = fc.double({ min: 0, max: 8, noNaN: true });

test("a disc's shares are its overlaps, across a seam and against a wall", () => {
  fc.assert(
    fc.property(coordinate, coordinate, fc.double({ min: 0.1, max: 5, noNaN: true }), (x, y, radius) => {
      const { grid, shares } = sharesOf(2, [x, y], radius);
      const counted = new Float64Array(grid.voxels);
      const points = 20000;
      for (let k = 0; k < points; k++) {
        const [r, angle] = [radius * Math.sqrt((k + 0.5) / points), k * 2.399963229728653];
        counted[grid.voxelAt(x + r * Math.cos(angle), y + r * Math.sin(angle), 0)] += 1 / points;
      }
      expect(Math.max(...shares.map((share, voxel) => Math.abs(share - counted[voxel])))).toBeLessThan(2e-3);
    }),
    { numRuns: 40 },
  );
});

test("shares sum to 1 for any ball, a point included", () => {
  const radius = fc.oneof(fc.constant(0), fc.double({ min: 1e-9, max: 5, noNaN: true }));
  fc.assert(
    fc.property(
      fc.constantFrom(2, 3),
      fc.tuple(coordinate, coordinate, coordinate),
      radius,
      (dimensions, centre, r) => {
        expect(sharesOf(dimensions, centre, r).shares.reduce((a, b) => a + b)).toBeCloseTo(1, 13);
      },
    ),
  );
});

test("a sphere cut by one face gives it the volume of the cap", () => {
  const { grid, shares } = sharesOf(3, [3.6, 3, 3], 0.8);
  expect(shares[grid.voxelAt(5, 3, 3)]).toBeCloseTo((0.4 ** 2 * (3 * 0.8 - 0.4)) / (4 * 0.8 ** 3), 13);
});
