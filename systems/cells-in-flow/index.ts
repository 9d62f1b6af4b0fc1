import * as z from "zod";
import { uniformBinding } from "../../src/expr/binding.ts";
import { NUMBER } from "../../src/expr/dimension.ts";
import type { Model } from "../../src/model/model.ts";
import { fail } from "../../src/model/settings.ts";
import { defineSystem } from "../../src/model/system.ts";
import type { Grid } from "../../src/numerics/grid.ts";
import { CELLS } from "../cells/cells.ts";
import { FLOW, type Flow } from "../flow/flow.ts";
import { POTTS } from "../potts/potts.ts";
import { carryCells } from "./carrying.ts";
import { findEntrance, isOpen, type Strip } from "./entrance.ts";
import { Inflow } from "./inflow.ts";
import { Obstruction } from "./obstruction.ts";
import { planOutflow } from "./outflow.ts";
import { pressOnSolidCells } from "./pressure.ts";
import { ROLES, Roles } from "./roles.ts";
import {
  couplingKeys,
  type InflowSettings,
  inflowSchema,
  type OutflowSettings,
  outflowSchema,
} from "./schema.ts";

/** The flow carries cells, and cells obstruct it. It comes after placement and before the flow, which sees them. */
export const cellsInFlowSystem = defineSystem({
  name: "cells in flow",
  extensions: [couplingKeys],

  build(model) {
    const [cells, flow] = [model.find(CELLS), model.find(FLOW)];
    if (!cells) return;
    const roles = model.provide(ROLES, new Roles(cells));
    const [coupled] = roles.states("carried", "solid", "porous");
    if (!coupled) return;
    if (!flow) return fail(roles.placeOf(coupled), 'the scenario has no "flow"', "key");
    model.onStart(() => flow.refuseMovingWalls("hold cells"));
    carryCells(roles);

    const [obstructing] = roles.states("solid", "porous");
    if (!obstructing) return;
    if (cells.domain.geometry === "axisymmetric")
      fail(
        roles.placeOf(obstructing),
        "about an axis a cell in the way of the flow would be a ring: it can only be carried",
      );
    const obstruction = new Obstruction(roles, cells.domain.grid as Grid, flow);
    model.onStart(() => obstruction.update());
    model.schedule({ name: "obstruction", phase: "flow", advance: () => obstruction.update() });
    if (roles.uses("pressure")) pressOnSolidCells(roles, model.need(POTTS), obstruction);
  },
});

/** Cells enter and leave with the fluid. It comes after the flow, whose boundaries it reads. */
export const cellSupplySystem = defineSystem({
  name: "cell supply",
  keys: {
    inflow: z.array(inflowSchema).min(1).optional().describe("The cells that enter with the fluid"),
    outflow: outflowSchema.optional().describe("Where carried cells leave. Default: as they reach an outlet"),
  },

  build(model, { inflow, outflow }) {
    const [roles, flow] = [model.find(ROLES), model.find(FLOW)];
    const given = inflow ?? outflow;
    if (!roles || !flow?.boundaries.some(isOpen)) {
      if (given) fail(given, 'this needs "cells", and a "flow" with an inlet or an outlet', "key");
      return;
    }
    const carries = roles.states("carried").length > 0;
    if (outflow && !carries)
      fail(outflow, 'only carried cells leave, and no type has "in_flow: carried"', "key");
    if (inflow || carries) scheduleSupply(model, roles, flow, inflow ?? [], outflow);
  },
});

function scheduleSupply(
  model: Model,
  roles: Roles,
  flow: Flow,
  entering: readonly InflowSettings[],
  leaving?: OutflowSettings,
): void {
  const grid = roles.cells.domain.grid as Grid;
  const removeLeavers = planOutflow(roles, grid, flow, leaving);
  const inflows = entering.map((settings, k) => new Inflow(roles.cells, grid, settings, `inflow ${k}`));
  const turnedAway = (): number => inflows.reduce((sum, inflow) => sum + inflow.turnedAway[0], 0);
  model.scope.defineWeakly("turned_away", uniformBinding("turned_away", NUMBER, turnedAway));

  // By default a cell goes just before the move that would take it out, so every count until then includes it.
  model.schedule({ name: "cell outflow", phase: leaving ? "supply" : "flow", advance: removeLeavers });
  if (inflows.length === 0) return;

  let entrance: Strip[] = [];
  let edition: number | undefined;
  model.schedule({
    name: "cell supply",
    phase: "supply",
    advance(dt) {
      model.world.clock.time += dt;
      if (edition !== flow.edition) entrance = findEntrance(flow, grid);
      edition = flow.edition;
      for (const inflow of inflows) inflow.advance(entrance, dt);
    },
  });
}
