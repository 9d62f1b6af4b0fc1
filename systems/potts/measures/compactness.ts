import { NUMBER } from "../../../src/expr/dimension.ts";
import { requireArguments } from "../../../src/expr/functions.ts";
import { ExpressionError } from "../../../src/expr/parse.ts";
import { reducedTerm } from "../../../src/model/language/reductions.ts";
import type { Potts } from "../potts.ts";
import { selectOwners } from "./touch.ts";

/** Adds `compactness(condition)`: the area of the cells over that of their convex hull, as they lie in the box. */
export function defineCompactness(potts: Potts): void {
  const { model, lattice } = potts;
  const { grid, coordinates } = lattice;
  model.scope.defineForm("compactness", (call, checker) => {
    requireArguments(call, 0, 1);
    if (grid.dimensions !== 2)
      throw new ExpressionError("compactness() needs a domain with two axes", call.at);
    const selection = selectOwners(potts, call.args[0], checker);
    return reducedTerm("compactness()", NUMBER, selection.reads, () => {
      const isPicked = selection.evaluate();
      // On each line between two rows of sites, how far the cells reach to the right, and to the left.
      const [right, left] = [0, 1].map(() =>
        new Float64Array(grid.shape[1] + 1).fill(Number.NEGATIVE_INFINITY),
      );
      let area = 0;
      for (const entity of potts.all().filter((cell) => isPicked[cell])) {
        lattice.forEachSiteOf(entity, (site) => {
          const [x, y] = [grid.fold(0, coordinates[0][site]), grid.fold(1, coordinates[1][site])];
          for (const line of [y, y + 1]) {
            right[line] = Math.max(right[line], x + 1);
            left[line] = Math.max(left[line], -x);
          }
          area++;
        });
      }
      return area / (areaUnderHull(right) + areaUnderHull(left));
    });
  });
}

/** The integral of the least concave function that lies above some heights, leaving out those that are infinite. */
function areaUnderHull(heights: Float64Array): number {
  const corners: number[] = [];
  const slope = (from: number, to: number): number => (heights[to] - heights[from]) / (to - from);
  for (const [k, height] of heights.entries()) {
    if (!Number.isFinite(height)) continue;
    while (corners.length > 1) {
      const [before, last] = corners.slice(-2);
      if (slope(before, last) > slope(last, k)) break;
      corners.pop();
    }
    corners.push(k);
  }
  return corners
    .slice(1)
    .reduce((sum, to, k) => sum + ((heights[corners[k]] + heights[to]) / 2) * (to - corners[k]), 0);
}
