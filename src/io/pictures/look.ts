import { InputError, unknownName } from "../../core/errors.ts";
import type { Frame } from "../../model/frame.ts";
import { MAP_NAMES, type MapName } from "./colours.ts";
import { layersOf, shadings } from "./layers.ts";

/** How the user wants frames drawn. */
export interface Look {
  /** A field's name, or `NO_FIELD`. Default: the first. */
  field?: string;
  /** A property of the cells. Default: their state. */
  colourBy?: string;
  map?: MapName;
  /** The part of the x-y plane to show: x from and to, y from and to. Default: all. */
  region?: readonly [number, number, number, number];
}

export const NO_FIELD = "none";

/** Refuses a choice that would do nothing to frames like this one. */
export function checkLook({ field, colourBy, map, region }: Look, frame: Frame): void {
  const refuse = (flag: string, reason: string): never => {
    throw new InputError(`--${flag}: ${reason}`);
  };
  const { box } = frame;
  const fields = shadings(frame).map(({ name }) => name);
  if (field !== undefined) {
    if (fields.length === 0) refuse("field", "this model has no fields");
    if (field !== NO_FIELD && !fields.includes(field)) refuse("field", unknownName("field", field, fields));
  }
  if (map !== undefined) {
    if (!MAP_NAMES.includes(map)) refuse("map", unknownName("colour map", map, MAP_NAMES));
    if (fields.length === 0 || field === NO_FIELD) refuse("map", "no field is drawn");
  }
  const isMap = box !== undefined && box.dimensions > 1;
  if (colourBy !== undefined) {
    const [cells] = layersOf(frame, "cells");
    if (!cells) refuse("colour-by", "this model has no cells");
    if (!isMap) refuse("colour-by", "cells are drawn only in two or three dimensions");
    const names = cells.properties.map(({ name }) => name);
    if (!names.includes(colourBy)) refuse("colour-by", unknownName("property", colourBy, names));
  }
  if (!isMap) {
    if (region) refuse("region", "this model has no x-y plane");
    if (map) refuse("map", "in one dimension a field is drawn as a curve");
    if (field === NO_FIELD && layersOf(frame, "cells").length === 0)
      refuse("field", "nothing would be drawn");
    return;
  }
  for (const [axis, name] of region ? ["x", "y"].entries() : []) {
    const [from, to] = region?.slice(2 * axis) ?? [];
    const [start, end] = [box.origin[axis], box.origin[axis] + box.size[axis]];
    if (!(start <= from && from < to && to <= end + 1e-9 * box.size[axis]))
      refuse(
        "region",
        `${name} must rise within the domain's ${start} to ${end}, not go from ${from} to ${to}`,
      );
  }
}
