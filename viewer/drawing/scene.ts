import { colourTable, type Rgb, stepOf } from "../../src/io/pictures/colours.ts";
import { columnOf, layersOf, shadings, valuesOf } from "../../src/io/pictures/layers.ts";
import { streamlines } from "../../src/io/pictures/streamlines.ts";
import type { CellLayer, Frame, LatticeLayer, VectorLayer } from "../../src/model/frame.ts";
import { colourCells, type Keys, packed, type Ranges } from "./colouring.ts";
import { chosenShading, type Look, shownCells } from "./look.ts";
import type { Plane } from "./plane.ts";
import { composeQuads, type Quads } from "./quads.ts";
import { composeTubes, type Tubes } from "./tubes.ts";

/** Four bytes for each voxel of a section. */
export interface Raster {
  width: number;
  height: number;
  texels: Uint32Array;
}

export interface Discs {
  /** u, v and radius for each. */
  circles: Float32Array;
  colours: Uint32Array;
  /** Each one's place in the cell layer. */
  cells: Int32Array;
}

/** A frame as arrays that are ready for the graphics card, in the coordinates of a plane. */
export interface Scene {
  /** A texel holds the step in `palette`, and then 255 if the voxel exists. */
  ground: Raster & { palette: readonly Rgb[] };
  /** For even steps over the plane, the share of the ground's texels that lie before: 16 bits across, and 16 up. */
  places: Raster;
  lattice?: { owners: Raster; colours: Raster };
  discs?: Discs;
  quads: Quads;
  tubes?: Tubes;
  /** Line segments: u1, v1, u2, v2 for each. */
  streamlines: Float32Array;
  walls: Float32Array;
  keys: Keys;
}

const PAPER: Rgb = [244, 243, 240];
const EXISTS = 255 << 8;
/** A slice shows the points within this share of the box's depth. */
const SLAB = 0.02;
const POINTS_PER_ARROW = 28;
/** The steps in which a graded axis is followed. Every WebGL 2 texture can be this wide. */
const PLACES = 2048;

export function composeScene(frame: Frame, plane: Plane, look: Look, ranges: Ranges): Scene {
  const isShown = ({ name }: { name: string }): boolean => !look.hidden.includes(name);
  const { ground, field } = shadeGround(frame, plane, look, ranges);
  const flows = layersOf(frame, "vectors").filter(isShown);
  const outlines = plane.normal === 2 ? layersOf(frame, "outline").filter(isShown) : [];
  const walls = outlines.flatMap(({ segments }) => Array.from(plane.project(segments)));
  const tubes = composeTubes(frame, plane, look, ranges);
  const quads = composeQuads(frame, plane, look, ranges);
  const scene: Scene = {
    ground,
    places: placesOf(ground, plane),
    streamlines: Float32Array.from(flows.flatMap((flow) => flowSegments(flow, plane))),
    walls: Float32Array.from(walls),
    quads,
    tubes,
    keys: { field: field ?? quads.key ?? tubes?.key },
  };
  const cells = shownCells(frame, look);
  if (!cells) return scene;
  const { colours, key } = colourCells(frame, cells, look, ranges);
  const [lattice] = layersOf(frame, "lattice");
  return {
    ...scene,
    lattice: lattice && paintLattice(lattice, cells, colours, plane),
    discs: cutDiscs(cells, colours, plane, new Set(lattice && distinctOwners(lattice))),
    keys: { ...scene.keys, cells: key },
  };
}

/** The chosen field, or else blank paper in the shape of the domain. */
function shadeGround(
  frame: Frame,
  plane: Plane,
  look: Look,
  ranges: Ranges,
): { ground: Scene["ground"]; field?: Keys["field"] } {
  const shading = chosenShading(frame, look);
  const { shape = [1, 1, 1], inside } = (shading ?? shadings(frame).at(0))?.layer ?? {};
  const { width, height, voxels } = plane.section(shape);
  const texels = new Uint32Array(voxels.length);
  for (let k = 0; k < voxels.length; k++) texels[k] = inside?.[voxels[k]] === 0 ? 0 : EXISTS;
  if (!shading) return { ground: { width, height, texels, palette: [PAPER] } };
  const values = valuesOf(shading);
  const scale = ranges.fieldScale(frame, shading.name, values, look, inside);
  for (let k = 0; k < voxels.length; k++) if (texels[k]) texels[k] |= stepOf(values[voxels[k]], scale);
  return {
    ground: { width, height, texels, palette: colourTable(scale.map) },
    field: { name: shading.name, unit: shading.layer.unit, scale },
  };
}

