import * as z from "zod";
import { unit } from "../../src/model/loading/schema.ts";
import { about, expression, vector } from "../../src/model/settings.ts";
import { shapeSchema } from "../../src/model/shape.ts";
import { SIDES } from "../../src/numerics/diffusion/faces.ts";

export const condition = z
  .strictObject({
    value: expression.describe("The value on the wall"),
    flux: expression.describe("The amount that enters, per area and time"),
  })
  .partial();

export const fieldSchema = z
  .strictObject({
    about,
    unit: unit.describe("Lets the units of its equations be checked"),
    initial: expression.describe("The starting value. Default: 0"),
    diffusion: z
      .union([expression, vector])
      .describe("The diffusivity, or one for each axis. It may depend on place, time and fields"),
    flux: z.union([expression, vector]).describe("Any further flux, as a vector that may hold gradients"),
    advection: z
      .union([z.literal("flow"), expression, vector])
      .describe("What carries it: the flow, or a velocity"),
    upwinding: z
      .enum(["limited", "exponential"])
      .describe(
        "The flux for advection: Koren's (the default), or Scharfetter and Gummel's for drift with diffusion",
      ),
    inflow: z
      .union([expression, z.partialRecord(z.enum(SIDES), expression)])
      .describe(
        'Its value in fluid that enters, or that by side; "initial" is its starting value. Default: the value on the wall, or else 0',
      ),
    reaction: expression.describe("The rate of change from all that is not transport"),
    region: shapeSchema.describe("Where the field exists, within the domain's shape"),
    boundary: z
      .strictObject({
        xmin: condition,
        xmax: condition,
        ymin: condition,
        ymax: condition,
        zmin: condition,
        zmax: condition,
        edge: condition.describe("The edge of the field's region and of the domain's shape"),
        all: condition.describe("Every wall that is not named"),
      })
      .partial()
      .catchall(condition)
      .describe("Walls are closed by default. Those of a named axis are NAMEmin and NAMEmax"),
    method: z
      .enum(["adaptive", "implicit", "split", "alternating", "explicit"])
      .describe("Default: adaptive, which controls its error. The others take fixed steps"),
    step: expression.describe("The step of a fixed-step method. Default: the tick"),
    tolerance: expression.describe("The relative error that the adaptive method aims for. Default: 1e-4"),
  })
  .partial();

export type FieldSettings = z.output<typeof fieldSchema>;
export type Condition = z.output<typeof condition>;
