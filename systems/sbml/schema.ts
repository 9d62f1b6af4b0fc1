import * as z from "zod";
import { fileName } from "../../src/model/files.ts";
import { about, expression, identifier } from "../../src/model/settings.ts";

export const sbmlSchema = z.strictObject({
  about,
  file: fileName,
  in: z
    .enum(["stirred", "voxels", "cells"])
    .optional()
    .describe("Makes its species globals (the default), fields, or variables of cells"),
  types: z.array(identifier).min(1).optional().describe("The cell types that it runs in. Default: all"),
  inputs: z
    .record(identifier, expression)
    .optional()
    .describe("Expressions that take the place of its species, parameters or compartments"),
  prefix: identifier.optional().describe("Goes before each of its names"),
  time_unit: z
    .string()
    .optional()
    .describe("The unit of time of its rates. Default: the one that it states, or else the scenario's"),
});

export type SbmlSettings = z.output<typeof sbmlSchema>;