function placesOf({ width, height }: Raster, plane: Plane): Raster {
  const [across, up] = [width, height].map((count, k) => plane.voxelShares(plane.axes[k], count));
  const count = plane.box.grading ? PLACES : 2;
  const bits = (share: number): number => Math.round(0xffff * Math.min(1, share));
  const texels = new Uint32Array(count).map(
    (_, k) => bits(across(k / (count - 1))) | (bits(up(k / (count - 1))) << 16),
  );
  return { width: count, height: 1, texels };
}

function* distinctOwners({ owners }: LatticeLayer): Iterable<number> {
  for (let k = 0; k < owners.length; k++) if (owners[k] !== owners[k - 1]) yield owners[k];
}

function paintLattice(
  { shape, owners }: LatticeLayer,
  cells: CellLayer,
  colours: Uint32Array,
  plane: Plane,
): Scene["lattice"] {
  const colourOf = new Map(Array.from(columnOf(cells, "id"), (id, k) => [id, colours[k]]));
  const { width, height, voxels } = plane.section(shape);
  const ids = new Uint32Array(voxels.length);
  const painted = new Uint32Array(voxels.length);
  for (let k = 0; k < voxels.length; k++) {
    ids[k] = owners[voxels[k]];
    if (ids[k] !== 0) painted[k] = colourOf.get(ids[k]) ?? packed([128, 128, 128]);
  }
  return { owners: { width, height, texels: ids }, colours: { width, height, texels: painted } };
}

/** The circles in which the plane cuts the cells that have no shape on a lattice. */
function cutDiscs(layer: CellLayer, cellColours: Uint32Array, plane: Plane, shaped: Set<number>): Discs {
  const { count, centres } = layer;
  const [ids, radii] = [columnOf(layer, "id"), columnOf(layer, "radius")];
  const [across, up, deep] = [...plane.axes, plane.normal].map((axis) => centres[axis]);
  const slab = SLAB * plane.box.size[plane.normal];
  const circles = new Float32Array(3 * count);
  const colours = new Uint32Array(count);
  const cells = new Int32Array(count);
  let cut = 0;
  for (let k = 0; k < count; k++) {
    const radius = radii[k];
    const distance = plane.isSlice ? Math.abs(deep[k] - plane.level) : 0;
    if (distance > (radius || slab) || (shaped.size > 0 && shaped.has(ids[k]))) continue;
    circles[3 * cut] = across[k] - plane.origin[0];
    circles[3 * cut + 1] = (up[k] - plane.origin[1]) * plane.stretch;
    circles[3 * cut + 2] = radius && Math.sqrt(radius * radius - distance * distance);
    colours[cut] = cellColours[k];
    cells[cut++] = k;
  }
  return {
    circles: circles.subarray(0, 3 * cut),
    colours: colours.subarray(0, cut),
    cells: cells.subarray(0, cut),
  };
}

/** Streamlines, with an arrowhead every so often. */
function flowSegments(flow: VectorLayer, plane: Plane): number[] {
  const segments: number[] = [];
  for (const [number, line] of streamlines(plane.box, flow, {
    axes: plane.axes,
    at: plane.level,
    stretch: plane.stretch,
  }).entries()) {
    const points = plane.project(line);
    for (let k = 1; k < points.length / 2; k++) {
      const [u0, v0, u, v] = points.subarray(2 * k - 2, 2 * k + 2);
      segments.push(u0, v0, u, v);
      // Neighbouring lines have their arrowheads at different places.
      if ((k + 11 * number) % POINTS_PER_ARROW !== 0) continue;
      const [du, dv] = [u - u0, v - v0];
      for (const side of [0.45, -0.45])
        segments.push(u - 0.9 * du - side * dv, v - 0.9 * dv + side * du, u, v);
    }
  }
  return segments;
}
