import { InputError, unknownName } from "../../core/errors.ts";
import type { Frame } from "../../model/frame.ts";
import { MAP_NAMES, type MapName, NO_FIELD, type ScaleChoice } from "../../model/look.ts";
import type { Box } from "../../numerics/grid.ts";
import { layersOf } from "./layers.ts";
import { fieldNames } from "./tubes.ts";

/** How the user wants frames drawn. */
export interface Look {
  /** A field's name, or `NO_FIELD`. Default: the first. */
  field?: string;
  /** A property of the cells. Default: their state. */
  colourBy?: string;
  map?: MapName;
  /** Whether the field's colours go by its logarithm. */
  log?: boolean;
  /** The part of the x-y plane to show: x from and to, y from and to. Default: all. */
  region?: readonly [number, number, number, number];
}

export { NO_FIELD };

/** What the user asks for, as far as a frame offers it, and otherwise what its scenario does. */
export function lookFor(frame: Frame, look: Look): Look {
  const fields = [NO_FIELD, ...fieldNames(frame)];
  // In one dimension all fields are drawn, unless the user picks one.
  const ownField = frame.box?.dimensions === 1 ? undefined : frame.look?.field;
  const field = [look.field, ownField].find((name) => name !== undefined && fields.includes(name));
  const region = frame.box && regionFault(look, frame.box) === undefined ? look.region : undefined;
  return { ...look, field, region, colourBy: look.colourBy ?? frame.look?.colourBy };
}

export function scaleChoice(
  frame: Frame,
  field: string,
  { map, log }: Pick<Look, "map" | "log">,
): ScaleChoice {
  const own = frame.look?.scales[field];
  return { map: map ?? own?.map, log: log ?? own?.log, range: own?.range };
}

/** Refuses a choice that would do nothing to any stage. Each has a frame here, unless it cannot be built yet. */
export function checkLook(look: Look, frames: readonly (Frame | undefined)[]): void {
  let fault: unknown;
  for (const frame of frames) {
    try {
      if (frame) checkAgainst(look, frame);
      return;
    } catch (error) {
      fault ??= error;
    }
  }
  throw fault;
}

function checkAgainst(look: Look, frame: Frame): void {
  const { field, colourBy, map, log, region } = look;
  const refuse = (flag: string, reason: string): never => {
    throw new InputError(`--${flag}: ${reason}`);
  };
  const { box } = frame;
  const fields = fieldNames(frame);
  if (field !== undefined) {
    if (fields.length === 0) refuse("field", "this model has no fields");
    if (field !== NO_FIELD && !fields.includes(field)) refuse("field", unknownName("field", field, fields));
  }
  if (map !== undefined) {
    if (!MAP_NAMES.includes(map)) refuse("map", unknownName("colour map", map, MAP_NAMES));
    if (fields.length === 0 || field === NO_FIELD) refuse("map", "no field is drawn");
  }
  if (log !== undefined && (fields.length === 0 || field === NO_FIELD)) refuse("log", "no field is drawn");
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
    if (log !== undefined) refuse("log", "in one dimension a field is drawn as a curve");
    if (field === NO_FIELD && layersOf(frame, "cells").length === 0)
      refuse("field", "nothing would be drawn");
    return;
  }
  const fault = regionFault(look, box);
  if (fault) refuse("region", fault);
}

function regionFault({ region }: Look, box: Box): string | undefined {
  for (const [axis, name] of region ? ["x", "y"].entries() : []) {
    const [from, to] = region?.slice(2 * axis) ?? [];
    const [start, end] = [box.origin[axis], box.origin[axis] + box.size[axis]];
    if (!(start <= from && from < to && to <= end + 1e-9 * box.size[axis]))
      return `${name} must rise within the domain's ${start} to ${end}, not go from ${from} to ${to}`;
  }
  return undefined;
}
