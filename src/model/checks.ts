import * as z from "zod";
import { about, expression, identifier } from "./settings.ts";
import { conditions, studySchema } from "./studies/schema.ts";

const ORIGINS = ["published", "exact", "peer", "independent", "chosen"] as const;
export type Origin = (typeof ORIGINS)[number];

const provenance = {
  origin: z.enum(ORIGINS).optional().describe("What kind of evidence the expected value is"),
  source: z.string().min(1).optional().describe("The paper, formula or program that it comes from"),
};

/** One value, or one for each time under `at`. */
const column = z.union([expression, z.array(expression).min(1)]).optional();

const expectation = z.strictObject({
  name: z.string().min(1).optional().describe("Default: the value as it is written"),
  value: expression.optional().describe("An expression over the series of one run"),
  outcome: identifier.optional().describe("In place of a value: the share of the runs that end this way"),
  stage: identifier.optional().describe("Reads only this stage, and on its clock"),
  at: column.describe("When observables are read. Default: the end"),
  during: z
    .tuple([expression, expression])
    .optional()
    .describe("The window of mean(), slope() and their kin. Default: the whole run"),
  across: z
    .enum(["mean", "median", "sd", "min", "max"])
    .optional()
    .describe("How the replicates' values become one. Default: mean"),
  as: identifier.optional().describe("A name by which later expectations can read the value"),
  expected: column,
  tolerance: column.describe('Absolute, or a share of the expected value such as "3 %"'),
  above: column,
  below: column,
  least: column.describe("Like above, but equal passes"),
  most: column.describe("Like below, but equal passes"),
  known_miss: z
    .string()
    .min(1)
    .optional()
    .describe("Why the model is known to miss this. The miss is reported, but does not fail verify"),
  ...provenance,
});

const group = z.strictObject({
  name: z.string().min(1),
  about,
  quick: z.boolean().optional().describe("Short enough for verify --quick"),
  study: z
    .union([z.string(), studySchema])
    .optional()
    .describe("The study whose result is judged, by its name or written out"),
  ...conditions,
  cases: z
    .record(identifier, z.array(z.number()).min(1))
    .optional()
    .describe("For each parameter, its value in each case. What is judged is the mean over the cases"),
  replicates: z.int().min(1).optional().describe("Default: 1"),
  seed: z.int().min(0).optional().describe("Default: 1"),
  ...provenance,
  expect: z.array(expectation).min(1),
});

export const checksSchema = z
  .array(group)
  .describe("What intima verify tests: sets of runs, each with what is expected of it");

export type CheckGroup = z.output<typeof group>;
export type Expectation = z.output<typeof expectation>;
