import * as z from "zod";
import { about, expression, vector } from "../../src/model/settings.ts";

export const regionSchema = z.strictObject({
  about,
  where: expression.describe("A condition on values on the grid"),
  refine: expression.optional().describe("The pieces into which a voxel is cut along each axis. Default: 1"),
  keep: z
    .union([z.enum(["all", "largest"]), z.strictObject({ nearest: vector })])
    .optional()
    .describe("Which of its connected parts count. Default: all"),
});

export type RegionSettings = z.output<typeof regionSchema>;
