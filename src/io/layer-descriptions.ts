import type { CellLayer, CellProperty, Layer } from "../model/frame.ts";
import { distinctNames } from "./file-names.ts";

/** What a layer has besides its arrays. `file` is the stem of the names of its files. */
export type LayerDescription = { name: string; file: string } & (
  | { kind: "field"; unit: string; about?: string }
  | { kind: "vectors"; unit: string; components: number }
  | { kind: "lattice" }
  | { kind: "outline"; quantities?: { name: string; unit: string }[] }
  | { kind: "tubes"; parts: readonly string[]; quantities: { name: string; unit: string }[] }
  | { kind: "quads"; isBody: boolean; quantities: { name: string; unit: string }[] }
  | { kind: "cells"; properties: Omit<CellProperty, "values">[]; colours: CellLayer["colours"] }
);

export function describeLayers(layers: readonly Layer[]): LayerDescription[] {
  const stems = stemsOf(layers);
  return layers.map((layer, k) => describeLayer(layer, stems[k]));
}

/** For each layer, the stem of the names of its files. Fields and vectors on the same grid share one. */
export function stemsOf(layers: readonly Layer[]): string[] {
  const distinct = distinctNames();
  const shapeOf = (layer: Layer): string | undefined =>
    layer.kind === "field" || layer.kind === "vectors" ? String(layer.shape) : undefined;
  const shapes = [...new Set(layers.flatMap((layer) => shapeOf(layer) ?? []))];
  const ofGrids = shapes.map((_, k) => distinct(k === 0 ? "fields" : `fields${k + 1}`));

  // Outlines have the user's names, so they give way to the others.
  const stems = layers.map((layer) => ofGrids[shapes.indexOf(shapeOf(layer) ?? "")]);
  for (const [k, { kind, name }] of layers.entries()) if (kind !== "outline") stems[k] ??= distinct(name);
  return stems.map((stem, k) => stem ?? distinct(layers[k].name));
}

function describeLayer(layer: Layer, file: string): LayerDescription {
  const { kind, name } = layer;
  if (kind === "field") return { kind, name, file, unit: layer.unit, about: layer.about };
  if (kind === "vectors") return { kind, name, file, unit: layer.unit, components: layer.components.length };
  if (kind === "tubes")
    return { kind, name, file, parts: layer.parts.names, quantities: bare(layer.quantities) };
  if (kind === "quads") return { kind, name, file, isBody: layer.isBody, quantities: bare(layer.quantities) };
  if (kind === "cells")
    return { kind, name, file, properties: bare(layer.properties), colours: layer.colours };
  if (kind === "outline") return { kind, name, file, quantities: layer.mesh && bare(layer.mesh.quantities) };
  return { kind, name, file };
}

function bare<T extends { values: unknown }>(list: readonly T[]): Omit<T, "values">[] {
  return list.map(({ values: _, ...rest }) => rest);
}
