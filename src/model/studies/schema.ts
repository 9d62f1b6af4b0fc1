import * as z from "zod";
import { about, expression, identifier, quantity } from "../settings.ts";
import { calibrationSchema } from "./calibration.ts";
import { optimizationSchema } from "./optimization.ts";
import { ensembleSchema, sensitivitySchema, sweepSchema } from "./sampling.ts";

/** What a study or a group of checks lays over the scenario, as the flags of the same names do. */
export const conditions = {
  variant: z.union([z.string(), z.array(z.string())]).optional(),
  set: z.record(identifier, quantity).optional(),
  observe: z.record(identifier, expression).optional().describe("Further observables for these runs"),
  until: expression.optional(),
  record: expression.optional(),
};

/** A study has one of these keys. */
const kinds = {
  ensemble: ensembleSchema.optional(),
  sweep: sweepSchema.optional(),
  sensitivity: sensitivitySchema.optional(),
  calibrate: calibrationSchema.optional(),
  optimize: optimizationSchema.optional(),
};

export const studySchema = z
  .strictObject({ about, ...conditions, seed: z.int().min(0).optional(), ...kinds })
  .refine((study) => kindsOf(study).length === 1, {
    message: `a study has exactly one of the keys ${Object.keys(kinds).join(", ")}`,
  });

export const studiesSchema = z
  .record(z.string(), studySchema)
  .describe("Studies by name, for the flag --study and for checks");

export type Conditions = z.output<z.ZodObject<typeof conditions>>;
export type StudyEntry = z.output<typeof studySchema>;

export function kindsOf(study: object): string[] {
  return Object.keys(kinds).filter((kind) => Object.hasOwn(study, kind));
}
