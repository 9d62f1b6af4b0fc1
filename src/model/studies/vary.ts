import * as z from "zod";
import { identifier, quantity } from "../settings.ts";

/** The parameters that a study varies. */
export const varySchema = z
  .union([
    z.array(identifier).min(1),
    z.record(identifier, z.union([quantity, z.array(quantity).min(1), z.null()])),
  ])
  .describe(
    'Names; or for each name a distribution such as "normal(1, 0.2)", a list of values, or null for its own distribution or range',
  );

export type Vary = z.output<typeof varySchema>;
