import { columnTypeOf } from "../core/component.ts";
import type { HeapArray } from "../core/heap.ts";
import { bytesOf } from "../core/state.ts";
import type {
  CellLayer,
  CellProperty,
  FieldLayer,
  Frame,
  MeshData,
  OutlineLayer,
  QuadLayer,
  TubeLayer,
  VectorLayer,
} from "../model/frame.ts";
import { AXES, axisOfBox, type Box, type Triple } from "../numerics/grid.ts";
import { base64 } from "./text.ts";

/** One file of a frame. */
export interface VtkPart {
  name: string;
  extension: "vti" | "vtr" | "vtp";
  text: string;
}

export interface CollectionEntry {
  time: number;
  /** Relative to the collection. */
  file: string;
  /** The name of the part, which links files across times. */
  name: string;
}

/** What a layer has besides its arrays. `file` is the stem of the names of its files. */
export type LayerDescription = { name: string } & (
  | { kind: "field"; unit: string; about?: string }
  | { kind: "vectors"; unit: string; components: number }
  | { kind: "lattice"; file: string }
  | { kind: "outline"; file: string }
  | { kind: "tubes"; file: string; parts: readonly string[]; quantities: { name: string; unit: string }[] }
  | { kind: "quads"; file: string; isBody: boolean; quantities: { name: string; unit: string }[] }
  | { kind: "cells"; file: string; properties: Omit<CellProperty, "values">[]; colours: CellLayer["colours"] }
);

const TYPES = { float64: "Float64", int32: "Int32", uint8: "UInt8" } as const;

/** Fields and vectors on the same grid share a file. Every other layer has its own. */
export function vtkParts({ box, layers }: Frame): VtkPart[] {
  if (!box) return [];
  const parts: VtkPart[] = [];
  const grids = new Map<string, (FieldLayer | VectorLayer)[]>();
  for (const layer of layers) {
    const { name } = layer;
    if (layer.kind === "cells") parts.push({ name, extension: "vtp", text: cellPoints(layer) });
    else if (layer.kind === "outline") parts.push({ name, extension: "vtp", text: outlineLines(layer) });
    else if (layer.kind === "tubes") parts.push({ name, extension: "vtp", text: tubeLines(layer) });
    else if (layer.kind === "quads") parts.push({ name, extension: "vtp", text: quadPolygons(layer) });
    else if (layer.kind === "lattice")
      parts.push({ name, extension: "vti", text: image(box, layer.shape, [dataArray("id", layer.owners)]) });
    else grids.set(String(layer.shape), [...(grids.get(String(layer.shape)) ?? []), layer]);
    if (layer.kind === "outline" && layer.mesh)
      parts.push({ name: `${name}.mesh`, extension: "vtp", text: meshTriangles(layer.mesh) });
  }
  const images = [...grids.values()].map(
    (onGrid, k): VtkPart => ({
      name: k === 0 ? "fields" : `fields${k + 1}`,
      extension: box.grading ? "vtr" : "vti",
      text: image(box, onGrid[0].shape, onGrid.flatMap(voxelArrays)),
    }),
  );
  return [...images, ...parts];
}

/** The text of a .pvd file. */
export function vtkCollection(entries: readonly CollectionEntry[]): string {
  const names = [...new Set(entries.map(({ name }) => name))].sort();
  const sets = entries.map(({ time, file, name }) =>
    element("DataSet", { timestep: time, part: names.indexOf(name), name, file }),
  );
  return document("Collection", {}, sets);
}

function voxelArrays(layer: FieldLayer | VectorLayer): string[] {
  const values =
    layer.kind === "field"
      ? dataArray(layer.name, layer.values)
      : dataArray(layer.name, interleave(layer.components, layer.components[0].length), 3);
  return layer.inside ? [values, dataArray(`${layer.name}.inside`, layer.inside)] : [values];
}

/** An image or, if the box is graded, a rectilinear grid. */
function image(box: Box, shape: Triple, arrays: readonly string[]): string {
  const { dimensions, origin, size } = box;
  const extent = shape.map((count, axis) => `0 ${axis < dimensions ? count : 0}`).join(" ");
  const data = element("CellData", {}, arrays);
  if (box.grading) {
    const edges = AXES.map((name, axis) =>
      dataArray(name, axis < dimensions ? axisOfBox(box, axis, shape[axis]).edges : new Float64Array(1)),
    );
    const piece = element("Piece", { Extent: extent }, [data, element("Coordinates", {}, edges)]);
    return document("RectilinearGrid", { WholeExtent: extent }, [piece]);
  }

  const spacing = shape.map((count, axis) => size[axis] / count).join(" ");
  const piece = element("Piece", { Extent: extent }, [data]);
  return document("ImageData", { WholeExtent: extent, Origin: origin.join(" "), Spacing: spacing }, [piece]);
}

function cellPoints({ count, centres, properties }: CellLayer): string {
  const arrays = properties.map(({ name, values }) => dataArray(name, values.subarray(0, count)));
  return polyData(interleave(centres, count), "Verts", arrays);
}

