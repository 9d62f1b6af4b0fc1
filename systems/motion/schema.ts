import * as z from "zod";
import { expression, identifier, vector } from "../../src/model/settings.ts";
import { defineExtension } from "../../src/model/system.ts";

const motion = z
  .strictObject({
    diffusivity: expression.describe("Of Brownian motion"),
    speed: expression.describe("Of a walk that turns at random times"),
    persistence: expression.describe("The mean time between the walk's turns"),
    bias: expression.describe("From 0, where a new heading is random, to 1, where it is the direction"),
    direction: z
      .union([vector, z.strictObject({ up: expression })])
      .describe("What the walk is biased towards: a vector, or up the gradient of a field"),
    chemotaxis: z
      .record(identifier, expression)
      .describe("By field, a sensitivity: the cell drifts at sensitivity x gradient"),
    velocity: vector.describe("A drift, written out"),
    noise: vector.describe("For each axis, the s of the Ito equation dX = drift dt + s dW"),
  })
  .partial();

export const motionKeys = defineExtension("cell", {
  motion: motion.optional().describe("How a cell moves by itself; the parts add up"),
});

export type MotionSettings = z.output<typeof motion>;
