import * as z from "zod";
import { about, expression, identifier } from "../../src/model/settings.ts";
import { defineExtension } from "../../src/model/system.ts";
import { assignments } from "../cells/schema.ts";

const role = z.enum(["carried", "solid", "porous", "none"]);

const coupling = z.strictObject({
  as: role.describe("Carried by the flow, in its way, or neither"),
  drag: expression
    .optional()
    .describe("A carried Potts cell's force is this x the fluid's mean velocity in it"),
  above: expression
    .optional()
    .describe("The share of a voxel above which solid cells close it. Default: 0.5"),
  permeability: expression.optional().describe("That of a voxel which porous cells fill"),
  pressure: expression
    .optional()
    .describe("A solid Potts cell's force is this x the pressure on each of its wetted edges"),
});

export const couplingKeys = defineExtension("cell", {
  in_flow: z.union([role, coupling]).optional().describe("What the flow and the cell do to each other"),
});

export const inflowSchema = z.strictObject({
  about,
  type: identifier.optional().describe("Needed if there is more than one"),
  state: identifier.optional().describe("Default: the first"),
  set: assignments.optional(),
  density: expression.describe("Cells per volume of the fluid that enters; it may depend on place and time"),
  depth: expression.optional().describe("How far inside the inlet a centre starts. Default: just inside"),
  margin: expression.optional().describe("The least distance of a centre from a wall. Default: its radius"),
  wait: expression.optional().describe("How long a cell waits for its place to clear. Default: 20 ticks"),
});

export const outflowSchema = z.strictObject({
  within: expression.describe("A carried cell leaves once its centre is this near an outlet"),
});

export type CouplingSettings = z.output<typeof coupling>;
export type InflowSettings = z.output<typeof inflowSchema>;
export type OutflowSettings = z.output<typeof outflowSchema>;
