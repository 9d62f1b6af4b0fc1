import { LENGTH } from "../../src/expr/dimension.ts";
import { outwardSign, SIDES } from "../../src/numerics/diffusion/faces.ts";
import type { Boundary } from "../../src/numerics/flow/options.ts";
import type { Grid } from "../../src/numerics/grid.ts";
import { POPULATION } from "../cells/population.ts";
import type { Flow } from "../flow/flow.ts";
import { isOpen, sideCoordinate } from "./entrance.ts";
import type { Roles } from "./roles.ts";
import type { OutflowSettings } from "./schema.ts";

/**
 * Returns the step that removes carried cells where fluid leaves the box. By default a cell goes if the step
 * would bring it up against the side.
 */
export function planOutflow(
  roles: Roles,
  grid: Grid,
  flow: Flow,
  settings?: OutflowSettings,
): (dt: number) => void {
  const { cells } = roles;
  const { model, position, size } = cells;
  const { clock } = model.world;
  const population = model.need(POPULATION);
  const within = settings && model.constant(settings.within, LENGTH, { must: "zero or more" });

  const removeAt = (
    { side: name, range: [low, high] = [-Infinity, Infinity] }: Boundary,
    dt: number,
  ): void => {
    const side = SIDES.indexOf(name);
    const [axis, level, outwards] = [side >> 1, sideCoordinate(grid, side), outwardSign(side)];
    const [across, along] = axis === 0 ? [position.x, position.y] : [position.y, position.x];
    for (const entity of cells.all()) {
      const distance = outwards * (level - across[entity]);
      const at = along[entity];
      if (distance > (within ?? Infinity) || at < low || at > high || roles.of(entity) !== "carried")
        continue;
      const speed = outwards * (axis === 0 ? flow.velocityAt(0, level, at) : flow.velocityAt(1, at, level));
      if (speed > 0 && distance <= (within ?? size.radius[entity] + speed * dt))
        population.remove(entity, clock.time + dt);
    }
  };
  return (dt) => {
    for (const boundary of flow.boundaries) if (isOpen(boundary)) removeAt(boundary, dt);
  };
}
