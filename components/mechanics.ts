import { defineComponent } from "../src/core/component.ts";

/** Which cell an entity was, where, and how far it looked, when the spheres' neighbours were last listed. */
export const Anchor = defineComponent("anchor", {
  id: "int32",
  x: "float64",
  y: "float64",
  z: "float64",
  range: "float64",
});

/** The velocity that forces gave a sphere in its last substep, for a two-step method. */
export const ForcedVelocity = defineComponent("forced velocity", {
  x: "float64",
  y: "float64",
  z: "float64",
});
