import type { Box, Triple } from "../numerics/grid.ts";
import type { OwnLook } from "./look.ts";

/**
 * What a world looks like at one time, as plain data for writers and viewers. The arrays may be the world's own:
 * use or copy them before the next step.
 */
export interface Frame {
  time: number;
  /** Absent in a model without space. */
  box?: FrameBox;
  layers: Layer[];
  /** Present in a run that has stages. */
  stage?: StageMoment;
  look?: OwnLook;
}

export interface Units {
  length: string;
  time: string;
}

/** A frame's place in its stage, whose units its lengths and these times have. */
export interface StageMoment {
  name: string;
  time: number;
  end: number;
  units: Units;
}

export interface FrameBox extends Box {
  /** For each axis, if any is a trait or a state. Such a box has no shape of its own, and no scale bar. */
  readonly labels?: readonly { name: string; unit: string }[];
  /** Set if its ends move, so that each frame has an extent of its own. */
  readonly isMoving?: boolean;
}

export type Layer =
  FieldLayer | VectorLayer | CellLayer | LatticeLayer | OutlineLayer | TubeLayer | QuadLayer;

/** A value for each voxel of a grid of `shape` over the frame's box. */
export interface FieldLayer {
  kind: "field";
  name: string;
  about?: string;
  unit: string;
  shape: Triple;
  values: Float64Array;
  /** 0 where the field does not exist. */
  inside?: Uint8Array;
}

export interface VectorLayer {
  kind: "vectors";
  name: string;
  unit: string;
  shape: Triple;
  /** One array for each axis of the box. */
  components: Float64Array[];
  inside?: Uint8Array;
}

/** A value for each cell. With `labels`, the values index them. */
export interface CellProperty {
  name: string;
  unit: string;
  values: Float64Array;
  labels?: readonly string[];
}

export interface CellLayer {
  kind: "cells";
  name: string;
  count: number;
  centres: Triple<Float64Array>;
  /** `id`, `type`, `state`, `body`, `radius` and whatever else the model's cells have. */
  properties: CellProperty[];
  /** By state label, the colour that the scenario asks for. */
  colours: Readonly<Record<string, string>>;
}

/** Cells with shapes: for each site of a lattice of `shape` over the box, the id of its cell, or 0. */
export interface LatticeLayer {
  kind: "lattice";
  name: string;
  shape: Triple;
  owners: Int32Array;
}

/** Lines in the x-y plane, such as walls: x1, y1, x2, y2 for each. */
export interface OutlineLayer {
  kind: "outline";
  name: string;
  segments: Float64Array;
  /** The body that the lines enclose. It is only written to files. */
  mesh?: MeshData;
}

/** A deformable body as triangles, each with its values. */
export interface MeshData {
  /** One array for each axis: where the corners rest, and how far they have moved. */
  points: Float64Array[];
  displacements: Float64Array[];
  triangles: Int32Array;
  quantities: Quantity[];
}

/** A value for each piece of a layer. */
export interface Quantity {
  name: string;
  unit: string;
  values: Float64Array;
}

/** Thick lines in the x-y plane with values along them, such as the vessels of a network, in short pieces. */
export interface TubeLayer {
  kind: "tubes";
  name: string;
  /** x1, y1, x2, y2 for each piece. */
  segments: Float64Array;
  radii: Float64Array;
  quantities: Quantity[];
  /** The names of the tubes and, for each piece, which it belongs to and how far along that it lies. */
  parts: { names: readonly string[]; indices: Float64Array; positions: Float64Array };
}

/** The cells of a mesh in the x-y plane, such as the shells behind a wall, with values in them. */
export interface QuadLayer {
  kind: "quads";
  name: string;
  /** Whether it is drawn even when none of its quantities is shown. */
  isBody: boolean;
  /** x and y of the four corners of each cell, in order round it. */
  corners: Float64Array;
  quantities: Quantity[];
}

/** Rows that belong to a run as a whole, such as the births and deaths of its cells. */
export interface RunTable {
  name: string;
  columns: readonly string[];
  rows(): Iterable<readonly (number | string)[]>;
}
