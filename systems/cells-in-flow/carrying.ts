import { NUMBER, quotient, SPEED } from "../../src/expr/dimension.ts";
import type { GridValue } from "../../src/model/domain.ts";
import { fail } from "../../src/model/settings.ts";
import { MOTION } from "../motion/motion.ts";
import { POTTS } from "../potts/potts.ts";
import type { Roles } from "./roles.ts";

/** Spheres and points drift with the fluid. Potts cells are pushed by drag x its mean velocity over their sites. */
export function carryCells(roles: Roles): void {
  const { cells } = roles;
  const { model, domain } = cells;
  const [u, v] = ["flow.x", "flow.y"].map((name) => domain.scope.lookUp(name) as GridValue);
  const addVelocity = (entity: number, factor: number, x: Float64Array, y: Float64Array): void => {
    if (roles.of(entity) !== "carried") return;
    const body = cells.bodyOf(cells.stateOf(entity));
    x[entity] += factor * body.sample(entity, u);
    y[entity] += factor * body.sample(entity, v);
  };

  const motion = model.need(MOTION);
  const drifting = roles.states("carried").filter(({ type }) => type.bodyName !== "potts");
  for (const state of drifting) {
    if (!motion.moves(state.type.bodyName))
      fail(roles.placeOf(state), `the flow cannot carry a ${state.type.bodyName} body`);
  }
  if (drifting.length > 0) {
    motion.addDrift((entities, x, y) => {
      for (const entity of entities) addVelocity(entity, 1, x, y);
    });
  }

  if (!roles.uses("drag")) return;
  const drag = roles.coefficient("drag", quotient(NUMBER, SPEED), "zero or more", 0);
  model.need(POTTS).forces.add(([x, y], entities) => {
    drag.refresh(entities);
    for (const entity of entities) addVelocity(entity, drag.at(entity), x, y);
  });
}
