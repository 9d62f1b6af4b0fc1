import * as z from "zod";
import { fileName } from "../../src/model/files.ts";
import { about, expression, identifier } from "../../src/model/settings.ts";
import { windkesselSchema } from "../flow/windkessel.ts";

const condition = z.union([
  z.enum(["closed", "non-reflecting"]),
  z
    .strictObject({
      flow: expression.describe(
        "The volume that passes in unit time, from the vessel's start towards its end",
      ),
      pressure: expression.describe("At the end itself, or beyond the resistance if there is one"),
      resistance: expression.describe("The drop in pressure for each unit of flow that leaves"),
      windkessel: windkesselSchema,
    })
    .partial(),
]);

/** These stand for the whole network, and any vessel may have its own. */
const shared = z
  .strictObject({
    viscosity: expression.describe("Dynamic viscosity; it may depend on network.shear_rate, place and time"),
    profile: expression.describe("The d of the velocity profile 1 - (r / R)^d. Default: 2"),
    momentum_factor: expression.describe("The alpha of the momentum flux. Default: (d + 2) / (d + 1)"),
    modulus: expression.describe("Young's modulus of the wall"),
    thickness: expression.describe("Of the wall; it may depend on network.rest_radius"),
    rest_pressure: expression.describe("The pressure at which a vessel has its rest radius. Default: 0"),
    cell_length: expression.describe("The longest that a cell may be"),
    initial_pressure: expression.describe("Default: the rest pressure"),
    initial_flow: expression.describe("Default: 0"),
  })
  .partial();

const node = z.union([z.string().min(1), z.number().transform(String)]);

const vessel = z
  .strictObject({
    about,
    from: node.describe("The node at its start. Ends that name the same node are joined"),
    to: node.describe("The node at its end"),
    length: expression,
    radius: z
      .union([expression, z.tuple([expression, expression])])
      .describe("At rest: an expression of z, or [at the start, at the end]"),
    inlet: condition.describe("What holds at its start, if that meets no other vessel"),
    outlet: condition.describe("What holds at its end, if that meets no other vessel"),
    periodic: z.boolean().describe("Its end runs on into its start"),
    ...shared.shape,
  })
  .partial();

export const networkSchema = z
  .strictObject({
    about,
    density: expression,
    ...shared.shape,
    file: fileName.optional().describe("A table with a row for each vessel"),
    vessels: z
      .record(identifier, vessel)
      .optional()
      .describe("By name. They add to the file's, or change them"),
    inlet: condition.optional().describe("For the one free start that has no condition of its own"),
    outlet: condition.optional().describe("For every free end that has no condition of its own"),
    period: expression.optional().describe("The length of a cycle, for network.cycle_change"),
    courant: expression
      .optional()
      .describe("The most cells that a wave may cross in a step. Default and limit: 0.8"),
  })
  .describe("Pulse waves in a network of elastic vessels, each of one dimension");

export type NetworkSettings = z.output<typeof networkSchema>;
export type VesselSettings = z.output<typeof vessel>;
export type ConditionSettings = z.output<typeof condition>;
export type SharedKey = keyof typeof shared.shape;
