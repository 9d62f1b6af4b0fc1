import { columnTypeOf } from "../core/component.ts";
import type { HeapArray } from "../core/heap.ts";
import { bytesOf } from "../core/state.ts";
import type {
  CellLayer,
  FieldLayer,
  Frame,
  LatticeLayer,
  MeshData,
  OutlineLayer,
  QuadLayer,
  TubeLayer,
  VectorLayer,
} from "../model/frame.ts";
import { AXES, axisOfBox, type Box, type Triple } from "../numerics/grid.ts";
import { stemsOf } from "./layer-descriptions.ts";
import { markup } from "./markup.ts";
import { base64 } from "./text.ts";

/** One file of a frame. */
export interface VtkPart {
  /** The stem of the file's name. */
  name: string;
  extension: "vti" | "vtr" | "vtp";
  /** The text, of which a large grid has more than one string can hold. */
  pieces(): Iterable<string>;
}

export interface CollectionEntry {
  time: number;
  /** Relative to the collection. */
  file: string;
  /** The name of the part, which links files across times. */
  name: string;
}

const TYPES = { float64: "Float64", int32: "Int32", uint8: "UInt8" } as const;

/** A multiple of three, so that pieces of base64 can be joined. */
const PIECE_BYTES = 3 << 18;

type Attributes = Readonly<Record<string, string | number>>;

interface Element {
  tag: string;
  attributes: Attributes;
  children: readonly Element[];
  data?: HeapArray;
}

/** Fields and vectors on the same grid share a file. Every other layer has its own. */
export function vtkParts({ time, box, layers }: Frame): VtkPart[] {
  if (!box) return [];
  const stems = stemsOf(layers);
  const stamp = element("FieldData", {}, [
    dataArray("TimeValue", Float64Array.of(time), 1, { NumberOfTuples: 1 }),
  ]);
  const part = (name: string, body: Element): VtkPart => ({
    name,
    extension: body.tag === "PolyData" ? "vtp" : body.tag === "ImageData" ? "vti" : "vtr",
    pieces: () => document({ ...body, children: [stamp, ...body.children] }),
  });

  return layers.flatMap((layer, k) => {
    const stem = stems[k];
    if (layer.kind === "cells") return part(stem, cellPoints(layer));
    if (layer.kind === "tubes") return part(stem, tubeLines(layer));
    if (layer.kind === "quads") return part(stem, quadPolygons(layer));
    if (layer.kind === "lattice") {
      const cells = layers.find((other) => other.kind === "cells");
      return part(stem, image(box, layer.shape, siteArrays(layer, cells)));
    }
    if (layer.kind === "outline") {
      const body = layer.mesh ? [part(`${stem}.mesh`, meshTriangles(layer.mesh))] : [];
      return [part(stem, outlineLines(layer)), ...body];
    }
    if (stems.indexOf(stem) < k) return [];
    const onGrid = layers.filter((_, other) => stems[other] === stem) as (FieldLayer | VectorLayer)[];
    return part(stem, image(box, layer.shape, onGrid.flatMap(voxelArrays)));
  });
}

/** The text of a .pvd file. */
export function vtkCollection(entries: readonly CollectionEntry[]): string {
  const names = [...new Set(entries.map(({ name }) => name))].sort();
  const sets = entries.map(({ time, file, name }) =>
    element("DataSet", { timestep: time, part: names.indexOf(name), name, file }),
  );
  return [...document(element("Collection", {}, sets))].join("");
}

function voxelArrays(layer: FieldLayer | VectorLayer): Element[] {
  const values =
    layer.kind === "field"
      ? dataArray(layer.name, layer.values)
      : dataArray(layer.name, interleave(layer.components, layer.components[0].length), 3);
  return layer.inside ? [values, dataArray(`${layer.name}.inside`, layer.inside)] : [values];
}

/** Each site's cell, with the type and state by which pictures colour it; -1 in the medium. */
function siteArrays({ owners }: LatticeLayer, cells?: CellLayer): Element[] {
  const column = (wanted: string): Float64Array | undefined =>
    cells?.properties.find(({ name }) => name === wanted)?.values;
  const places = new Map(Array.from(column("id") ?? [], (id, place) => [id, place]));
  const placeAtSite = owners.map((id) => (id === 0 ? -1 : (places.get(id) ?? -1)));
  const shown = ["type", "state"].flatMap((name) => {
    const values = column(name);
    return values
      ? dataArray(
          name,
          placeAtSite.map((place) => (place < 0 ? -1 : values[place])),
        )
      : [];
  });
  return [dataArray("id", owners), ...shown];
}

