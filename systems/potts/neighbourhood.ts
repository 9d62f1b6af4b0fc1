import type { Triple } from "../../src/numerics/grid.ts";

/** No neighbourhood reaches further than this along an axis. */
export const REACH = 2;

/** By the number of axes, the numbers of neighbours that fill whole shells. */
export const NEIGHBOUR_COUNTS: Readonly<Record<number, readonly number[]>> = {
  1: [2, 4],
  2: [4, 8, 12, 20, 24],
  3: [6, 18, 26, 32],
};

/** The number of sites that share a face, an edge or a corner with one. */
export function surroundingCount(dimensions: number): number {
  return [0, 2, 8, 26][dimensions];
}

/** The steps to the nearest `count` sites. Those in the second half are the opposites of those in the first. */
export function nearestSteps(dimensions: number, count: number): Triple[] {
  const reach = (axis: number): number => (axis < dimensions ? REACH : 0);
  const forwards: Triple[] = [];
  for (let z = 0; z <= reach(2); z++) {
    for (let y = -reach(1); y <= reach(1); y++) {
      for (let x = -REACH; x <= REACH; x++) if ((z || y || x) > 0) forwards.push([x, y, z]);
    }
  }
  const squaredLength = ([x, y, z]: Triple): number => x * x + y * y + z * z;
  const half = forwards.sort((a, b) => squaredLength(a) - squaredLength(b)).slice(0, count / 2);
  return [...half, ...half.map(([x, y, z]): Triple => [-x, -y, -z])];
}
