import * as z from "zod";
import { expression, identifier } from "../../src/model/settings.ts";
import { defineExtension } from "../../src/model/system.ts";

const properties = {
  repulsion: expression
    .optional()
    .describe("The push of a sphere at full overlap, as a speed. Default: 10 um/min"),
  adhesion: expression.optional().describe("Its pull at full overlap, as a speed. Default: 0.4 um/min"),
  reach: expression.optional().describe("How far it pulls, as a multiple of its radius. Default: 1.25"),
  core: expression.optional().describe("Its nucleus, as a share of its radius. Default: 0"),
  drag: expression.optional().describe("Its velocity is the force on it divided by this. Default: 1"),
  fixed: expression.optional().describe("While this holds, the sphere pushes others but does not move"),
};

export const materialKeys = defineExtension("cell", properties);
export type Property = keyof typeof properties;
export const PROPERTIES = Object.keys(properties) as Property[];

const cutoff = expression
  .optional()
  .describe("The distance from which there is no force. Default: the reach");

const writtenLaw = z.strictObject({
  force: expression.describe("The push apart, from distance and the two cells' values, a.NAME and b.NAME"),
  cutoff,
});

const walls = z.strictObject({
  repulsion: expression.optional().describe("Pushes a cell away once the wall is within its reach"),
  adhesion: expression.optional().describe("Holds it back once the wall is within its radius"),
  force: expression
    .optional()
    .describe("Instead of those two: the push, from distance and the cell's values"),
  cutoff,
});

const stateName = z.union([identifier, z.string().regex(/^[^.]+\.[^.]+$/)]);

export const mechanicsSchema = z
  .strictObject({
    step: expression.describe("The longest substep; shorter ones are taken if it would be unstable"),
    method: z.enum(["euler", "adams-bashforth"]).describe("Default: euler"),
    tolerance: expression.describe(
      "Spheres are at rest if none would move this far in the rest of the tick. Default: reach / 1e6",
    ),
    law: z
      .union([z.enum(["quadratic", "none"]), writtenLaw])
      .describe("The force between two spheres. Default: quadratic"),
    affinity: z
      .record(stateName, z.record(stateName, expression))
      .describe("Factors on the adhesion between two types or states. Default: 1"),
    walls: walls.describe("A force from the closed sides of the domain and from its shape"),
    touch: expression.describe(
      "Spheres are neighbours within this multiple of their summed radii. Default: 1",
    ),
  })
  .partial()
  .describe("How spheres push and pull each other");

export type MechanicsSettings = z.output<typeof mechanicsSchema>;
export type WrittenLawSettings = z.output<typeof writtenLaw>;
export type WallSettings = z.output<typeof walls>;
