import { defineComponent } from "../src/core/component.ts";

/** The mean velocity over the cell's last step of motion. */
export const Velocity = defineComponent("velocity", { x: "float64", y: "float64", z: "float64" });

/** The unit vector along which a cell walks; zero until it has drawn one. */
export const Heading = defineComponent("heading", { x: "float64", y: "float64", z: "float64" });
