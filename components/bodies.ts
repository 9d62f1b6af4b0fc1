import { defineComponent } from "../src/core/component.ts";

/** A ball that pushes and is pushed. */
export const Sphere = defineComponent("sphere", {});

/** An agent that takes no room. */
export const Point = defineComponent("point", {});
