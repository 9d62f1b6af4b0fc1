import * as z from "zod";
import { unit } from "../../src/model/loading/schema.ts";
import { about, expression, identifier } from "../../src/model/settings.ts";

const dose = z.strictObject({
  amount: expression.describe("What it adds to the level"),
  at: expression.optional().describe("When it is given. Default: 0"),
  over: expression.optional().describe("Makes it an infusion that lasts this long"),
  every: expression.optional().describe("The time between repeats"),
  count: expression.optional().describe("How often it is given in all. Default with every: without end"),
});

const knots = z.array(z.tuple([expression, expression])).min(1);

export const scheduleSchema = z
  .strictObject({
    about,
    doses: z.array(dose).min(1).describe("Boluses and infusions, whose levels add up"),
    decay_time: expression.describe("The time in which the level of a dose falls by a factor of e"),
    steps: knots.describe("Pairs of a time and the value from then on"),
    ramps: knots.describe("Pairs of a time and a value, joined by straight lines"),
    every: expression.describe("The period with which steps or ramps repeat"),
    times: z.array(expression).min(1).describe("When each of the levels begins"),
    levels: z
      .array(z.union([z.number(), z.array(z.number())]))
      .describe("A number for each of the times, or a list of one for each place"),
    joined: z.boolean().describe("Joins the levels by straight lines in time"),
    along: identifier.describe("An axis along which the levels differ"),
    places: z.array(expression).min(1).describe("The points along that axis, which straight lines join"),
    unit: unit.describe("That of the levels. Default: the working unit"),
  })
  .partial();

export type ScheduleSettings = z.output<typeof scheduleSchema>;
export type DoseSettings = z.output<typeof dose>;
export type KnotSettings = z.output<typeof knots>;
