import { defaultColouring, type MapName } from "../../src/io/pictures/colours.ts";
import type {
  CellLayer,
  CellProperty,
  FieldLayer,
  Frame,
  Layer,
  VectorLayer,
} from "../../src/model/frame.ts";

/** How the user wants a frame drawn. A choice that the frame does not offer gives way to the default. */
export interface Look {
  /** "" for none. */
  field?: string;
  map?: MapName;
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

/** Something that has one value in each voxel: a field, or the magnitude of a vector. */
export interface Shading {
  name: string;
  layer: FieldLayer | VectorLayer;
}

export function layersOf<K extends Layer["kind"]>(frame: Frame, kind: K): Extract<Layer, { kind: K }>[] {
  return frame.layers.filter((layer): layer is Extract<Layer, { kind: K }> => layer.kind === kind);
}

/** The model's own fields come first, and then each vector with the fields that are derived from it. */
export function shadings(frame: Frame): Shading[] {
  const fields = layersOf(frame, "field").map((layer) => ({ name: layer.name, layer }));
  const magnitudes = layersOf(frame, "vectors").map((layer) => ({ name: `${layer.name}.speed`, layer }));
  const isDerived = ({ name }: Shading): boolean => name.includes(".");
  return [...fields.filter((field) => !isDerived(field)), ...magnitudes, ...fields.filter(isDerived)];
}

export function chosenShading(frame: Frame, { field }: Look): Shading | undefined {
  const all = shadings(frame);
  return field === "" ? undefined : (all.find(({ name }) => name === field) ?? all.at(0));
}

export function valuesOf({ layer }: Shading): Float64Array {
  if (layer.kind === "field") return layer.values;
  const squares = new Float64Array(layer.components[0].length);
  for (const component of layer.components) {
    for (let k = 0; k < squares.length; k++) squares[k] += component[k] * component[k];
  }
  return squares.map(Math.sqrt);
}

export function shownCells(frame: Frame, { hidden }: Look): CellLayer | undefined {
  return layersOf(frame, "cells").find(({ name }) => !hidden.includes(name));
}

export function chosenProperty(cells: CellLayer, { colourBy }: Look): CellProperty | undefined {
  return cells.properties.find(({ name }) => name === colourBy) ?? defaultColouring(cells);
}

export function columnOf(cells: CellLayer, property: string): Float64Array {
  return cells.properties.find(({ name }) => name === property)?.values ?? new Float64Array(cells.count);
}

/** Under cells a field is grey, so that colour means one thing. */
export function chosenMap(frame: Frame, look: Look): MapName {
  return look.map ?? (shownCells(frame, look) ? "grey" : "viridis");
}
