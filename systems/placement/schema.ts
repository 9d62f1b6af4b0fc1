import * as z from "zod";
import { about, expression, identifier, vector } from "../../src/model/settings.ts";
import { shapeSchema } from "../../src/model/shape.ts";
import { assignments } from "../cells/schema.ts";

const oneOrWeighted = z.union([identifier, z.record(identifier, expression)]);

export const placementSchema = z.strictObject({
  about,
  type: oneOrWeighted
    .optional()
    .describe("A type, or weights by type, which are dealt out in exact proportion"),
  state: oneOrWeighted
    .optional()
    .describe("A state, or weights by state, from which each cell draws. Default: the first"),
  set: assignments.optional(),
  at: z.array(vector).optional().describe("One cell at each of these points"),
  count: expression
    .optional()
    .describe("So many cells at random places or, with a lattice, on the points nearest its anchor"),
  density: expression
    .optional()
    .describe(
      "In place of a count: cells per volume, which may depend on place. Their number is then random",
    ),
  region: shapeSchema.optional().describe("Where the centres may lie. Default: the whole domain"),
  spacing: expression
    .optional()
    .describe("Least distance between centres placed at random. Default: bodies do not overlap"),
  lattice: z
    .strictObject({
      spacing: expression,
      packing: z
        .enum(["square", "hexagonal"])
        .optional()
        .describe("Hexagonal is the densest, in 3D too. Default: square"),
      anchor: vector.optional().describe("One of its points. Default: the middle of the region"),
      jitter: expression.optional().describe("Each coordinate is moved at random by up to this much"),
    })
    .optional()
    .describe("One cell at each point of a lattice within the region"),
});

export type PlacementSettings = z.output<typeof placementSchema>;
