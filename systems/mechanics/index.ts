import { Sphere } from "../../components/bodies.ts";
import { NUMBER } from "../../src/expr/dimension.ts";
import { fail } from "../../src/model/settings.ts";
import { defineSystem } from "../../src/model/system.ts";
import { CELLS, type Cells } from "../cells/cells.ts";
import { CONTACTS } from "../contacts/contacts.ts";
import { moveFreely } from "../motion/free-motion.ts";
import { MOTION } from "../motion/motion.ts";
import { keepingVelocity } from "../motion/velocity.ts";
import { readMaterial, refuseProperties } from "./material.ts";
import { QuadraticLaw } from "./quadratic-law.ts";
import { type MechanicsSettings, materialKeys, mechanicsSchema, PROPERTIES } from "./schema.ts";
import { Stepper } from "./stepper.ts";
import { SphereTouch } from "./touch.ts";
import { WrittenLaw } from "./written-law.ts";

/** Spheres push and pull each other, and move against drag. */
export const mechanicsSystem = defineSystem({
  name: "mechanics",
  keys: { mechanics: mechanicsSchema.optional() },
  extensions: [materialKeys],

  declare(model, { mechanics: settings }) {
    const cells = model.find(CELLS);
    if (!cells) return;
    const touch = settings?.touch ? model.constant(settings.touch, NUMBER, { must: "positive" }) : 1;
    model.need(CONTACTS).offer("sphere", new SphereTouch(cells, touch));
    model.need(MOTION).claim("sphere");
  },

  build(model, { mechanics: given }) {
    const cells = model.find(CELLS);
    const others = cells?.types.filter((type) => type.bodyName !== "sphere") ?? [];
    refuseProperties(others, PROPERTIES, "only spheres have it");
    if (!cells || others.length === cells.types.length) {
      if (given) fail(given, "mechanics is for spheres, and no cell type is one", "key");
      return;
    }
    const settings = given ?? {};
    const { law = "quadratic" } = settings;
    const motion = model.need(MOTION);
    refuseUnused(cells, settings);
    if (law === "none") return moveFreely(cells, motion, Sphere);

    const material = readMaterial(cells);
    const pairLaw =
      law === "quadratic" ? new QuadraticLaw(cells, material, settings.affinity) : new WrittenLaw(cells, law);
    const stepper = new Stepper(cells, material, pairLaw, motion, settings);
    model.schedule({
      name: "mechanics",
      phase: "motion",
      // The stepper takes its own substeps; a step longer than the tick is the scheduler's business.
      step: settings.step && Math.max(stepper.step, model.world.clock.tickLength),
      advance: keepingVelocity(cells, Sphere, (dt) => stepper.advance(dt)),
    });
  },
});

/** Settings of the quadratic law mean nothing under another. */
function refuseUnused({ types }: Cells, settings: MechanicsSettings): void {
  const { law = "quadratic", walls, affinity } = settings;
  if (law === "quadratic") return;
  if (law === "none") {
    refuseProperties(types, PROPERTIES, 'the law is "none"');
    const idle = Object.keys(settings).find((key) => key !== "law" && key !== "touch");
    if (idle) fail([settings, idle], `"${idle}" would have no effect: the law is "none"`, "key");
    return;
  }
  const why = "the law is written out, so put it there (a cell's variables are a.NAME and b.NAME)";
  if (affinity) fail(affinity, `"affinity" would have no effect: ${why}`, "key");
  refuseProperties(
    types,
    walls?.adhesion ? ["repulsion", "adhesion"] : ["repulsion", "adhesion", "core"],
    why,
  );
  if (law.cutoff && (!walls || walls.cutoff)) refuseProperties(types, ["reach"], "the law has a cutoff");
}
