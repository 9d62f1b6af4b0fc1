import { Point } from "../../components/bodies.ts";
import { defineSystem } from "../../src/model/system.ts";
import { CELLS } from "../cells/cells.ts";
import { moveFreely } from "./free-motion.ts";
import { defineGradient } from "./gradient.ts";
import { MOTION, Motion } from "./motion.ts";
import { motionKeys } from "./schema.ts";
import { defineVelocity } from "./velocity.ts";

/** Brownian motion, persistent walks, chemotaxis and drift. It moves points itself, and comes before other movers. */
export const motionSystem = defineSystem({
  name: "motion",
  extensions: [motionKeys],

  declare(model) {
    const cells = model.find(CELLS);
    if (!cells) return;
    model.provide(MOTION, new Motion(cells)).claim("point");
    defineVelocity(cells);
    defineGradient(cells);
  },

  build(model) {
    const cells = model.find(CELLS);
    if (!cells) return;
    const motion = model.need(MOTION);
    motion.build();
    if (cells.types.some((type) => type.bodyName === "point")) moveFreely(cells, motion, Point);
  },
});
