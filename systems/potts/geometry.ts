import { LIMITS } from "../../src/core/limits.ts";
import { LENGTH, NUMBER } from "../../src/expr/dimension.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, fail } from "../../src/model/settings.ts";
import { AXES, Grid, perAxis } from "../../src/numerics/grid.ts";
import { NEIGHBOUR_COUNTS, REACH, surroundingCount } from "./neighbourhood.ts";
import type { PottsSettings } from "./schema.ts";

/** The grid that has a voxel for each site. */
export function planSites(model: Model, settings: PottsSettings): Grid {
  const domain = model.needDomain(settings);
  if (domain.grid?.grading)
    fail(settings, "a lattice needs equal voxels, but the domain's grid is graded", "key");
  if (domain.geometry !== "cartesian") fail(settings, `a lattice cannot be ${domain.geometry}`, "key");
  const place = settings.site ?? settings;
  const spacing = settings.site
    ? model.constant(settings.site, LENGTH, { must: "positive" })
    : (domain.grid?.spacing[0] ??
      fail(settings, 'the key "site" is missing, and the domain has no grid', "key"));
  const shape = perAxis((axis) => {
    if (axis >= domain.dimensions) return 1;
    const exact = domain.size[axis] / spacing;
    const count = Math.round(exact);
    const span = `the domain is ${Number(exact.toPrecision(6))} sites long in ${AXES[axis]}`;
    if (Math.abs(exact - count) > 1e-6)
      fail(place, `${span}: choose a site that fits a whole number of times`);
    if (domain.periodic[axis] && count <= 2 * REACH)
      fail(place, `${span}, but a periodic axis needs at least ${2 * REACH + 1}`);
    if (domain.grid && count < domain.grid.shape[axis])
      fail(place, `${span} but has ${domain.grid.shape[axis]} voxels: a site may not be larger than a voxel`);
    return count;
  });
  if (shape[0] * shape[1] * shape[2] > LIMITS.pottsSites)
    fail(place, `a lattice may have at most ${LIMITS.pottsSites} sites`);
  return new Grid(domain, shape);
}

export function countNeighbours(model: Model, dimensions: number, written: Expression | undefined): number {
  if (!written) return surroundingCount(dimensions);
  const count = model.constant(written, NUMBER, { must: "positive whole" });
  const choices = NEIGHBOUR_COUNTS[dimensions];
  if (!choices.includes(count))
    fail(written, `in ${dimensions}D the number of neighbours is one of ${choices.join(", ")}, not ${count}`);
  return count;
}
