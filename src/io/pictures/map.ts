import type { ImageData } from "fast-png";
import type { Frame, FrameBox, VectorLayer } from "../../model/frame.ts";
import { AXES, type Box } from "../../numerics/grid.ts";
import { type Content, type Markup, markup } from "../markup.ts";
import { drawAxes, marginsOf, type Span } from "./chart.ts";
import type { Colouring } from "./colouring.ts";
import { type Drawing, INK, image } from "./drawing.ts";
import { columnOf, layersOf, valuesOf } from "./layers.ts";
import type { Look } from "./look.ts";
import { paintQuads, quadColours } from "./quads.ts";
import { CellPainter, shadeField, type View } from "./raster.ts";
import { streamlines } from "./streamlines.ts";
import { stretchFor, stretchText } from "./stretch.ts";
import { paintTubes } from "./tubes.ts";
import { axisCaption, roundDown } from "./wording.ts";

/** The room for a map, and its pixels per unit of that. */
export interface Room {
  width: number;
  height: number;
  resolution: number;
  /** Whether the map is to become pixels at just this resolution. If not, smooth fields make do with less. */
  isExact?: boolean;
  /** For the axes, if it gets any. */
  lengthUnit?: string;
}

export interface MapDrawing extends Drawing {
  /** A round length in the model, and its share of the map's width. Absent from a map with labelled axes. */
  scaleBar?: { length: number; share: number };
}

const PAPER = "#f7f6f3";
const POINTS_PER_ARROW = 28;

export function regionOf({ origin, size }: Box, { region }: Look): NonNullable<Look["region"]> {
  return region ?? [origin[0], origin[0] + size[0], origin[1], origin[1] + size[1]];
}

/** A frame in two dimensions, or the middle slice of one in three, as large as fits the room. */
export function drawMap(frame: Frame, box: FrameBox, colouring: Colouring, room: Room): MapDrawing {
  const [left, right, bottom, top] = regionOf(box, colouring.look);
  const [across, down] = [right - left, top - bottom];
  const stretch = stretchFor(frame, across, down);
  if (box.labels || stretch !== 1)
    return drawBetweenAxes(frame, box, colouring, room, box.labels ? undefined : stretch);

  const zoom = Math.min(room.width / across, room.height / down);
  const [width, height] = [across, down].map((size) => Math.max(1, Math.round(size * zoom)));
  const body = fillMap(frame, box, colouring, { ...room, width, height });
  const length = roundDown(across / 4);
  return { width, height, body, scaleBar: { length, share: length / across } };
}

/** A map in which the two axes have different scales. Without a `stretch` it is square. */
function drawBetweenAxes(
  frame: Frame,
  box: FrameBox,
  colouring: Colouring,
  room: Room,
  stretch?: number,
): Drawing {
  const [left, right, bottom, top] = regionOf(box, colouring.look);
  const [xLabel, yLabel] = [0, 1].map((axis) => axisCaption(box, axis, room.lengthUnit ?? ""));
  const title = stretch ? `${yLabel}; ${stretchText(stretch, AXES)}` : yLabel;
  const axes = { title, xLabel, xSpan: [left, right] as Span, ySpan: [bottom, top] as Span };

  const side = Math.min(room.width, room.height);
  let [width, height] = [side, side];
  if (stretch) {
    const margins = marginsOf(axes);
    const [across, down] = [right - left, stretch * (top - bottom)];
    const zoom = Math.min((room.width - margins.width) / across, (room.height - margins.height) / down);
    [width, height] = [margins.width + zoom * across, margins.height + zoom * down];
  }
  return drawAxes({ ...axes, width, height }, (plot) =>
    fillMap(frame, box, colouring, {
      ...room,
      width: Math.round(plot.width),
      height: Math.round(plot.height),
    }),
  );
}

