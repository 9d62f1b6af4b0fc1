import * as z from "zod";
import { about, expression, identifier } from "../../src/model/settings.ts";
import { shapeSchema } from "../../src/model/shape.ts";
import { SIDES } from "../../src/numerics/flow/options.ts";

const pair = z.array(expression).length(2);

const inlet = z.strictObject({
  profile: expression
    .optional()
    .describe(
      "parabolic (the default), plug, or an expression of x and y. Alone, an expression is the speed itself",
    ),
  mean: expression.optional().describe("The mean speed into the domain"),
  peak: expression.optional().describe("The speed where a named profile is fastest"),
  rate: expression.optional().describe("The volume that enters in unit time"),
  waveform: expression.optional().describe("A factor that changes with time"),
});

const outlet = z.strictObject({
  pressure: expression.optional().describe("Default: 0"),
  backflow: expression
    .optional()
    .describe(
      "From 0 to 1 (the default): the share of its kinetic energy that fluid loses on coming back in",
    ),
});

const condition = z
  .strictObject({
    inlet,
    outlet,
    wall: z.strictObject({ speed: expression.optional().describe("Along the side, towards larger x or y") }),
    symmetry: z.literal(true),
    between: pair.describe("The part of the side that this holds on. Default: all of it"),
  })
  .partial();

const side = z.union([z.enum(["wall", "symmetry", "outlet"]), condition, z.array(condition).min(1)]);

export const flowSchema = z
  .strictObject({
    about,
    equations: z
      .enum(["navier-stokes", "stokes"])
      .optional()
      .describe("stokes leaves out convection. Default: navier-stokes"),
    steady: z.boolean().optional().describe("The flow settles at once to each change. Default: false"),
    density: expression.optional().describe("Not needed for steady Stokes flow"),
    viscosity: expression.describe(
      "Dynamic viscosity; it may depend on flow.shear_rate, fields, place and time",
    ),
    lumen: shapeSchema.optional().describe("The part of the domain that holds fluid. Default: all of it"),
    obstacles: z
      .record(identifier, shapeSchema)
      .optional()
      .describe("Solid shapes within the lumen, by name"),
    boundaries: z
      .partialRecord(z.enum(SIDES), side)
      .optional()
      .describe("A side that is not listed is a wall"),
    sliding: pair
      .optional()
      .describe("The velocity of the walls of the lumen and obstacles, along themselves"),
    force: pair.optional().describe("Force per volume, such as a pressure gradient along a periodic axis"),
    porous: z
      .strictObject({
        where: expression.optional().describe("A condition. Default: everywhere"),
        permeability: expression.describe("An area; 0 is solid"),
      })
      .optional(),
    initial: z
      .union([z.literal("steady"), pair])
      .optional()
      .describe("The velocity at the start of an unsteady flow. Default: rest"),
    step: expression.optional().describe("The longest time step of an unsteady flow"),
    courant: expression.optional().describe("The most cells that fluid may cross in a step. Default: 0.5"),
    solve_interval: expression
      .optional()
      .describe("The least time between two solves of a steady flow. Default: 0"),
  })
  .describe("Incompressible flow in a domain with two axes");

export type FlowSettings = z.output<typeof flowSchema>;
export type ConditionSettings = z.output<typeof condition>;
export type InletSettings = z.output<typeof inlet>;
