import * as z from "zod";
import { Cell } from "../../components/cell.ts";
import { TIME } from "../../src/expr/dimension.ts";
import { expression, fail } from "../../src/model/settings.ts";
import { defineSystem } from "../../src/model/system.ts";
import { COLUMN_COST, loadColumnKernel } from "../../src/numerics/columns.ts";
import { CELLS, type Cells } from "../cells/cells.ts";
import { POPULATION } from "../cells/population.ts";
import { LifeCycle } from "./life-cycle.ts";

/** States, transitions, growth, division, death and the cells' own equations, for every kind of body. */
export const lifeCycleSystem = defineSystem({
  name: "life cycle",
  keys: {
    life_cycle: z
      .strictObject({
        step: expression.describe("How often conditions and rates are read. Default: every tick"),
      })
      .optional(),
  },

  build(model, { life_cycle: settings }) {
    const cells = model.find(CELLS);
    if (settings && !cells) fail(settings, 'there are no cells: add a type under "cells"', "key");
    if (!cells) return;
    const lifeCycle = new LifeCycle(cells, model.need(POPULATION));
    model.schedule({
      name: "life cycle",
      phase: "states",
      step: settings && model.constant(settings.step, TIME, { must: "positive" }),
      advance: lifeCycle.isEmpty ? (dt) => growOlder(cells, dt) : (dt, count) => lifeCycle.advance(dt, count),
    });
  },
});

function growOlder({ cell, entities, model }: Cells, dt: number): void {
  const { length, byteOffset: list } = entities.selectInHeap(Cell);
  const { increase } = loadColumnKernel(model.world.heap);
  increase.run(length, COLUMN_COST, list, cell.age.byteOffset, dt);
  increase.run(length, COLUMN_COST, list, cell.timeInState.byteOffset, dt);
}