/** An image or, if the box is graded, a rectilinear grid. */
function image(box: Box, shape: Triple, arrays: readonly Element[]): Element {
  const { dimensions, origin, size } = box;
  const extent = shape.map((count, axis) => `0 ${axis < dimensions ? count : 0}`).join(" ");
  const data = element("CellData", {}, arrays);
  if (box.grading) {
    const edges = AXES.map((name, axis) =>
      dataArray(name, axis < dimensions ? axisOfBox(box, axis, shape[axis]).edges : new Float64Array(1)),
    );
    const piece = element("Piece", { Extent: extent }, [data, element("Coordinates", {}, edges)]);
    return element("RectilinearGrid", { WholeExtent: extent }, [piece]);
  }

  const spacing = shape.map((count, axis) => size[axis] / count).join(" ");
  const piece = element("Piece", { Extent: extent }, [data]);
  return element("ImageData", { WholeExtent: extent, Origin: origin.join(" "), Spacing: spacing }, [piece]);
}

function cellPoints({ count, centres, properties }: CellLayer): Element {
  const arrays = properties.map(({ name, values }) => dataArray(name, values.subarray(0, count)));
  return polyData(interleave(centres, count), "Verts", arrays);
}

/** Both ends of a piece carry its values, since ParaView's Tube filter takes its radii from points. */
function tubeLines(layer: TubeLayer): Element {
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

function outlineLines({ segments }: OutlineLayer | TubeLayer, pointArrays: readonly Element[] = []): Element {
  const [xs, ys] = [0, 1].map((axis) => segments.filter((_, k) => k % 2 === axis));
  return polyData(interleave([xs, ys], xs.length), "Lines", pointArrays);
}

/** In its deformed shape. */
function meshTriangles({ points, displacements, triangles, quantities }: MeshData): Element {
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
  return element("PolyData", {}, [piece]);
}

/** Each has four points of its own. */
function quadPolygons({ corners, quantities }: QuadLayer): Element {
  const [xs, ys] = [0, 1].map((axis) => corners.filter((_, k) => k % 2 === axis));
  const connectivity = new Int32Array(xs.length).map((_, k) => k);
  const offsets = new Int32Array(xs.length / 4).map((_, k) => 4 * (k + 1));
  const arrays = quantities.map(({ name, values }) => dataArray(name, values));
  const piece = element("Piece", { NumberOfPoints: xs.length, NumberOfPolys: offsets.length }, [
    element("Points", {}, [dataArray("position", interleave([xs, ys], xs.length), 3)]),
    element("CellData", {}, arrays),
    element("Polys", {}, [dataArray("connectivity", connectivity), dataArray("offsets", offsets)]),
  ]);
  return element("PolyData", {}, [piece]);
}

/** Each point is a vertex, or each pair of points a line. */
function polyData(points: Float64Array, kind: "Verts" | "Lines", pointArrays: readonly Element[]): Element {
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
  return element("PolyData", {}, [piece]);
}

/** x, y, z for each of `count` items, with 0 on absent axes. */
function interleave(axes: readonly Float64Array[], count: number): Float64Array {
  const triples = new Float64Array(3 * count);
  for (const [axis, values] of axes.entries())
    for (let k = 0; k < count; k++) triples[3 * k + axis] = values[k];
  return triples;
}

function dataArray(name: string, data: HeapArray, components = 1, more: Attributes = {}): Element {
  const type = TYPES[columnTypeOf(data)];
  const attributes = { type, Name: name, NumberOfComponents: components, ...more, format: "binary" };
  return { ...element("DataArray", attributes), data };
}

function element(tag: string, attributes: Attributes, children: readonly Element[] = []): Element {
  return { tag, attributes, children };
}

/** Small pieces are joined, to spare writes. */
function* document(body: Element): Iterable<string> {
  const header = { type: body.tag, version: "1.0", byte_order: "LittleEndian", header_type: "UInt32" };
  let text = '<?xml version="1.0"?>\n';
  for (const piece of written(element("VTKFile", header, [body]))) {
    text += piece;
    if (text.length < PIECE_BYTES) continue;
    yield text;
    text = "";
  }
  yield text;
}

function* written({ tag, attributes, children, data }: Element): Iterable<string> {
  const pairs = Object.entries(attributes).map(([key, value]) => markup` ${key}="${String(value)}"`);
  const isEmpty = children.length === 0 && !data;
  yield `<${tag}${pairs.join("")}${isEmpty ? "/" : ""}>\n`;
  if (data) yield* inlineBinary(bytesOf(data));
  for (const child of children) yield* written(child);
  if (!isEmpty) yield `</${tag}>\n`;
}

/** The byte count and then the bytes, in one run of base64. */
function* inlineBinary(bytes: Uint8Array): Iterable<string> {
  const first = new Uint8Array(Math.min(6, 4 + bytes.length));
  new DataView(first.buffer).setUint32(0, bytes.length, true);
  first.set(bytes.subarray(0, 2), 4);
  yield base64(first);
  for (let start = 2; start < bytes.length; start += PIECE_BYTES)
    yield base64(bytes.subarray(start, start + PIECE_BYTES));
  yield "\n";
}
