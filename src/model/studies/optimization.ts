import * as z from "zod";
import { expression, identifier, quantity } from "../settings.ts";
import { varySchema } from "./vary.ts";

const count = z.int().min(1, "give a whole number from 1 up");
const share = z
  .number()
  .refine((value) => value > 0 && value < 1, "give a share between 0 and 1, such as 0.001");

const control = z
  .strictObject({
    between: z.tuple([expression, expression]).describe("The bounds. Default: the parameter's range"),
    pieces: z
      .union([count, z.array(expression).min(1)])
      .describe("Makes it constant in so many equal pieces of time, or from each of these times on"),
    points: z
      .union([count, z.array(expression).min(1)])
      .describe("Makes it a broken line through so many points in time, or through points at these times"),
    along: z
      .record(identifier, count)
      .describe("An axis, and the number of points of a broken line along it"),
    start: expression.describe(
      "The first guess, which may read t and that axis. Default: as in the scenario",
    ),
    log: z.boolean().describe("Searches over its logarithm, for bounds that are orders of magnitude apart"),
  })
  .partial();

const cost = z.union([
  expression,
  z
    .strictObject({
      final: expression.describe("Its value at the end"),
      running: expression.describe("Its integral over time is added"),
      log: z.boolean().describe("Searches on its logarithm, for a cost that spans orders of magnitude"),
    })
    .partial(),
]);

const conditions = z.record(identifier, expression);

const closest = z.strictObject({
  to: identifier.describe("A control that takes the place of a schedule"),
  vary: z
    .array(identifier)
    .min(1)
    .describe("The parameters of that schedule to be fitted, within their ranges"),
  variant: z.string().optional().describe("One that holds the schedule"),
  set: z.record(identifier, quantity).optional().describe("The first guess, and other values for its run"),
  score: z
    .array(identifier)
    .min(1)
    .optional()
    .describe("Observables by which its run is compared with the optimal one"),
});

export const optimizationSchema = z
  .strictObject({
    controls: z
      .record(identifier, control.nullable())
      .describe("The parameters, definitions and schedules whose values are to be found"),
    minimize: cost.optional().describe("A value at the end, or a final and a running cost"),
    maximize: cost.optional(),
    always: conditions.optional().describe('By name, conditions such as "a >= b" that hold after every tick'),
    at_end: conditions.optional().describe("Conditions that hold at the end"),
    in_total: conditions.optional().describe("Conditions on the integral over time of their left side"),
    continuation: z
      .array(z.record(identifier, quantity))
      .optional()
      .describe("Values of parameters for easier problems, which are solved first, each from the one before"),
    replay: z
      .record(identifier, z.record(identifier, quantity))
      .optional()
      .describe("By name, values of parameters under which the result is run again, such as a finer grid"),
    closest: z
      .record(identifier, closest)
      .optional()
      .describe("Dose schedules to be fitted to the optimal course"),
    method: z
      .enum(["adjoint", "differences", "evolution"])
      .optional()
      .describe("Default: adjoint if the model has a reverse pass, and evolution if not"),
    differences: z
      .strictObject({
        step: z.number().positive().max(0.25).describe("As a share of each control's range. Default: 0.001"),
        central: z.boolean().describe("Steps both ways, for twice the runs. Default: true"),
      })
      .partial()
      .optional()
      .describe("How a gradient is taken from differences of runs"),
    runs: count
      .optional()
      .describe("For evolution, the most for each problem. Default: 2000 if the model is random"),
    population: z.int().min(4).optional().describe("The candidates of a generation. Default: 4 + 3 log n"),
    spread: share.optional().describe("Of the first generation, as a share of each range. Default: 0.25"),
    replicates: count
      .optional()
      .describe("The seeds of a generation. Default: 2, and more as chance takes over"),
    fresh_seeds: z.int().min(2).optional().describe("Those on which the result is judged. Default: 64"),
    vary: varySchema.optional(),
    tolerance: share
      .optional()
      .describe("On the gain that is left, or the width of a generation. Default: 0.001"),
    violation: share.optional().describe("By what share a condition may be missed. Default: 0.0001"),
    iterations: z.int().min(0).optional().describe("The most for each problem. Default: 2000"),
  })
  .describe("The controls that make a cost least");

export type OptimizationSettings = z.output<typeof optimizationSchema>;
export type ControlSettings = z.output<typeof control>;
export type ClosestSettings = z.output<typeof closest>;
