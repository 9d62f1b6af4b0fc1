import * as z from "zod";
import { type Expression, expression, identifier } from "../../src/model/settings.ts";
import { defineExtension } from "../../src/model/system.ts";

const into = identifier.optional().describe("A variable of the cell that gains exactly the amount taken up");

export const exchangeKeys = defineExtension("cell", {
  uptake: z
    .record(identifier, z.union([expression, z.strictObject({ rate: expression, into })]))
    .optional()
    .describe("By field, the share of it that is taken up per time within the cell's volume"),
  clearance: z
    .record(identifier, z.union([expression, z.strictObject({ rate: expression, into })]))
    .optional()
    .describe("By field, the volume that one cell clears of it per time, whatever its size"),
  secretion: z
    .record(
      identifier,
      z.union([expression, z.strictObject({ rate: expression, target: expression.optional() })]),
    )
    .optional()
    .describe("By field, its rise per time within the cell's volume; with a target, rate x (target - field)"),
  release: z
    .record(
      identifier,
      z.union([
        expression,
        z.strictObject({
          rate: expression,
          from: identifier.optional().describe("A variable of the cell that loses the amount, and limits it"),
        }),
      ]),
    )
    .optional()
    .describe("By field, the amount that one cell gives off per time, whatever its size"),
});

export const footprintKeys = defineExtension("cellType", {
  footprint: z
    .enum(["overlap", "centre"])
    .optional()
    .describe(
      "Exchange with all voxels that the cell overlaps (the default), or with the one that holds its centre",
    ),
});

export const KINDS = ["uptake", "clearance", "secretion", "release"] as const;
export type Kind = (typeof KINDS)[number];

/** Any of the four kinds, written out in full. */
export interface TermSettings {
  rate: Expression;
  target?: Expression;
  into?: string;
  from?: string;
}
