import { defineComponent } from "../src/core/component.ts";

/** `id` lasts for the cell's life and is never used again. `state` indexes the states of all types. */
export const Cell = defineComponent("cell", {
  id: "int32",
  state: "int32",
  timeInState: "float64",
  age: "float64",
});

/** The ids of the cell that this one split from (0 if none), and of the placed cell that it descends from. */
export const Lineage = defineComponent("lineage", { parent: "int32", founder: "int32", generation: "int32" });

/** The centre; 0 on absent axes. */
export const Position = defineComponent("position", { x: "float64", y: "float64", z: "float64" });

/** Where the cell or its founder was placed, shifted along whenever the cell wraps round a periodic edge. */
export const Departure = defineComponent("departure", { x: "float64", y: "float64", z: "float64" });

/** The volume (an area in a plane, a length on a line), and the radius of a ball of that volume. */
export const Size = defineComponent("size", { volume: "float64", radius: "float64" });
