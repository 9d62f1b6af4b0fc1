import * as z from "zod";
import { fileName } from "../../src/model/files.ts";
import { about, expression, identifier, vector } from "../../src/model/settings.ts";

const span = {
  from: vector.optional().describe("The first centre. Default: such that they tile the domain"),
  to: vector.optional().describe("The last centre"),
};

export const scanSchema = z.strictObject({
  about,
  of: expression.optional().describe("The source: any value on the grid"),
  file: fileName.optional().describe("In place of a source, a table of measured counts"),
  at: z
    .union([expression, z.array(expression).min(1)])
    .optional()
    .describe("When it is taken: one time or several. Default: at the start"),
  bins: vector.describe("The number of bins along each axis"),
  ...span,
  blur: z.union([expression, vector]).describe("The standard deviation of the blur, or one for each axis"),
  gain: expression.describe("The mean count of a bin for each unit of the blurred source"),
  background: expression.optional().describe("The mean count of a bin with no source. Default: 0"),
  noise: z.boolean().optional().describe("With false, the counts are their means"),
  seed: expression.optional().describe("In place of the run's seed, so that all runs share the noise"),
});

const mlem = z.strictObject({
  lumps: vector.describe("The number of lumps along each axis"),
  ...span,
  variance: expression.describe("The square of a lump's width"),
  iterations: expression,
});

const fit = z.strictObject({
  lumps: expression.describe("The number of lumps"),
  largest_variance: expression.optional().describe("Default: the square of the domain's longest side"),
  iterations: expression.optional().describe("At most. Default: 100"),
});

const draw = z.strictObject({
  moves: expression.describe("The length of the chain"),
  lumps: expression.optional().describe("How many heights change in a move. Default: 1"),
  step: expression.optional().describe("The standard deviation of a change. Default: suited to each lump"),
  largest_height: expression.optional().describe("The prior is uniform from 0 to this. Default: no limit"),
});

export const reconstructionSchema = z.strictObject({
  about,
  scan: identifier.optional().describe("A scan of this stage"),
  mlem: mlem.optional().describe("Finds the heights of lumps on a lattice"),
  fit: fit.optional().describe("Finds the centres of lumps, and the height and variance that they share"),
  copy: identifier.optional().describe("In place of a scan, a reconstruction above or in an earlier stage"),
  draw: draw.optional().describe("Goes on from the MLEM answer to a draw from the posterior"),
});

export type ScanSettings = z.output<typeof scanSchema>;
export type ReconstructionSettings = z.output<typeof reconstructionSchema>;
export type MlemSettings = z.output<typeof mlem>;
export type FitSettings = z.output<typeof fit>;
export type DrawSettings = z.output<typeof draw>;
