import * as z from "zod";
import { about, expression, identifier, quantity } from "../settings.ts";
import { varySchema } from "./vary.ts";

const atLeast = (least: number): z.ZodInt => z.int().min(least, `give a whole number from ${least} up`);

const file = z.union([
  z.string().min(1),
  z.strictObject({ from: z.string().optional(), text: z.string() }),
  z.strictObject({ from: z.string().optional(), base64: z.base64() }),
]);

const heading = z.union([z.string().min(1), z.int().min(1)]);
const column = z.strictObject({
  column: z.union([heading, z.array(heading).min(1)]),
  unit: z.string().optional().describe("In place of the heading's"),
  scale: z.number().optional().describe("Multiplies each number"),
  offset: z.number().optional().describe("Is added after that"),
});

const cell = z.union([z.number(), z.string()]);
const comparison = z.enum(["value", "log", "correlation"]);

const synthetic = z
  .strictObject({
    truth: z.record(identifier, quantity).describe("Default: the scenario's values"),
    outputs: z.array(identifier).min(1).describe("Observables, or fields if there is a grid"),
    times: z.array(z.number().nonnegative()).min(1),
    every: expression.describe("In place of times: the interval, from the start to the end"),
    grid: z.array(atLeast(1)).min(1).max(3).describe("The pixels along each axis at which fields are read"),
    noise: z.union([z.number().nonnegative(), z.record(identifier, z.number().nonnegative())]),
    replicates: atLeast(1),
  })
  .partial()
  .describe("Data that the model makes itself, to try what an experiment could show");

/** What an experiment takes from its step, and a step from the whole, unless it says otherwise. */
const source = {
  columns: z
    .record(z.string(), z.union([heading, z.array(heading).min(1), column]))
    .optional()
    .describe(
      "The headings of t, outputs, parameters, coordinates and replicate, where they have other names",
    ),
  where: z
    .record(z.string(), z.union([cell, z.array(cell).min(1)]))
    .optional()
    .describe("Keeps the rows that have these values under these headings"),
  synthetic: synthetic.optional(),
};

const conditions = {
  about,
  variant: z.union([z.string(), z.array(z.string())]).optional(),
  set: z.record(identifier, quantity).optional(),
  until: quantity.optional(),
  data: file.optional().describe("A table: its path, or its contents"),
};

const experiment = z.strictObject({
  ...conditions,
  ...source,
  held_out: z.boolean().optional().describe("It is foretold and scored, but not fitted"),
});

const fitting = {
  experiments: z.record(z.string(), experiment).optional().describe("Fitted all at once"),
  fit: varySchema
    .optional()
    .describe("The parameters, each with its prior or else its own distribution or range"),
  each: z.array(identifier).optional().describe("Those of them that each experiment has its own value of"),
  derive: z
    .record(identifier, expression)
    .optional()
    .describe("Expressions of the parameters, to be reported"),
  noise: z
    .union([quantity, z.record(identifier, quantity)])
    .optional()
    .describe(
      "The standard deviation of a reading, or its prior; for all outputs or by output. Default: inferred",
    ),
  compare: z.union([comparison, z.record(identifier, comparison)]).optional(),
  carry: z
    .enum(["joint", "independent", "fixed"])
    .optional()
    .describe("How an earlier posterior is taken up. Default: joint, or fixed for least squares"),
  method: z.enum(["smc", "least-squares"]).optional().describe("Default: smc"),
};

const step = z.strictObject({
  ...conditions,
  ...source,
  ...fitting,
  after: z.string().optional().describe("The step whose posterior is the prior. Default: the one before"),
});

export const calibrationSchema = z
  .strictObject({
    data: z
      .union([file, z.array(file).min(1), z.record(z.string(), file)])
      .optional()
      .describe(
        "A table; a list of them, each an experiment; or tables by the name of an experiment or step",
      ),
    ...source,
    ...fitting,
    steps: z.record(z.string(), step).optional().describe("Fitted one after another"),
    prior: file.optional().describe("The posterior.csv of an earlier calibration"),
    particles: atLeast(100).optional().describe("Default: 800"),
    replicates: atLeast(1).optional().describe("The runs of a random model for each set of values"),
    emulate: z.boolean().optional().describe("Default: if the model has space or is random"),
    points: atLeast(10).optional().describe("The sets of values in each wave of the emulator"),
    starts: atLeast(1).optional().describe("For least squares. Default: 3"),
    gradients: z
      .boolean()
      .optional()
      .describe("Whether least squares uses the reverse pass. Default: from 10 unknowns on"),
    draws: atLeast(10).optional().describe("The runs behind the bands and scores"),
    cross_validate: z
      .enum(["replicates", "experiments", "times"])
      .optional()
      .describe("What is left out in turn"),
    first_reading: identifier
      .optional()
      .describe("In cross-validation, the parameter that is set to the first of the readings left out"),
  })
  .describe("Fits parameters to data");

export type CalibrationSettings = z.output<typeof calibrationSchema>;
export type StepSettings = z.output<typeof step>;
export type ExperimentSettings = z.output<typeof experiment>;
export type SyntheticSettings = z.output<typeof synthetic>;
export type DataFile = z.output<typeof file>;
export type ColumnSettings = z.output<typeof column>;
