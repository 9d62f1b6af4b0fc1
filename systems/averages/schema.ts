import * as z from "zod";
import { about, expression } from "../../src/model/settings.ts";

export const averageSchema = z.strictObject({
  about,
  of: expression.describe("One number, a value on the grid, or a value along a wall"),
  take: z.enum(["mean", "min", "max"]).optional().describe("Default: mean"),
  over: expression
    .optional()
    .describe(
      "beat, or a length of time: the average is that of the last whole one. Default: all the time so far",
    ),
  last: expression.optional().describe("A length of time: the average is over that much of the latest past"),
  initial: expression.optional().describe("Stands for the sample at the start"),
  from: expression.optional().describe("The time at which averaging starts. Default: 0"),
  to: expression.optional().describe("The time at which it stops. Default: never"),
});

export type AverageSettings = z.output<typeof averageSchema>;
