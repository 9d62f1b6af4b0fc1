import * as z from "zod";
import { about, expression, identifier } from "../../src/model/settings.ts";

export const eventSchema = z
  .strictObject({
    about,
    at: expression.describe("Happens at this time"),
    every: expression.describe("Happens again and again, this far apart"),
    count: expression.describe("With every, how many times there are in all. Default: no end"),
    when: expression.describe("Happens when this first holds; with at or every, only if it holds then"),
    repeat: z.boolean().describe("With when alone: happens each time that the condition becomes true"),
    at_start: z
      .boolean()
      .describe("With when alone: false if a condition that holds at the start does not set it off"),
    firm: z
      .boolean()
      .describe(
        "With when alone: once due it happens, with the values of then, whatever earlier events of that moment do",
      ),
    delay: expression.describe("With when alone: happens this long after the condition became true"),
    lapses: z.boolean().describe("With delay: is called off if the condition stops holding in the meantime"),
    set: z
      .record(identifier, expression)
      .describe("New values for globals and fields; they may be random draws"),
  })
  .partial();

export type EventSettings = z.output<typeof eventSchema>;
