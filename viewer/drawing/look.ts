import { defaultColouring, type MapName } from "../../src/io/pictures/colours.ts";
import { layersOf, type Shading, shadings } from "../../src/io/pictures/layers.ts";
import { fieldNames } from "../../src/io/pictures/tubes.ts";
import type { CellLayer, CellProperty, Frame } from "../../src/model/frame.ts";
import { NO_FIELD } from "../../src/model/look.ts";

/** How the user wants a frame drawn. A choice that the frame does not offer gives way to the default. */
export interface Look {
  /** "" for none. */
  field?: string;
  map?: MapName;
  log?: boolean;
  /** Whether a colour scale spans all frames so far, or the present one. */
  range: "run" | "frame";
  /** Interpolate between voxels and round off lattice sites. */
  smooth: boolean;
  colourBy?: string;
  /** A label whose cells stand out while the others fade. */
  spotlight?: string;
  /** The names of layers. */
  hidden: readonly string[];
  /** In three dimensions, the axis across the slice and the share of the way along it. */
  normal: number;
  depth: number;
}

export const DEFAULT_LOOK: Look = { range: "run", smooth: true, hidden: [], normal: 2, depth: 0.5 };

/** "" for none. */
export function chosenField(frame: Frame, { field }: Look): string {
  const names = fieldNames(frame);
  const own = frame.look?.field;
  if (field === "" || (field === undefined && own === NO_FIELD)) return "";
  return [field, own, names[0]].find((name) => name !== undefined && names.includes(name)) ?? "";
}

export function chosenShading(frame: Frame, look: Look): Shading | undefined {
  const field = chosenField(frame, look);
  return shadings(frame).find(({ name }) => name === field);
}

export function shownCells(frame: Frame, { hidden }: Look): CellLayer | undefined {
  return layersOf(frame, "cells").find(({ name }) => !hidden.includes(name));
}

export function chosenProperty(frame: Frame, cells: CellLayer, { colourBy }: Look): CellProperty | undefined {
  const named = (wanted?: string): CellProperty | undefined =>
    cells.properties.find(({ name }) => name === wanted);
  return named(colourBy) ?? named(frame.look?.colourBy) ?? defaultColouring(cells);
}

/** Under cells a field is grey, so that colour means one thing. */
export function usualMap(frame: Frame, look: Look): MapName {
  return shownCells(frame, look) ? "grey" : "viridis";
}
