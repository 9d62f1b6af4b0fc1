import * as z from "zod";
import { expression, identifier } from "../../src/model/settings.ts";
import { shapeSchema } from "../../src/model/shape.ts";
import { defineExtension, type Keys, openTo } from "../../src/model/system.ts";

/** The point at which each energy term adds its key. */
export const ENERGY = "pottsEnergy";

export const SIDES = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"] as const;

const wall = z.strictObject({
  sides: z
    .array(z.enum([...SIDES, "shape", "all"]))
    .min(1)
    .optional()
    .describe("Lies beyond these sides of the box, outside the domain's shape, or beyond all closed edges"),
  region: shapeSchema
    .optional()
    .describe("The sites that it fills or, with sides, the part of them that it takes"),
});

const section = z.strictObject({
  site: expression.optional().describe("The edge of a lattice site. Default: that of a voxel of the grid"),
  step: expression.optional().describe("The time that one Monte Carlo step stands for. Default: a tick"),
  temperature: expression.describe(
    "A copy that raises the energy by E is accepted with chance exp(-E / this)",
  ),
  neighbours: z
    .strictObject({ copy: expression, contact: expression })
    .partial()
    .optional()
    .describe("How many sites round a site can copy into it, and touch it. Default: 8 in 2D and 26 in 3D"),
  contact: z
    .record(z.string(), z.record(z.string(), expression))
    .describe("The energy of one bond, for each pair of types, states, walls and medium"),
  walls: z
    .record(identifier, wall)
    .optional()
    .describe("Named sites that never change; later ones cover earlier"),
  vanishing: z.boolean().optional().describe("Lets a cell lose its last site, which removes it"),
  sweep: z
    .enum(["boundary", "every site"])
    .optional()
    .describe("Both give the same statistics; the first, the default, is faster"),
});

const plainEnergy = z.strictObject(openTo<typeof ENERGY>()).optional();
const plainPotts = section.extend({ energy: plainEnergy });

function energy(added: (point: string) => Keys): typeof plainEnergy {
  return z.strictObject({ ...openTo<typeof ENERGY>(), ...added(ENERGY) }).optional();
}

export type PottsSettings = z.output<typeof plainPotts>;
export type WallSettings = z.output<typeof wall>;

export function pottsKeys(added: (point: string) => Keys): { potts: z.ZodOptional<typeof plainPotts> } {
  const potts = section.extend({ energy: energy(added).describe("Energy terms for all Potts cells") });
  return { potts: potts.optional().describe("The lattice of cells with a potts body") };
}

export const energyKeys = defineExtension("cell", (added) => ({
  energy: energy(added).describe("The energy terms of a potts body"),
}));

export const seedKeys = defineExtension("cellType", {
  placed_as: z
    .enum(["ball", "block", "site"])
    .optional()
    .describe("The first shape of a potts body. Default: ball, which in 2D is a disc"),
});
