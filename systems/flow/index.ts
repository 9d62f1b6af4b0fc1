import { defineSystem } from "../../src/model/system.ts";
import { FLOW } from "./flow.ts";
import { FLUID, Fluid } from "./fluid.ts";
import { defineFlowMeasures } from "./measures.ts";
import { defineViscosityLaws } from "./rheology.ts";
import { flowSchema } from "./schema.ts";
import { FlowSpace } from "./space.ts";
import { defineSurfaceValues } from "./surface.ts";
import { defineFlowValues } from "./values.ts";

/** Incompressible flow through a lumen, past obstacles and through porous matter. */
export const flowSystem = defineSystem({
  name: "flow",
  keys: { flow: flowSchema.optional() },

  declare(model, { flow: settings }) {
    defineViscosityLaws(model.scope);
    if (!settings) return;
    const fluid = model.provide(FLUID, new Fluid(model, new FlowSpace(model, settings), settings));
    model.provide(FLOW, fluid);
    defineFlowValues(model, fluid);
    defineFlowMeasures(model, fluid, settings);
    if (fluid.space.surface) defineSurfaceValues(model, fluid.space, fluid.space.surface);
  },

  build(model) {
    model.find(FLUID)?.build();
  },
});
