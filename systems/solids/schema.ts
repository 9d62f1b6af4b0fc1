import * as z from "zod";
import { about, expression, identifier } from "../../src/model/settings.ts";
import { shapeSchema } from "../../src/model/shape.ts";
import { type Keys, openTo } from "../../src/model/system.ts";
import { BODY_SIDES } from "../../src/numerics/solid/triangulation.ts";

const pair = z.array(expression).length(2);
const oneOrMore = z.union([expression, z.array(expression).min(1)]);

const compressibility = {
  bulk: expression.optional().describe("The bulk modulus"),
  poisson: expression.optional().describe("Poisson's ratio at small strain"),
};

const moduli = z.strictObject({
  young: expression.optional().describe("Young's modulus"),
  shear: expression.optional().describe("The shear modulus"),
  ...compressibility,
});

const springs = {
  linear: moduli.describe("Hooke's law, for small strains and rotations"),
  neo_hookean: moduli,
  st_venant_kirchhoff: moduli.describe("Hooke's law for Green's strain: small strains, large rotations"),
  polynomial: z
    .strictObject({ c: z.array(expression).min(1), ...compressibility })
    .describe("W = c1 (I1 - 3) + c2 (I1 - 3)^2 + ..."),
  ogden: z
    .strictObject({ mu: oneOrMore, alpha: oneOrMore, ...compressibility })
    .describe("W = (mu / alpha)(l1^alpha + l2^alpha + l3^alpha - 3), or a sum of such terms"),
};
export const LAW_NAMES = Object.keys(springs) as (keyof typeof springs)[];

const branch = z.strictObject({
  mu: expression,
  alpha: expression,
  ...compressibility,
  time: expression.describe("The viscosity over mu alpha. A small shear stress decays in twice this time"),
});

const damage = z.strictObject({
  threshold: expression.describe("The energy per volume at which damage begins"),
  rate: expression.describe("The stress is scaled by exp(-rate x the largest energy beyond the threshold)"),
  gradient: expression.optional().describe("Resists gradients of damage. Default: damage is local"),
  penalty: expression.optional().describe("Ties the smoothed damage to the local one"),
});

export const materialSchema = z
  .strictObject({
    about,
    ...springs,
    branches: z.array(branch).describe("Ogden springs with dashpots, in parallel with the elastic law"),
    damage,
  })
  .partial()
  .meta({ id: "solid material" });

const material = z.union([identifier.describe('A name under "materials"'), materialSchema]);

const breaks = z.array(expression).min(2).optional();

const body = z.strictObject({
  x: breaks.describe("From where to where, with any breaks between. Default: the domain's extent"),
  y: breaks.describe("Likewise. Either x or y may be curves over the other"),
  elements: z
    .tuple([oneOrMore, oneOrMore])
    .describe("For each axis, the number of cells in all or in each interval. A cell is two triangles"),
  where: shapeSchema.optional().describe("Cuts the body out of that"),
  near: pair.optional().describe("Keeps only the connected part that is nearest to this point"),
});

export const SIDE_NAMES = [...BODY_SIDES, "all"] as const;
const side = z.enum(SIDE_NAMES);

const boundaryKeys = {
  about,
  side: z
    .union([side, z.array(side).min(1)])
    .optional()
    .describe("edge is what the body's shape cuts. Default: the side that it is named after, or else all"),
  where: shapeSchema.optional().describe("Keeps the part of the side that lies in this shape"),
  at: pair.optional().describe("In place of a side, the node nearest to this point"),
  displacement: pair.optional().describe("Along x and y. Either may be free"),
  traction: pair.optional().describe("Force per resting area, in a fixed direction"),
  pressure: expression.optional().describe("Acts on the deformed surface"),
  stress: z
    .array(expression)
    .length(3)
    .optional()
    .describe("xx, yy and xy of a stress in the surroundings, which acts on the deformed surface"),
};

export const QUANTITY_NAMES = [
  "displacement",
  "displacement_x",
  "displacement_y",
  "stress_xx",
  "stress_yy",
  "stress_zz",
  "stress_xy",
  "von_mises",
  "max_shear",
  "principal_stress",
  "pressure",
  "stretch",
  "volume_ratio",
  "energy",
  "damage",
  "dissipation",
  "inside",
] as const;
export type QuantityName = (typeof QUANTITY_NAMES)[number];

const boundarySchema = z.strictObject({ ...openTo<"solid boundary">(), ...boundaryKeys });

const solidKeys = {
  about,
  material,
  body,
  plane: z.enum(["strain", "stress"]).optional().describe("A long body, or a thin sheet. Default: strain"),
  boundaries: z.record(identifier, boundarySchema).optional().describe("Supports and loads, by name"),
  force: pair.optional().describe("Per resting volume, such as weight"),
  show: z.array(z.enum(QUANTITY_NAMES)).optional().describe("What is drawn on the deformed body"),
  magnify: expression.optional().describe("How many times larger displacements are drawn. Default: 1"),
};

const ownSolid = z.strictObject({ ...openTo<"solid">(), ...solidKeys });

/** Other systems add keys of their own at the points "solid" and "solid boundary". */
export function solidSchema(added: (point: string) => Keys): typeof ownSolid {
  const boundaries = z.record(identifier, boundarySchema.extend(added("solid boundary")));
  return ownSolid.extend({
    boundaries: boundaries.optional().describe("Supports and loads, by name"),
    ...added("solid"),
  }) as unknown as typeof ownSolid;
}

export const materialPointSchema = z.strictObject({
  about,
  material,
  test: z.enum(["planar", "uniaxial", "biaxial", "shear"]).describe("How the sample is held"),
  strain: expression.describe("The stretch along x less 1, or the amount of shear, at each time"),
});

export type MaterialSettings = z.output<typeof materialSchema>;
export type ModuliSettings = z.output<typeof moduli>;
export type BodySettings = z.output<typeof body>;
export type BoundarySettings = z.output<typeof boundarySchema>;
export type SolidSettings = z.output<typeof ownSolid>;
export type MaterialPointSettings = z.output<typeof materialPointSchema>;
