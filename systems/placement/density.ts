import { LIMITS } from "../../src/core/limits.ts";
import type { Random } from "../../src/core/random.ts";
import { NUMBER, quotient } from "../../src/expr/dimension.ts";
import type { Domain } from "../../src/model/domain.ts";
import { type AtPoint, compileAtPoints } from "../../src/model/language/points.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, fail } from "../../src/model/settings.ts";
import type { Region } from "../../src/numerics/geometry.ts";
import { perAxis, type Triple } from "../../src/numerics/grid.ts";

/** By the number of axes, the boxes along each in which the density is sampled. */
const BOXES = [0, 65_536, 256, 40];

/** How many cells to place, and whether to keep a point that was drawn uniformly. */
export interface Scattering {
  count: number;
  keeps(point: Triple): boolean;
}

/** Checks a number density, and returns the function that draws a Poisson process from it. */
export function planDensity(
  model: Model,
  domain: Domain,
  written: Expression,
  region: Region,
): (random: Random) => Scattering {
  const dimension = quotient(NUMBER, domain.volumeDimension);
  const tree = model.formula(written, domain.scope, dimension, { timing: "start", draws: false });
  const prepare = compileAtPoints(written, tree);
  const { dimensions } = domain;
  const boxes = perAxis((axis) => (axis < dimensions ? BOXES[dimensions] : 1));
  const widths = perAxis((axis) =>
    axis < dimensions ? Math.max(0, region.high[axis] - region.low[axis]) / boxes[axis] : domain.size[axis],
  );

  return (random) => {
    const perVolume = prepare();
    // About an axis, a point of the plane stands for a circle.
    const densityAt: AtPoint =
      domain.geometry === "axisymmetric" ? (x, y) => 2 * Math.PI * y * perVolume(x, y) : perVolume;
    const within = (axis: number, box: number): number =>
      axis < dimensions ? region.low[axis] + (box + random.uniform()) * widths[axis] : 0;
    let [total, highest] = [0, 0];
    for (let box = 0; box < boxes[0] * boxes[1] * boxes[2]; box++) {
      const row = Math.floor(box / boxes[0]);
      const [x, y, z] = [
        within(0, box % boxes[0]),
        within(1, row % boxes[1]),
        within(2, Math.floor(row / boxes[1])),
      ];
      const density = region.contains(x, y, z) ? densityAt(x, y, z) : 0;
      if (!(density >= 0))
        fail(
          written,
          `this must be zero or more, but it is ${density} at (${[x, y, z].slice(0, dimensions)})`,
        );
      total += density;
      highest = Math.max(highest, density);
    }
    const mean = total * widths[0] * widths[1] * widths[2];
    if (!(mean <= LIMITS.cells))
      fail(written, `this makes ${mean} cells, but at most ${LIMITS.cells} can be placed`);
    return {
      count: random.poisson(mean),
      keeps: (point) => highest * random.uniform() < densityAt(...point),
    };
  };
}
