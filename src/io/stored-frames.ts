import { XMLParser } from "fast-xml-parser";
import { InputError } from "../core/errors.ts";
import type { StageClock } from "../model/changes.ts";
import type { Frame, FrameBox, Layer, StageMoment } from "../model/frame.ts";
import type { OwnLook } from "../model/look.ts";
import type { Box, Triple } from "../numerics/grid.ts";
import { stretchedBox } from "../numerics/stretched-line.ts";
import type { LayerDescription } from "./layer-descriptions.ts";
import { fromBase64 } from "./text.ts";

/** Gives the text of a file, by its path within a result folder. */
export type FetchText = (path: string) => Promise<string>;

/** The frames of a result folder, each read when it is asked for. */
export interface StoredFrames {
  /** In rising order. Empty for a run that wrote none. */
  times: number[];
  /** The paths of a frame's files. */
  files(index: number): string[];
  stageOf(index: number): StageDescription | undefined;
  boxOf(index: number): Box | undefined;
  read(index: number): Promise<Frame>;
}

/** What result.json says of frames besides their arrays. */
interface Contents {
  box?: FrameBox;
  layers?: LayerDescription[];
  look?: OwnLook;
}

export interface StageDescription extends Contents, StageClock, Omit<StageMoment, "time"> {
  /** Its first row in the series, from 0. */
  firstRow: number;
}

/** Along x. */
type Extent = [start: number, length: number];

/** What one file of a frame holds. */
interface Found {
  layers: Map<LayerDescription, Layer | undefined>;
  extent?: Extent;
}

/** An XML element: its attributes are strings, and its children are lists under their tags. */
type Element = Record<string, string> & Record<Tag, Element[] | undefined>;
type Tag = "VTKFile" | "Collection" | "DataSet" | Body | "Piece" | "DataArray" | Holder;
type Body = "ImageData" | "RectilinearGrid" | "PolyData";
type Holder = (typeof HOLDERS)[number];

const HOLDERS = ["CellData", "PointData", "Points", "Coordinates"] as const;
const FRAME_FILE = /^frames\/[^/\\]+\.vt[irp]$/;

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: "",
  parseTagValue: false,
  htmlEntities: true,
  stopNodes: ["*.DataArray"],
  isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
});

/** The reverse of `vtkParts` and `vtkCollection`, with the units and labels that result.json adds. */
export async function openFrames(fetchText: FetchText): Promise<StoredFrames> {
  const load = async <T>(path: string, parse: (text: string) => T): Promise<T> => {
    const text = await fetchText(path);
    try {
      return parse(text);
    } catch (error) {
      throw new InputError(`${path} is damaged: ${(error as Error).message}`);
    }
  };
  const manifest: Contents & { stages?: StageDescription[]; recording?: { frameInterval: number } } =
    await load("result.json", JSON.parse);
  const { stages, recording } = manifest;
  const hasFrames =
    (stages ?? [manifest]).some(({ box, layers }) => box && layers?.length) && recording?.frameInterval !== 0;
  const listed = hasFrames ? await load("frames.pvd", filesByRow) : [];
  const stageOf = (index: number): StageDescription | undefined =>
    stages?.findLast(({ firstRow }) => firstRow <= listed[index].row);

  const read = async (index: number): Promise<Frame> => {
    if (!listed[index]) throw new InputError(`there is no frame ${index} among ${listed.length}`);
    const { time, files } = listed[index];
    const stage = stageOf(index);
    const { box, layers = [], look } = stage ?? manifest;
    const parse = (file: string, text: string): Found => {
      const part = new Part(file, text);
      return { layers: part.layers(layers), extent: box?.isMoving ? part.extent() : undefined };
    };
    const found = await Promise.all(files.map((file) => load(file, (text) => parse(file, text))));
    const ordered = layers.flatMap((layer) => found.flatMap((part) => part.layers.get(layer) ?? []));
    const extent = found.find((part) => part.extent)?.extent;
    return {
      time,
      box: box && extent ? { ...box, ...stretchedBox(box, ...extent) } : box,
      layers: ordered,
      ...(look && { look }),
      ...(stage && { stage: momentIn(stage, time) }),
    };
  };
  return {
    times: listed.map(({ time }) => time),
    files: (index) => listed[index]?.files ?? [],
    stageOf,
    boxOf: (index) => (stageOf(index) ?? manifest).box,
    read,
  };
}

export function momentIn({ name, units, start, pace, end }: StageDescription, time: number): StageMoment {
  // The run's clock may hold few digits of a short stage.
  return { name, units, end, time: Number(((time - start) * pace).toPrecision(7)) };
}

/** In the order of the rows of the series, by which the files are numbered. */
function filesByRow(text: string): { row: number; time: number; files: string[] }[] {
  const byRow = new Map<number, { row: number; time: number; files: string[] }>();
  for (const { timestep, file } of child(rootOf(text), "Collection").DataSet ?? []) {
    if (!FRAME_FILE.test(file)) throw new Error(`"${file}" is not a file under frames/`);
    const row = Number(/(\d*)\.vt.$/.exec(file)?.[1]);
    const entry = byRow.get(row) ?? { row, time: Number(timestep), files: [] };
    entry.files.push(file);
    byRow.set(row, entry);
  }
  return [...byRow.values()].sort((a, b) => a.row - b.row);
}

