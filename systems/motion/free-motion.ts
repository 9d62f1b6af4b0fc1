import type { Component } from "../../src/core/component.ts";
import type { Cells } from "../cells/cells.ts";
import { confinePoint, moveTo } from "../cells/confine.ts";
import type { Habitat, Motion, Vectors } from "./motion.ts";
import { keepingVelocity } from "./velocity.ts";

/** Schedules the motion of a body that nothing but the walls can hinder. */
export function moveFreely(cells: Cells, motion: Motion, body: Component): void {
  const mover = new FreeMover(cells, motion);
  const advance = keepingVelocity(cells, body, (dt, count) =>
    mover.advance(cells.entities.select(body), dt, count),
  );
  cells.model.schedule({
    name: `${body.name} motion`,
    phase: "motion",
    advance(dt, count) {
      if (!motion.isIdle) advance(dt, count);
    },
  });
}

/** The drift follows the midpoint rule; the random part is exact for the settings at the start of the step. */
class FreeMover {
  /** Three for each cell. */
  private starts = new Float64Array(0);
  private readonly point = new Float64Array(3);
  private readonly shift = new Float64Array(3);

  constructor(
    private readonly cells: Cells,
    private readonly motion: Motion,
  ) {}

  advance(entities: Int32Array, dt: number, count: number): void {
    const { cells, motion, point } = this;
    const { x, y, z } = cells.position;
    motion.refresh(entities);
    if (motion.drift) this.readDriftHalfway(entities, motion.drift, dt);
    const { drift, wanders, habitats } = motion;
    const { state } = cells.cell;
    for (let k = 0; k < entities.length; k++) {
      const entity = entities[k];
      const habitat = habitats[state[entity]];
      if (habitat) {
        this.moveWithin(habitat, entity, dt, count);
        continue;
      }
      if (wanders) motion.wander(entity, dt, count, point);
      else point.fill(0);
      point[0] += x[entity] + (drift ? dt * drift.x[entity] : 0);
      point[1] += y[entity] + (drift ? dt * drift.y[entity] : 0);
      point[2] += z[entity] + (drift ? dt * drift.z[entity] : 0);
      moveTo(cells, entity, point, motion.reboundOf(entity));
    }
  }

  private moveWithin(habitat: Habitat, entity: number, dt: number, count: number): void {
    const { motion, point, shift: step } = this;
    const { x, y } = this.cells.position;
    const { drift } = motion;
    const isBrownian = motion.reboundOf(entity) === "reflect";
    if (isBrownian || motion.greatestSpeed > 0) motion.wander(entity, dt, count, step);
    else if (drift) step.fill(0);
    else return;

    point[0] = x[entity] + (drift ? dt * drift.x[entity] : 0) + (isBrownian ? 0 : step[0]);
    point[1] = y[entity] + (drift ? dt * drift.y[entity] : 0) + (isBrownian ? 0 : step[1]);
    habitat.confine(point);
    if (isBrownian) habitat.reflect(entity, point, step, count);
    x[entity] = point[0];
    y[entity] = point[1];
  }

  private readDriftHalfway(entities: Int32Array, { x, y, z }: Vectors, dt: number): void {
    const { point, shift } = this;
    const { position, domain, model } = this.cells;
    const drift = [x, y, z];
    const columns = [position.x, position.y, position.z];
    if (this.starts.length < 3 * entities.length) this.starts = new Float64Array(3 * position.x.length);
    const { starts } = this;
    for (let k = 0; k < entities.length; k++) {
      const entity = entities[k];
      for (let axis = 0; axis < 3; axis++) {
        starts[3 * k + axis] = columns[axis][entity];
        point[axis] = columns[axis][entity] + (dt / 2) * drift[axis][entity];
      }
      this.motion.habitats[this.cells.cell.state[entity]]?.confine(point);
      if (!confinePoint(domain, point, shift, "stop")) continue;
      for (let axis = 0; axis < 3; axis++) columns[axis][entity] = point[axis];
    }
    model.world.clock.time += dt / 2;
    this.motion.refreshDrift(entities);
    for (let k = 0; k < entities.length; k++) {
      for (let axis = 0; axis < 3; axis++) columns[axis][entities[k]] = starts[3 * k + axis];
    }
  }
}
