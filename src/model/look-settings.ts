import * as z from "zod";
import { unknownName } from "../core/errors.ts";
import type { Layer } from "./frame.ts";
import { MAP_NAMES, NO_FIELD, type OwnLook } from "./look.ts";
import type { Model } from "./model.ts";
import { expression, fail } from "./settings.ts";

const scaleSchema = z
  .strictObject({
    map: z.enum(MAP_NAMES),
    log: z.boolean().describe("Colours go by the logarithm"),
    range: z.tuple([expression, expression]).describe("The values at the ends of the scale"),
  })
  .partial();

export const lookSchema = z
  .strictObject({
    field: z.string().describe("The field that is shown first, or none"),
    colour_by: z.string().describe("The property that colours the cells"),
    scales: z.record(z.string(), scaleSchema).describe("By field, how its values become colours"),
  })
  .partial()
  .describe("How pictures and the viewer show the model, unless they are told otherwise");

type LookSettings = z.output<typeof lookSchema>;

export function readLook(model: Model, { field, colour_by: colourBy, scales = {} }: LookSettings): OwnLook {
  const choices = Object.entries(scales).map(([name, { map, log, range: written }]) => {
    const range = written?.map((end) =>
      model.constant(end, undefined, { timing: "unread", must: log ? "positive" : "finite" }),
    );
    if (written && range && !(range[0] < range[1]))
      fail(written, `a range goes from low to high, but this is ${range.join(" to ")}`);
    if (log && map === "diverging")
      fail([scales, name, "map"], "a logarithmic scale has no zero to diverge from");
    return [name, { map, log, range }];
  });
  return { field, colourBy, scales: Object.fromEntries(choices) };
}

/** Refuses names that the model's frames do not have. */
export function checkLookNames(model: Model, settings: LookSettings, layers: readonly Layer[]): void {
  const fields = layers.flatMap((layer) => {
    if (layer.kind === "vectors") return [`${layer.name}.speed`];
    if (layer.kind === "tubes" || layer.kind === "quads") return layer.quantities.map(({ name }) => name);
    return layer.kind === "field" ? [layer.name] : [];
  });
  const properties = layers.flatMap((layer) =>
    layer.kind === "cells" ? layer.properties.map(({ name }) => name) : [],
  );

  const require = (
    kind: string,
    name: string | undefined,
    known: readonly string[],
    ...keys: string[]
  ): void => {
    // What stands at the top of a file with stages may be meant for some of them only.
    const place = [settings, ...keys] as const;
    if (name === undefined || known.includes(name) || model.handover?.isOwn(place) === false) return;
    fail(place, unknownName(kind, name, known));
  };
  require("field", settings.field, [...fields, NO_FIELD], "field");
  require("property", settings.colour_by, properties, "colour_by");
  for (const name of Object.keys(settings.scales ?? {})) require("field", name, fields, "scales", name);
}
