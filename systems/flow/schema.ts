import * as z from "zod";
import { about, expression, identifier } from "../../src/model/settings.ts";
import { shapeSchema } from "../../src/model/shape.ts";
import { SIDES } from "../../src/numerics/flow/options.ts";
import { surfaceSchema } from "./surface.ts";
import { windkesselSchema } from "./windkessel.ts";

const pair = z.array(expression).length(2);

const inlet = z.strictObject({
  profile: expression
    .optional()
    .describe(
      "parabolic (the default), plug, or an expression of x and y. Alone, an expression is the speed itself",
    ),
  exponent: expression.optional().describe("Blunts a parabolic profile to 1 - |s|^exponent. Default: 2"),
  pressure: expression.optional().describe("Drives the fluid in, in place of a given speed"),
  mean: expression.optional().describe("The mean speed into the domain"),
  peak: expression.optional().describe("The speed where a named profile is fastest"),
  rate: expression.optional().describe("The volume that enters in unit time"),
  waveform: expression.optional().describe("A factor that changes with time"),
});

const outlet = z.strictObject({
  pressure: expression.optional().describe("Default: 0"),
  shear: expression.optional().describe("The stress with which the fluid beyond pulls towards larger x or y"),
  windkessel: windkesselSchema.optional(),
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
    name: identifier.describe("For outflow() and the ledger, where a side has several inlets or outlets"),
    between: pair.describe("The part of the side that this holds on. Default: all of it"),
  })
  .partial();

const side = z.union([z.enum(["wall", "symmetry", "outlet"]), condition, z.array(condition).min(1)]);

const beat = z
  .strictObject({
    period: expression,
    repeat: z
      .union([
        z.literal(true),
        z.strictObject({
          tolerance: expression.optional().describe("How near to its start a beat must end. Default: 1 %"),
          most: expression.optional().describe("The most beats in one solve. Default: 20"),
        }),
      ])
      .optional()
      .describe("The flow settles at once to its repeating beat, on a fast clock of its own"),
  })
  .describe("The flow's cycle, which beat.time and averages over the beat refer to");

export const flowSchema = z
  .strictObject({
    about,
    equations: z
      .enum(["navier-stokes", "stokes"])
      .optional()
      .describe("stokes leaves out convection. Default: navier-stokes"),
    steady: z.boolean().optional().describe("The flow settles at once to each change. Default: false"),
    beat: beat.optional(),
    density: expression.optional().describe("Not needed for steady Stokes flow"),
    viscosity: expression.describe(
      "Dynamic viscosity; it may depend on flow.shear_rate, fields, place and time",
    ),
    lumen: shapeSchema.optional().describe("The part of the domain that holds fluid. Default: all of it"),
    obstacles: z
      .record(identifier, shapeSchema)
      .optional()
      .describe("Solid shapes within the lumen, by name"),
    surface: surfaceSchema.optional(),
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
      .describe("The least time between two solves of a steady or repeating flow. Default: 0"),
    solve_change: expression
      .optional()
      .describe(
        "The share by which what such a flow reads must have changed before it is solved again. Default: 0",
      ),
  })
  .describe("Incompressible flow in a domain with two axes");

export type FlowSettings = z.output<typeof flowSchema>;
export type ConditionSettings = z.output<typeof condition>;
export type BeatSettings = z.output<typeof beat>;
export type OutletSettings = z.output<typeof outlet>;
export type InletSettings = z.output<typeof inlet>;
