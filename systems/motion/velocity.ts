import { Velocity } from "../../components/motion.ts";
import type { Component } from "../../src/core/component.ts";
import type { Process } from "../../src/core/scheduler.ts";
import { arrayBinding } from "../../src/expr/binding.ts";
import { SPEED } from "../../src/expr/dimension.ts";
import { add, apply, multiply } from "../../src/expr/operations.ts";
import { read } from "../../src/expr/tree.ts";
import { AXES } from "../../src/numerics/grid.ts";
import type { Cells } from "../cells/cells.ts";

/** Adds `velocity.x`, `velocity.y`, `velocity.z` and `speed`. */
export function defineVelocity({ entities, scope }: Cells): void {
  const velocity = entities.columns(Velocity);
  const parts = AXES.map((axis) => arrayBinding(`velocity.${axis}`, SPEED, () => velocity[axis]));
  for (const part of parts) scope.defineWeakly(part.name, part);
  const tree = apply("sqrt", parts.map((part) => multiply(read(part), read(part))).reduce(add));
  scope.defineWeakly("speed", () => ({ tree, dimension: SPEED }));
}

/** Wraps the step of a process that moves the cells with one body, so that it keeps their velocity. */
export function keepingVelocity(
  cells: Cells,
  body: Component,
  advance: Process["advance"],
): Process["advance"] {
  const { entities, position, departure, domain } = cells;
  const velocity = entities.columns(Velocity);
  const axes = AXES.slice(0, domain.dimensions).map((name) => ({ name, before: new Float64Array(0) }));
  return (dt, count) => {
    const moved = entities.select(body);
    for (const axis of axes) {
      if (axis.before.length < moved.length) axis.before = new Float64Array(entities.capacity);
      noteDisplacements(moved, position[axis.name], departure[axis.name], axis.before);
    }
    advance(dt, count);
    for (const { name, before } of axes)
      findVelocities(moved, position[name], departure[name], before, dt, velocity[name]);
  };
}

function noteDisplacements(
  moved: Int32Array,
  here: Float64Array,
  start: Float64Array,
  out: Float64Array,
): void {
  for (let k = 0; k < moved.length; k++) out[k] = here[moved[k]] - start[moved[k]];
}

function findVelocities(
  moved: Int32Array,
  here: Float64Array,
  start: Float64Array,
  before: Float64Array,
  dt: number,
  out: Float64Array,
): void {
  for (let k = 0; k < moved.length; k++) out[moved[k]] = (here[moved[k]] - start[moved[k]] - before[k]) / dt;
}
