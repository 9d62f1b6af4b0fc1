import { defineComponent } from "../src/core/component.ts";

/**
 * A summary of a cell's path. `x`, `y` and `z` are its displacement at the last sample, and the heading is that of
 * its last move. `cosines` is a sum over `turns` pairs of successive moves.
 */
export const Track = defineComponent("track", {
  samples: "int32",
  x: "float64",
  y: "float64",
  z: "float64",
  headingX: "float64",
  headingY: "float64",
  headingZ: "float64",
  distance: "float64",
  turns: "int32",
  cosines: "float64",
});