/** One file of a frame. */
class Part {
  private readonly stem: string;
  private readonly shape?: Triple;
  private readonly image?: Element;
  private readonly arrays = new Map<string, string>();

  constructor(file: string, text: string) {
    const root = rootOf(text);
    const body = (["ImageData", "RectilinearGrid"] as const).find((tag) => root[tag]) ?? "PolyData";
    const piece = child(child(root, body), "Piece");
    this.stem = file.replace(/^frames\/|-\d+\.vt.$/g, "");
    this.image = root.ImageData?.[0];
    if (body !== "PolyData") {
      const [, nx, , ny, , nz] = piece.Extent.split(" ").map((end) => Math.max(1, Number(end)));
      this.shape = [nx, ny, nz];
    }
    for (const holder of HOLDERS) {
      const prefix = holder === "Coordinates" ? "edges along " : "";
      for (const array of piece[holder]?.[0].DataArray ?? [])
        this.arrays.set(holder === "Points" ? "" : prefix + array.Name, array["#text"]);
    }
  }

  /** Those of the described layers that this file holds. */
  layers(described: readonly LayerDescription[]): Map<LayerDescription, Layer | undefined> {
    return new Map(described.map((description) => [description, this.layer(description)]));
  }

  /** Nothing unless the file holds a grid. */
  extent(): Extent | undefined {
    const { shape, image } = this;
    if (!shape) return undefined;
    if (image) return [Number.parseFloat(image.Origin), shape[0] * Number.parseFloat(image.Spacing)];
    const edges = this.numbers("edges along x");
    return [edges[0], edges[shape[0]] - edges[0]];
  }

  private layer(description: LayerDescription): Layer | undefined {
    const { shape } = this;
    const { kind, name, file } = description;
    if (file !== this.stem) return;
    if (kind === "field" || kind === "vectors") {
      if (!shape || !this.arrays.has(name)) return;
      const mask = `${name}.inside`;
      const inside = this.arrays.has(mask) ? new Uint8Array(this.bytes(mask)) : undefined;
      const common = { name, unit: description.unit, shape, inside };
      if (kind === "field") return { kind, ...common, about: description.about, values: this.numbers(name) };
      return { kind, ...common, components: this.columns(name).slice(0, description.components) };
    }
    if (kind === "lattice") return shape && { kind, name, shape, owners: new Int32Array(this.bytes("id")) };
    if (shape) return;
    if (kind === "outline") return { kind, name, segments: this.segments() };
    if (kind === "tubes") return this.tubes(description);
    if (kind === "quads") {
      const quantities = description.quantities.map((each) => ({ ...each, values: this.numbers(each.name) }));
      return { kind, name, isBody: description.isBody, corners: this.segments(), quantities };
    }
    const centres = this.columns("");
    const properties = description.properties.map((each) => ({ ...each, values: this.numbers(each.name) }));
    return { kind, name, count: centres[0].length, centres, properties, colours: description.colours };
  }

  private tubes({ kind, name, parts, quantities }: LayerDescription & { kind: "tubes" }): Layer {
    const byPiece = (array: string): Float64Array => this.numbers(array).filter((_, k) => k % 2 === 0);
    return {
      kind,
      name,
      segments: this.segments(),
      radii: byPiece("radius"),
      quantities: quantities.map((each) => ({ ...each, values: byPiece(each.name) })),
      parts: { names: parts, indices: byPiece("part"), positions: byPiece("along") },
    };
  }

  private segments(): Float64Array {
    return this.numbers("").filter((_, k) => k % 3 < 2);
  }

  private columns(name: string): Triple<Float64Array> {
    const triples = this.numbers(name);
    const column = (axis: number): Float64Array =>
      new Float64Array(triples.length / 3).map((_, k) => triples[3 * k + axis]);
    return [column(0), column(1), column(2)];
  }

  private numbers(name: string): Float64Array {
    return new Float64Array(this.bytes(name));
  }

  /** The positions of points have the name "". */
  private bytes(name: string): ArrayBuffer {
    const base64 = this.arrays.get(name);
    if (base64 === undefined) throw new Error(`it has no array "${name || "position"}"`);
    const bytes = fromBase64(base64);
    if (new DataView(bytes.buffer).getUint32(0, true) !== bytes.length - 4)
      throw new Error(`the array "${name || "position"}" does not have its stated length`);
    return bytes.buffer.slice(4) as ArrayBuffer;
  }
}

function rootOf(text: string): Element {
  if (!text.trimEnd().endsWith("</VTKFile>")) throw new Error("it is not a whole VTK file");
  return child(parser.parse(text), "VTKFile");
}

function child(parent: Element, tag: Tag): Element {
  const found = parent[tag]?.[0];
  if (found === undefined) throw new Error(`it has no ${tag}`);
  return found;
}
