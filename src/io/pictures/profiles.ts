import type { CellLayer, Frame } from "../../model/frame.ts";
import { interval } from "../../numerics/axis.ts";
import { axisOfBox, type Box } from "../../numerics/grid.ts";
import { markup } from "../markup.ts";
import { drawAxes, type Span, spanOf } from "./chart.ts";
import { scaleFor } from "./colours.ts";
import { type Drawing, image, moved } from "./drawing.ts";
import { colourBar } from "./keys.ts";
import { layersOf, shadings, valuesOf } from "./layers.ts";
import type { Look } from "./look.ts";
import { shadeField } from "./raster.ts";
import { captionText } from "./wording.ts";

/** Something that varies along the one axis of a frame. */
export interface Profile {
  caption: string;
  x: Float64Array;
  /** Not a number where it does not exist. */
  y: Float64Array;
  /** The ends of the domain. */
  span: Span;
}

const CELL_BINS = 40;

/** The chosen field or else all of them, and the number of cells along the axis. */
export function profilesOf(frame: Frame, box: Box, { field }: Look): Profile[] {
  const { origin, size } = box;
  const profile = (caption: string, y: Float64Array, grading?: Box["grading"]): Profile => ({
    caption,
    x: axisOfBox({ ...box, grading }, 0, y.length).centres,
    y,
    span: axisSpan([box]),
  });
  const counts = ({ count, centres }: CellLayer): Float64Array => {
    const bins = new Float64Array(CELL_BINS);
    for (let k = 0; k < count; k++)
      bins[Math.min(CELL_BINS - 1, Math.floor((CELL_BINS * (centres[0][k] - origin[0])) / size[0]))]++;
    return bins;
  };
  const fields = shadings(frame)
    .filter(({ name }) => name === (field ?? name))
    .map((shading) => {
      const { unit, inside } = shading.layer;
      const values = valuesOf(shading).map((value, k) => (inside?.[k] === 0 ? Number.NaN : value));
      return profile(captionText(shading.name, unit), values, box.grading);
    });
  const cells = layersOf(frame, "cells").map((layer) =>
    profile(`${layer.name} in each of ${CELL_BINS} bins`, counts(layer)),
  );
  return [...fields, ...cells];
}

/** All that some boxes cover along x. They differ if a domain's ends move. */
export function axisSpan(boxes: readonly (Box | undefined)[]): Span {
  return spanOf(boxes.flatMap((box) => (box ? { y: [box.origin[0], box.origin[0] + box.size[0]] } : [])));
}

/** One profile at two or more rising times, with time going up and a colour bar below. */
export function drawSpaceTime(
  history: readonly Profile[],
  times: readonly number[],
  labels: { x: string; t: string },
): Drawing {
  const ySpan: Span = [times[0], times[times.length - 1]];
  const xSpan = spanOf(history.map(({ span }) => ({ y: span })));
  const scale = scaleFor(spanOf(history));
  const axes = drawAxes(
    { title: history[0].caption, yLabel: labels.t, xLabel: labels.x, xSpan, ySpan },
    ({ width, height }) => {
      const [columns, rows] = [Math.ceil(width), Math.ceil(height)];
      const [left, across] = [xSpan[0], xSpan[1] - xSpan[0]];
      const places = new Float64Array(columns).map((_, k) => left + ((k + 0.5) * across) / columns);
      const values = new Float64Array(columns * rows);
      for (let row = 0, later = 1; row < rows; row++) {
        const time = ySpan[0] + ((row + 0.5) * (ySpan[1] - ySpan[0])) / rows;
        while (times[later] < time) later++;
        const share = (time - times[later - 1]) / (times[later] - times[later - 1]);
        const profile = blend(history[later - 1], history[later], share);
        for (let k = 0; k < columns; k++) values[row * columns + k] = valueAt(profile, places[k]);
      }
      const box: Box = { dimensions: 2, origin: [0, 0, 0], size: [1, 1, 1], periodic: [false, false, false] };
      const view = { box, left: 0, top: 1, across: 1, down: 1, columns, rows };
      const inside = Uint8Array.from(values, (value) => Number(!Number.isNaN(value)));
      return image(shadeField(view, { shape: [columns, rows, 1], values, inside }, scale), width, height);
    },
  );
  const bar = colourBar(history[0].caption, scale);
  return {
    width: axes.width,
    height: axes.height + bar.height,
    body: markup`${axes.body}${moved(52, axes.height, bar.body)}`,
  };
}

/** A share of the way from one profile to another, voxel by voxel. */
function blend(from: Profile, to: Profile, share: number): Profile {
  const mix = (a: number, b: number): number => (1 - share) * a + share * b;
  return {
    caption: from.caption,
    x: from.x.map((x, k) => mix(x, to.x[k])),
    y: from.y.map((y, k) => mix(y, to.y[k])),
    span: [mix(from.span[0], to.span[0]), mix(from.span[1], to.span[1])],
  };
}

/** Linear between voxels, that of the nearer one beside a gap or an end, and not a number beyond the ends. */
function valueAt({ x, y, span }: Profile, place: number): number {
  if (place < span[0] || place > span[1]) return Number.NaN;
  if (x.length === 1) return y[0];
  const k = interval(x, place);
  const share = Math.max(0, Math.min(1, (place - x[k]) / (x[k + 1] - x[k])));
  const value = y[k] + share * (y[k + 1] - y[k]);
  return Number.isNaN(value) ? y[k + Math.round(share)] : value;
}
