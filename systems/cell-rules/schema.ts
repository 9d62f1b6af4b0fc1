import * as z from "zod";
import { fileName } from "../../src/model/files.ts";
import { about, expression, identifier } from "../../src/model/settings.ts";

export const cellRulesSchema = z.strictObject({
  about,
  file: fileName,
  types: z
    .record(z.string(), identifier)
    .optional()
    .describe("The scenario's cell type for each of the file's that has another name"),
  signals: z
    .record(z.string(), expression)
    .optional()
    .describe("A pure number at the cell for each signal that is no field, variable or built-in one"),
  base: z
    .record(identifier, z.union([z.literal(false), expression]))
    .optional()
    .describe("For each response, its value with no signal, or false to leave it out"),
});

export type CellRulesSettings = z.output<typeof cellRulesSchema>;
