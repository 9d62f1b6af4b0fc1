import { NUMBER, PRESSURE, quotient } from "../../src/expr/dimension.ts";
import type { GridValue } from "../../src/model/domain.ts";
import type { Patches } from "../potts/patches.ts";
import type { Potts } from "../potts/potts.ts";
import type { Obstruction } from "./obstruction.ts";
import type { Roles } from "./roles.ts";

/**
 * Pushes each solid Potts cell by strength x the sum over its wetted edges of (p - p_ref) n, with n the inward
 * normal. An edge is wetted if the site across it is medium in an open voxel. p_ref is the mean over the wetted
 * edges of all solid cells, so the level of the pressure does not matter.
 */
export function pressOnSolidCells(roles: Roles, potts: Potts, { resistance }: Obstruction): void {
  const { lattice } = potts;
  const { voxelOf } = potts.patches as Patches;
  const pressure = roles.cells.domain.scope.lookUp("flow.pressure") as Required<GridValue>;
  const strength = roles.coefficient("pressure", quotient(NUMBER, PRESSURE), "zero or more", 0);

  potts.forces.add((force, entities) => {
    const solid = entities.filter((entity) => roles.of(entity) === "solid");
    if (solid.length === 0) return;
    strength.refresh(solid);
    const p = pressure.values();
    /** For each cell, the sums of n along x and y. */
    const normals = new Float64Array(2 * solid.length);
    let total = 0;
    let edges = 0;
    for (const [k, entity] of solid.entries()) {
      lattice.forEachFreeFace(entity, (outside, axis, outwards) => {
        const voxel = voxelOf[outside];
        if (resistance[voxel] === Infinity) return;
        force[axis][entity] -= strength.at(entity) * p[voxel] * outwards;
        normals[2 * k + axis] -= outwards;
        total += p[voxel];
        edges++;
      });
    }
    const reference = edges > 0 ? total / edges : 0;
    for (const [k, entity] of solid.entries())
      for (const axis of [0, 1])
        force[axis][entity] -= strength.at(entity) * reference * normals[2 * k + axis];
  });
}
