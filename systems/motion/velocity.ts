import { Velocity } from "../../components/motion.ts";
import type { Component } from "../../src/core/component.ts";
import type { Process } from "../../src/core/scheduler.ts";
import { arrayBinding } from "../../src/expr/binding.ts";
import { SPEED } from "../../src/expr/dimension.ts";
import { add, apply, multiply } from "../../src/expr/operations.ts";
import { read } from "../../src/expr/tree.ts";
import { COLUMN_COST, loadColumnKernel } from "../../src/numerics/columns.ts";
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
  const { heap } = cells.model.world;
  const { noteDisplacements, findVelocities } = loadColumnKernel(heap);
  const axes = AXES.slice(0, domain.dimensions).map((name) => ({ name, before: heap.float64(0) }));
  return (dt, count) => {
    const { length, byteOffset: moved } = entities.selectInHeap(body);
    for (const axis of axes) {
      axis.before = heap.atLeast(axis.before, length);
      const { name, before } = axis;
      noteDisplacements.run(
        length,
        COLUMN_COST,
        moved,
        position[name].byteOffset,
        departure[name].byteOffset,
        before.byteOffset,
      );
    }
    advance(dt, count);
    for (const { name, before } of axes)
      findVelocities.run(
        length,
        COLUMN_COST,
        moved,
        position[name].byteOffset,
        departure[name].byteOffset,
        before.byteOffset,
        dt,
        velocity[name].byteOffset,
      );
  };
}
