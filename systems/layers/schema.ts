import * as z from "zod";
import { about, expression, identifier } from "../../src/model/settings.ts";
import { defineExtension } from "../../src/model/system.ts";
import { assignments } from "../cells/schema.ts";
import { condition, fieldSchema } from "../fields/schema.ts";

const common = fieldSchema.pick({ about: true, unit: true, initial: true, reaction: true }).extend({
  diffusion: expression.optional().describe("The diffusivity. It may depend on place, time and fields"),
  inflow: expression
    .optional()
    .describe("Its value in fluid that enters where no condition holds. Default: 0"),
});

const ends = {
  start: condition.describe("The end at which the wall's line starts"),
  end: condition,
  all: condition.describe("Every side that is not named"),
};

const tissueField = common.extend({
  advection: z.literal("filtration").optional().describe("The filtrate carries it"),
  boundary: z
    .strictObject({
      inner: condition.describe("The wall, towards the lumen"),
      outer: condition,
      ...ends,
    })
    .partial()
    .optional()
    .describe("By default, only the filtrate takes it across a side"),
});

const lumenField = common.extend({
  boundary: z
    .strictObject({ wall: condition, ...ends })
    .partial()
    .optional()
    .describe("By default, only the fluid takes it across a side"),
});

const filtration = z
  .strictObject({
    conductivity: expression.describe("The tissue's permeability over the filtrate's viscosity"),
    membrane: expression.describe("The flow through the wall, per area and difference of pressure"),
    pressure: expression.optional().describe("In the lumen. Default: the flow's"),
    outer_pressure: expression.optional().describe("On the outer side. Default: 0"),
  })
  .describe("Darcy flow from the lumen through the layer");

const growth = z
  .strictObject({
    rate: expression.describe("The volume that the tissue gains, per volume and time"),
    law: z
      .enum(["radial", "stokes"])
      .optional()
      .describe("The tissue moves straight towards the lumen (the default), or as a viscous fluid"),
    ends: z.enum(["sliding", "clamped"]).optional().describe("For the law stokes. Default: sliding"),
  })
  .describe("Growth, which moves the wall or grows its rings");

const lumen = z
  .strictObject({
    shells: expression.optional().describe("Between the wall and its line. Default: 32"),
    finest: expression.optional().describe("The thickness of the shell at the wall. Default: radius / 2000"),
    fields: z.record(identifier, lumenField),
  })
  .describe("Fields that the flow carries past the wall, on shells that resolve their boundary layer");

const recruitment = z.strictObject({
  about,
  type: identifier.optional().describe("Needed if there is more than one"),
  state: identifier.optional().describe("Default: the first"),
  set: assignments.optional(),
  flux: expression.describe("Cells per area of the wall and time"),
});

export const layerSchema = z.strictObject({
  about,
  wall: identifier.optional().describe("The wall that it lies behind. Needed if there is more than one"),
  thickness: expression.optional().describe("At the start, square to the wall's line. Rings have their own"),
  shells: expression.optional().describe("Cells through the thickness. Default: 6. Rings have their own"),
  fields: z.record(identifier, tissueField).optional(),
  filtration: filtration.optional(),
  growth: growth.optional(),
  lumen: lumen.optional(),
  recruit: z.array(recruitment).min(1).optional().describe("Cells that enter through the wall"),
  show: z.array(expression).optional().describe("Further values to draw in the layer"),
  method: z
    .enum(["adaptive", "implicit"])
    .optional()
    .describe("Default: adaptive, which controls its error. implicit takes fixed steps of backward Euler"),
  step: expression.optional().describe("The step of the implicit method. Default: the tick"),
  tolerance: expression.optional().describe("The relative error that adaptive aims for. Default: 1e-3"),
});

export const residentKeys = defineExtension("cellType", {
  layer: identifier.optional().describe("The layer of tissue that these cells live in"),
});

export type LayerSettings = z.output<typeof layerSchema>;
export type FiltrationSettings = z.output<typeof filtration>;
export type GrowthSettings = z.output<typeof growth>;
export type LumenSettings = z.output<typeof lumen>;
export type RecruitmentSettings = z.output<typeof recruitment>;
export type LayerFieldSettings = z.output<typeof common> & {
  advection?: "filtration";
  boundary?: Readonly<Partial<Record<string, z.output<typeof condition>>>>;
};
