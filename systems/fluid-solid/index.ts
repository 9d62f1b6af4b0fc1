import * as z from "zod";
import type { Model } from "../../src/model/model.ts";
import { fail, type Place, pick } from "../../src/model/settings.ts";
import { defineExtension, defineService, defineSystem } from "../../src/model/system.ts";
import { StressProbe } from "../../src/numerics/flow/stress.ts";
import { FLUID } from "../flow/fluid.ts";
import type { Deformable } from "../solids/deformable.ts";
import { SOLIDS, type Solid, type SolidBoundary, STRESS_XX } from "../solids/solid.ts";
import type { VesselWall } from "../walls/vessel-wall.ts";
import { WALLS } from "../walls/wall.ts";
import { SolidWall } from "./solid-wall.ts";

const boundaryKeys = defineExtension("solid boundary", {
  load: z.literal("flow").optional().describe("The surface bears the flow's pressure and viscous stress"),
});

const wallKeys = defineExtension("wall", {
  follows: z
    .string()
    .regex(/^[^.]+\.[^.]+$/, "name a solid and one of its boundaries, as in artery.lumen")
    .optional()
    .describe(
      "SOLID.BOUNDARY: the wall is that surface, which bears the flow's load and moves the lumen's edge",
    ),
});

const SOLID_WALLS = defineService<readonly SolidWall[]>("walls that follow solids");

/** The flow's load on solids, and their displacement back on the flow. */
export const fluidSolidSystem = defineSystem({
  name: "fluid-solid",
  extensions: [boundaryKeys, wallKeys],

  declare(model) {
    const joined = (model.find(WALLS) ?? []).flatMap((wall) => {
      const { follows } = wallKeys.read(wall.settings);
      if (follows === undefined) return [];
      const place = [wall.settings, "follows"] as const;
      const [body, side] = follows.split(".");
      const solid = pick(model.find(SOLIDS) ?? [], body, "solid", place);
      const boundary = pick(solid.boundaries, side, "boundary", place);
      if (boundaryKeys.read(boundary.settings).load)
        fail(
          [boundary.settings, "load"],
          `the wall "${wall.name}" follows this surface, and so loads it already`,
          "key",
        );
      return new SolidWall(model, wall as VesselWall, solid as Deformable, boundary, place);
    });
    model.provide(SOLID_WALLS, joined);
  },

  build(model) {
    const joined = model.need(SOLID_WALLS);
    for (const wall of joined) wall.build();
    for (const solid of model.find(SOLIDS) ?? []) {
      for (const boundary of solid.boundaries)
        if (boundaryKeys.read(boundary.settings).load) loadByFlow(model, solid, boundary, joined.length > 0);
    }
  },
});

/** If the flow's edges follow solids, it is read where the surface now lies, and otherwise where that rests. */
function loadByFlow(model: Model, solid: Solid, boundary: SolidBoundary, isDisplaced: boolean): void {
  const place: Place = [boundary.settings, "load"];
  const fluid = model.find(FLUID) ?? fail(place, 'there is no flow to load this: add a "flow"');
  const probe = new StressProbe();
  solid.addLoad(boundary.name, ({ x, y }, load) => {
    const [u, v] = [0, 1].map((axis) => (isDisplaced ? solid.displacementAt(axis, x, y) : 0));
    for (const [part, value] of probe.at(fluid.solution, x + u, y + v).entries())
      load[STRESS_XX + part] += value;
  });
}
