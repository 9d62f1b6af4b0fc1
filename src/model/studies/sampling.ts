import * as z from "zod";
import { identifier } from "../settings.ts";
import { varySchema } from "./vary.ts";

const count = z.int().min(1, "give a whole number from 1 up");
const level = z
  .number()
  .refine((share) => share > 0 && share < 1, "give a share between 0 and 1, such as 0.9")
  .optional();
const observable = z
  .union([identifier, z.array(identifier).min(1)])
  .optional()
  .describe("The observables to be studied. Default: all");
const replicates = count.optional().describe("The runs whose mean stands for one set of values. Default: 1");

export const ensembleSchema = z
  .strictObject({
    replicates: count.describe("The number of runs"),
    vary: varySchema.optional(),
    level: level.describe("The share of the runs that the interval holds. Default: 0.9"),
  })
  .describe("Many runs with different seeds, and with parameters drawn anew for each");

export const sweepSchema = z
  .strictObject({
    vary: varySchema,
    design: z.enum(["grid", "latin"]).optional().describe("Default: latin if there are samples, else grid"),
    points: count.optional().describe("In a grid, the values of a parameter that lists none. Default: 5"),
    samples: count.optional().describe("The points of a Latin hypercube"),
    replicates,
    observable,
  })
  .describe("Runs over a grid or a Latin hypercube of parameter values");

export const sensitivitySchema = z
  .strictObject({
    method: z.enum(["sobol", "prcc", "oat"]).optional().describe("Default: sobol"),
    vary: varySchema.optional(),
    observable,
    samples: count.optional().describe("The rows of the design. Default: 1024 for sobol, 200 for prcc"),
    steps: z
      .array(z.number().positive("a step is a positive number of per cent"))
      .min(1)
      .optional()
      .describe("For oat, the changes in per cent, each made both ways. Default: [15, 30]"),
    replicates,
    level: level.describe("Of the confidence intervals. Default: 0.95"),
  })
  .describe("How much each parameter matters to the observables");

export type EnsembleSettings = z.output<typeof ensembleSchema>;
export type SweepSettings = z.output<typeof sweepSchema>;
export type SensitivitySettings = z.output<typeof sensitivitySchema>;