/** Both ends of a piece carry its values, since ParaView's Tube filter takes its radii from points. */
function tubeLines(layer: TubeLayer): string {
  const { radii, parts, quantities } = layer;
  const columns = [
    { name: "radius", values: radii },
    { name: "part", values: parts.indices },
    { name: "along", values: parts.positions },
    ...quantities,
  ];
  const atBothEnds = (values: Float64Array): Float64Array =>
    new Float64Array(2 * values.length).map((_, k) => values[k >> 1]);
  return outlineLines(
    layer,
    columns.map(({ name, values }) => dataArray(name, atBothEnds(values))),
  );
}

function outlineLines({ segments }: OutlineLayer | TubeLayer, pointArrays: readonly string[] = []): string {
  const [xs, ys] = [0, 1].map((axis) => segments.filter((_, k) => k % 2 === axis));
  return polyData(interleave([xs, ys], xs.length), "Lines", pointArrays);
}

/** In its deformed shape. */
function meshTriangles({ points, displacements, triangles, quantities }: MeshData): string {
  const moved = points.map((along, axis) => along.map((at, k) => at + displacements[axis][k]));
  const count = moved[0].length;
  const offsets = new Int32Array(triangles.length / 3).map((_, k) => 3 * (k + 1));
  const piece = element("Piece", { NumberOfPoints: count, NumberOfPolys: offsets.length }, [
    element("Points", {}, [dataArray("position", interleave(moved, count), 3)]),
    element("PointData", {}, [dataArray("displacement", interleave(displacements, count), 3)]),
    element(
      "CellData",
      {},
      quantities.map(({ name, values }) => dataArray(name, values)),
    ),
    element("Polys", {}, [dataArray("connectivity", triangles), dataArray("offsets", offsets)]),
  ]);
  return document("PolyData", {}, [piece]);
}

/** Each has four points of its own. */
function quadPolygons({ corners, quantities }: QuadLayer): string {
  const [xs, ys] = [0, 1].map((axis) => corners.filter((_, k) => k % 2 === axis));
  const connectivity = new Int32Array(xs.length).map((_, k) => k);
  const offsets = new Int32Array(xs.length / 4).map((_, k) => 4 * (k + 1));
  const arrays = quantities.map(({ name, values }) => dataArray(name, values));
  const piece = element("Piece", { NumberOfPoints: xs.length, NumberOfPolys: offsets.length }, [
    element("Points", {}, [dataArray("position", interleave([xs, ys], xs.length), 3)]),
    element("CellData", {}, arrays),
    element("Polys", {}, [dataArray("connectivity", connectivity), dataArray("offsets", offsets)]),
  ]);
  return document("PolyData", {}, [piece]);
}

/** Each point is a vertex, or each pair of points a line. */
function polyData(points: Float64Array, kind: "Verts" | "Lines", pointArrays: readonly string[]): string {
  const count = points.length / 3;
  const each = kind === "Verts" ? 1 : 2;
  const counts = { NumberOfVerts: 0, NumberOfLines: 0, NumberOfStrips: 0, NumberOfPolys: 0 };
  const connectivity = new Int32Array(count).map((_, k) => k);
  const offsets = new Int32Array(count / each).map((_, k) => (k + 1) * each);
  const piece = element("Piece", { NumberOfPoints: count, ...counts, [`NumberOf${kind}`]: count / each }, [
    element("Points", {}, [dataArray("position", points, 3)]),
    element("PointData", {}, pointArrays),
    element(kind, {}, [dataArray("connectivity", connectivity), dataArray("offsets", offsets)]),
  ]);
  return document("PolyData", {}, [piece]);
}

/** x, y, z for each of `count` items, with 0 on absent axes. */
function interleave(axes: readonly Float64Array[], count: number): Float64Array {
  const triples = new Float64Array(3 * count);
  for (const [axis, values] of axes.entries())
    for (let k = 0; k < count; k++) triples[3 * k + axis] = values[k];
  return triples;
}

/** Inline binary: the byte count and then the bytes, in one run of base64. */
function dataArray(name: string, values: HeapArray, components = 1): string {
  const bytes = new Uint8Array(4 + values.byteLength);
  new DataView(bytes.buffer).setUint32(0, values.byteLength, true);
  bytes.set(bytesOf(values), 4);
  const type = TYPES[columnTypeOf(values)];
  return element("DataArray", { type, Name: name, NumberOfComponents: components, format: "binary" }, [
    base64(bytes),
  ]);
}

type Attributes = Readonly<Record<string, string | number>>;

function document(type: string, attributes: Attributes, children: readonly string[]): string {
  const header = { type, version: "1.0", byte_order: "LittleEndian", header_type: "UInt32" };
  return `<?xml version="1.0"?>\n${element("VTKFile", header, [element(type, attributes, children)])}\n`;
}

function element(tag: string, attributes: Attributes, children: readonly string[] = []): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${String(value).replace(/[<>&"]/g, (sign) => `&#${sign.charCodeAt(0)};`)}"`,
  );
  const start = `<${tag}${written.join("")}`;
  return children.length === 0 ? `${start}/>` : `${start}>\n${children.join("\n")}\n</${tag}>`;
}
