import * as z from "zod";
import { about, expression } from "../../src/model/settings.ts";
import { openTo } from "../../src/model/system.ts";

const point = z.array(expression).length(2);

const string = z
  .strictObject({
    stiffness: expression.describe("The pressure that a unit displacement bears"),
    tension: expression.optional().describe("Force per length, which resists bending"),
    mass: expression.optional().describe("Per area"),
    damping: expression.optional().describe("Pressure per velocity"),
    viscosity: expression.optional().describe("Resists the rate of bending"),
    load: expression.optional().describe("An outward pressure besides the fluid's"),
    ends: z.enum(["clamped", "free"]).optional().describe("Default: clamped"),
  })
  .describe("A thin viscoelastic wall");

const rings = z
  .strictObject({
    thickness: expression.describe("Of the resting wall"),
    stress: expression.describe("The tissue's hoop stress less its radial stress, as a function of stretch"),
    prestress: expression.optional().describe("The pressure that the resting shape bears. Default: 0"),
    shells: expression.optional().describe("Layers of material through the thickness. Default: 6"),
    growth: expression.optional().describe("The volume of a shell over its resting volume. Default: 1"),
    grown: z
      .strictObject({ stress: expression, relaxation: expression.describe("The time in which it relaxes") })
      .optional()
      .describe("The stress of the material that growth adds. Default: none"),
    support: z
      .strictObject({ stiffness: expression.optional(), damping: expression.optional() })
      .optional()
      .describe("The tissue outside, per resting area"),
  })
  .describe("A thick wall about an axis, as independent incompressible rings that may grow");

const ownKeys = {
  about,
  from: point
    .optional()
    .describe("The start of a straight line through the lumen. Default: the lowest corner"),
  to: point.optional().describe("Its end. Default: the other end of the side ymin"),
  side: z
    .enum(["left", "right"])
    .optional()
    .describe("Where the wall lies, seen along the line. Default: left"),
  nodes: expression.optional().describe("Evenly spaced. Default: one for each line of the flow's grid"),
  displacement: expression.optional().describe("A prescribed outward motion"),
  remodelling: expression.optional().describe("An outward speed, far slower than the flow"),
  string: string.optional(),
  rings: rings.optional(),
  pressure: expression
    .optional()
    .describe("Holds a string or rings in equilibrium under this pressure, in place of the flow's"),
  show: z.array(expression).optional().describe("Further values to draw along the wall"),
};

/** Other systems add keys of their own at the point "wall". */
export const wallSchema = z.strictObject({ ...openTo<"wall">(), ...ownKeys });

export type WallSettings = z.output<z.ZodObject<typeof ownKeys>>;
export type StringSettings = z.output<typeof string>;
export type RingSettings = z.output<typeof rings>;
