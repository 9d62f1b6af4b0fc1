import * as z from "zod";
import { fileName } from "../../src/model/files.ts";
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
  file: fileName
    .optional()
    .describe("The cells of a list such as PhysiCell's cells.csv, a PIFF file or a PNG label image"),
  types: z
    .record(z.string(), identifier)
    .optional()
    .describe("The scenario's type for each of the file's that has another name"),
  columns: z
    .record(z.string(), z.union([identifier, z.literal(false)]))
    .optional()
    .describe("The variable for each of the file's columns that has another name, or false to leave it out"),
  size: z
    .enum(["type", "drawn"])
    .optional()
    .describe("Where a drawn cell's size comes from. Default: its type"),
  background: z
    .int()
    .nonnegative()
    .optional()
    .describe("The grey value of an image's empty pixels. Default: 0"),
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
