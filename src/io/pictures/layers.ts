import type { CellLayer, FieldLayer, Frame, Layer, VectorLayer } from "../../model/frame.ts";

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

export function valuesOf({ layer }: Shading): Float64Array {
  if (layer.kind === "field") return layer.values;
  const squares = new Float64Array(layer.components[0].length);
  for (const component of layer.components) {
    for (let k = 0; k < squares.length; k++) squares[k] += component[k] * component[k];
  }
  return squares.map(Math.sqrt);
}

export function columnOf(cells: CellLayer, property: string): Float64Array {
  return cells.properties.find(({ name }) => name === property)?.values ?? new Float64Array(cells.count);
}

/** A frame whose time is that of its stage. */
export function onOwnClock(frame: Frame): Frame {
  return frame.stage ? { ...frame, time: frame.stage.time } : frame;
}
