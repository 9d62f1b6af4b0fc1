import RBush, { type BBox } from "rbush";
import { columnOf, layersOf, shadings } from "../../src/io/pictures/layers.ts";
import type { CellLayer, Frame } from "../../src/model/frame.ts";
import { type Box, Grid, perAxis, type Triple } from "../../src/numerics/grid.ts";
import type { Pair, Plane } from "./plane.ts";
import { quadReadings } from "./quads.ts";
import type { Scene } from "./scene.ts";
import { inspectPiece, pieceAt } from "./tubes.ts";

/** A cell is followed by its id as it moves; a place, or a piece of a tube, stays where it is. */
export type Selection = { cell: number } | { place: Triple } | { piece: number };

export interface Reading {
  name: string;
  unit: string;
  value: number | string;
}

export interface Lineage {
  generation: number;
  founder: number;
  /** From the mother back, for as long as each is still in the world. */
  ancestors: number[];
  daughters: number[];
  /** The cells in the world that descend from the same founder, itself included. */
  cloneSize: number;
}

export interface Inspection {
  /** Absent for a cell that has left the world. */
  place?: Triple;
  cell?: { id: number; properties: Reading[]; lineage?: Lineage };
  /** A tube, and the distance along it. */
  part?: { name: string; position: number };
  fields: Reading[];
}

const LINEAGE = ["id", "parent", "founder", "generation"];

/** What is under a point. A disc counts if it comes within `reach`. */
export function pick(
  frame: Frame,
  scene: Scene,
  plane: Plane,
  point: Pair,
  reach: number,
): Selection | undefined {
  const [cells] = layersOf(frame, "cells");
  const disc = scene.discs && nearestDisc(scene.discs.circles, point, reach);
  if (scene.discs && disc !== undefined) return { cell: columnOf(cells, "id")[scene.discs.cells[disc]] };
  const piece = scene.tubes && pieceAt(scene.tubes, point, reach);
  if (piece !== undefined) return { piece };
  if (!plane.holds(point) || frame.layers.every(({ kind }) => kind === "tubes")) return undefined;
  const place = plane.pointAt(point);
  const [lattice] = layersOf(frame, "lattice");
  const owner = scene.lattice && lattice.owners[new Grid(plane.box, lattice.shape).voxelAt(...place)];
  return owner ? { cell: owner } : { place };
}

function nearestDisc(circles: Float32Array, [u, v]: Pair, reach: number): number | undefined {
  const around = (x: number, y: number, radius: number): BBox => ({
    minX: x - radius,
    minY: y - radius,
    maxX: x + radius,
    maxY: y + radius,
  });
  const boxes = Array.from({ length: circles.length / 3 }, (_, disc) => {
    const [x, y, radius] = [circles[3 * disc], circles[3 * disc + 1], circles[3 * disc + 2]];
    return Object.assign(around(x, y, radius), { disc });
  });
  const gapTo = (disc: number): number =>
    Math.hypot(circles[3 * disc] - u, circles[3 * disc + 1] - v) - circles[3 * disc + 2];
  const near = new RBush<(typeof boxes)[number]>().load(boxes).search(around(u, v, reach));
  return near
    .map(({ disc }) => disc)
    .filter((disc) => gapTo(disc) <= reach)
    .sort((a, b) => gapTo(a) - gapTo(b))[0];
}

export function inspect(frame: Frame, box: Box, selection: Selection): Inspection | undefined {
  if ("piece" in selection) return inspectPiece(frame, selection.piece);
  if ("place" in selection) return { place: selection.place, fields: fieldsAt(frame, box, selection.place) };
  const [cells] = layersOf(frame, "cells");
  const index = cells ? columnOf(cells, "id").indexOf(selection.cell) : -1;
  if (index < 0) return { cell: { id: selection.cell, properties: [] }, fields: [] };
  const place = perAxis((axis) => cells.centres[axis][index]);
  const properties = cells.properties
    .filter(({ name }) => !LINEAGE.includes(name))
    .map(({ name, unit, values, labels }) => ({
      name,
      unit,
      value: labels?.[values[index]] ?? values[index],
    }));
  const cell = { id: selection.cell, properties, lineage: lineageOf(cells, index) };
  return { place, cell, fields: fieldsAt(frame, box, place) };
}

/** The values of the voxel and the quads that hold a place. */
function fieldsAt(frame: Frame, box: Box, place: Triple): Reading[] {
  const onGrid = shadings(frame).flatMap(({ name, layer }) => {
    const voxel = new Grid(box, layer.shape).voxelAt(...place);
    if (layer.inside?.[voxel] === 0) return [];
    const value =
      layer.kind === "field"
        ? layer.values[voxel]
        : Math.hypot(...layer.components.map((axis) => axis[voxel]));
    return [{ name, unit: layer.unit, value }];
  });
  return [...onGrid, ...quadReadings(frame, place)];
}

function lineageOf(cells: CellLayer, index: number): Lineage {
  const [ids, parents, founders, generations] = LINEAGE.map((name) => columnOf(cells, name));
  const ancestors: number[] = [];
  for (let k = index; k >= 0 && parents[k] > 0 && parents[k] < ids[k]; k = ids.indexOf(parents[k]))
    ancestors.push(parents[k]);
  return {
    generation: generations[index],
    founder: founders[index],
    ancestors,
    daughters: [...ids.filter((_, k) => parents[k] === ids[index])],
    cloneSize: founders.filter((founder) => founder === founders[index]).length,
  };
}