/** The map, stretched over the whole of the room. */
function fillMap(frame: Frame, box: Box, colouring: Colouring, room: Room): Markup {
  const [left, right, bottom, top] = regionOf(box, colouring.look);
  const [across, down] = [right - left, top - bottom];
  const { width, height } = room;
  const zoom = width / across;
  const [columns, rows] = [width, height].map((size) => Math.ceil(size * room.resolution));
  const view = { box, left, top, across, down, columns, rows };
  const place = (x: number, y: number): string =>
    `${((x - left) * zoom).toFixed(1)} ${(((top - y) * height) / down).toFixed(1)}`;

  const shading = colouring.shading(frame);
  const scale = shading && colouring.fieldScale(frame, shading);
  const coarse = room.isExact ? view : { ...view, columns: width, rows: height };
  const ground = scale && shadeField(coarse, { ...shading.layer, values: valuesOf(shading) }, scale);
  const isDark = scale && scale.map !== "grey" && scale.map !== "diverging";
  const flows = layersOf(frame, "vectors").map((flow) =>
    stroke(
      flowPath(box, flow, place, zoom, height / down / zoom),
      isDark ? "#ffffff" : INK,
      0.8,
      isDark ? 0.55 : 0.4,
    ),
  );
  const cells = paintCells(frame, view, colouring, room.resolution);
  const walls = layersOf(frame, "outline").map(({ segments }) =>
    stroke(wallPath(segments, place), INK, 2, 1),
  );
  const tubes = layersOf(frame, "tubes").map((layer) =>
    paintTubes(view, layer, colouring.tubeColours(frame), Math.max(1, 0.8 * room.resolution)),
  );
  const quads = layersOf(frame, "quads").map((layer) => {
    const colourOf = quadColours(layer, colouring.quantity(frame), (shown) =>
      colouring.fieldScale(frame, shown),
    );
    return colourOf && paintQuads(view, layer, colourOf);
  });
  const placed = (pixels?: ImageData): Content => pixels && image(pixels, width, height, room.isExact);
  const layers = [placed(ground), quads.map(placed), flows, placed(cells), walls, tubes.map(placed)];
  // The inner element clips whatever reaches beyond the region.
  return markup`<svg width="${width}" height="${height}"><rect width="${width}" height="${height}" fill="${PAPER}"/>${layers}<rect width="${width}" height="${height}" fill="none" stroke="${INK}" stroke-opacity="0.25"/></svg>`;
}

function paintCells(
  frame: Frame,
  view: View,
  colouring: Colouring,
  resolution: number,
): ImageData | undefined {
  const populations = layersOf(frame, "cells").filter(({ count }) => count > 0);
  if (populations.length === 0) return undefined;
  const painter = new CellPainter(view, Math.max(1, 0.8 * resolution));
  const lattices = layersOf(frame, "lattice");
  const shaped = new Set<number>();
  for (const { owners } of lattices)
    for (let k = 0; k < owners.length; k++) if (owners[k] !== owners[k - 1]) shaped.add(owners[k]);
  shaped.delete(0);
  for (const cells of populations) {
    const [ids, colourOf] = [columnOf(cells, "id"), colouring.cellColours(cells)];
    const isShaped = (index: number): boolean => shaped.size > 0 && shaped.has(ids[index]);
    const indexOf = new Map<number, number>();
    for (let k = 0; k < cells.count; k++) if (isShaped(k)) indexOf.set(ids[k], k);
    for (const lattice of indexOf.size > 0 ? lattices : [])
      painter.paintLattice(lattice, (id) => colourOf(indexOf.get(id) ?? -1));
    painter.paintDiscs(cells, colourOf, isShaped);
  }
  return painter.pixels;
}

type Place = (x: number, y: number) => string;

/** Streamlines, with an arrowhead every so often. */
function flowPath(box: Box, flow: VectorLayer, place: Place, zoom: number, stretch: number): string {
  const parts: string[] = [];
  for (const [number, line] of streamlines(box, flow, { stretch }).entries()) {
    const points = [place(line[0], line[1])];
    for (let k = 1; k < line.length / 2; k++) {
      const [x0, y0, x, y] = line.subarray(2 * k - 2, 2 * k + 2);
      points.push(place(x, y));
      // Neighbouring lines have their arrowheads at different places.
      if ((k + 11 * number) % POINTS_PER_ARROW !== 0) continue;
      const [run, rise] = [x - x0, stretch * (y - y0)];
      const scale = 4 / zoom / Math.sqrt(run * run + rise * rise);
      const [dx, dy] = [scale * run, scale * rise];
      const barb = (side: number): string => place(x - dx - side * dy, y - (dy - side * dx) / stretch);
      parts.push(`M${barb(0.5)} ${place(x, y)} ${barb(-0.5)}`);
    }
    parts.push(`M${points.join(" ")}`);
  }
  return parts.join("");
}

function wallPath(segments: Float64Array, place: Place): string {
  let path = "";
  for (let k = 0; k < segments.length; k += 4)
    path += `M${place(segments[k], segments[k + 1])} ${place(segments[k + 2], segments[k + 3])}`;
  return path;
}

function stroke(path: string, colour: string, width: number, opacity: number): Markup {
  return markup`<path d="${path}" fill="none" stroke="${colour}" stroke-width="${width}" stroke-opacity="${opacity}" stroke-linecap="round"/>`;
}
