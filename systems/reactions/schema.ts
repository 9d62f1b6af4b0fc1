import * as z from "zod";
import { unit } from "../../src/model/loading/schema.ts";
import { about, expression, identifier } from "../../src/model/settings.ts";
import { defineExtension } from "../../src/model/system.ts";

const reaction = z.strictObject({
  about,
  reaction: z.string().describe('Such as "A + 2 B -> C", "A <-> B" or "A -> nothing"'),
  forward: expression.optional().describe("The mass-action constant"),
  reverse: expression.optional().describe('The mass-action constant of the way back, for "<->"'),
  by: expression.optional().describe("A catalyst, or a sum of them, which multiplies a mass-action rate"),
  rate: expression.optional().describe("A rate law, in place of the constants"),
});

const reactionList = z.array(reaction).min(1);

const wall = identifier
  .optional()
  .describe("The wall or patch on which fields react. The rate is then per area");
export const reactionsWithWalls = z.array(reaction.extend({ wall })).min(1);

const readout = z.union([
  expression,
  z.strictObject({ highest: expression.describe("The highest value that this has had so far") }),
]);

export const timeCourse = z.strictObject({
  about,
  unit: unit.optional().describe("That of all its species; lets the units of the constants be checked"),
  species: z.record(identifier, expression).describe("Each with its starting value"),
  reactions: reactionList,
  readouts: z
    .record(identifier, readout)
    .describe("Expressions of the species. Each becomes a function of the network's own time"),
  step: expression.optional().describe("The time between rows of the table. Default: the tick"),
});

export const cellReactionKeys = defineExtension("cell", {
  reactions: reactionList.optional().describe("Reactions among the cell's variables"),
});

export type ReactionSettings = z.output<typeof reaction>;
export type PlacedReaction = z.output<typeof reactionsWithWalls>[number];
export type TimeCourseSettings = z.output<typeof timeCourse>;
