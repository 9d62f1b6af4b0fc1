import * as z from "zod";
import { blame, fail, identifier } from "../../src/model/settings.ts";
import { defineService, defineSystem } from "../../src/model/system.ts";
import { FLUID } from "../flow/fluid.ts";
import { showWalls } from "./drawing.ts";
import { wallSchema } from "./schema.ts";
import { traceWall } from "./tracing.ts";
import { VesselWall } from "./vessel-wall.ts";
import { WALLS } from "./wall.ts";

const VESSEL_WALLS = defineService<readonly VesselWall[]>("vessel walls");

/** Stretches of the lumen's edge that have values along them, and may move. */
export const wallsSystem = defineSystem({
  name: "walls",
  keys: (added) => ({
    walls: z
      .record(identifier, wallSchema.extend(added("wall")) as typeof wallSchema)
      .optional()
      .describe("Walls of the flow's lumen, by name"),
  }),

  declare(model, { walls: settings }) {
    if (!settings) return;
    const fluid = model.find(FLUID);
    const vessel = fluid?.space.vessel;
    if (!fluid || !vessel) fail(settings, 'walls are edges of a lumen: add a "flow" with a "lumen"', "key");

    const walls = Object.entries(settings).map(([name, own]) => {
      const curve = traceWall(model, fluid.space.mesh, vessel, own);
      return blame(own, () => new VesselWall(model, fluid, name, curve, own), "key");
    });
    for (const wall of walls) fluid.attach(wall);
    model.provide(VESSEL_WALLS, walls);
    model.provide(WALLS, walls);
  },

  build(model) {
    const walls = model.find(VESSEL_WALLS) ?? [];
    for (const wall of walls) wall.build();
    const drawn = walls.filter(({ isDrawn }) => isDrawn);
    if (model.domain && drawn.length > 0) showWalls(model, drawn, model.domain.size);
  },
});
