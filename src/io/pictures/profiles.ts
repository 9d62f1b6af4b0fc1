import type { CellLayer, Frame } from "../../model/frame.ts";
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
}

const CELL_BINS = 40;

/** The chosen field or else all of them, and the number of cells along the axis. */
export function profilesOf(frame: Frame, box: Box, { field }: Look): Profile[] {
  const { origin, size } = box;
  const profile = (caption: string, y: Float64Array, grading?: Box["grading"]): Profile => ({
    caption,
    x: axisOfBox({ ...box, grading }, 0, y.length).centres,
    y,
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

export function axisSpan({ origin, size }: Box): Span {
  return [origin[0], origin[0] + size[0]];
}

/** One profile at two or more rising times, with time going up and a colour bar below. */
export function drawSpaceTime(
  history: readonly Profile[],
  times: readonly number[],
  box: Box,
  labels: { x: string; t: string },
): Drawing {
  const ySpan: Span = [times[0], times[times.length - 1]];
  const scale = scaleFor(spanOf(history));
  const axes = drawAxes(
    { title: history[0].caption, yLabel: labels.t, xLabel: labels.x, xSpan: axisSpan(box), ySpan },
    ({ width, height }) => {
      const [sites, rows] = [history[0].y.length, Math.ceil(height)];
      const values = new Float64Array(sites * rows);
      for (let row = 0, later = 1; row < rows; row++) {
        const time = ySpan[0] + ((row + 0.5) * (ySpan[1] - ySpan[0])) / rows;
        while (times[later] < time) later++;
        const share = (time - times[later - 1]) / (times[later] - times[later - 1]);
        for (let k = 0; k < sites; k++)
          values[row * sites + k] = (1 - share) * history[later - 1].y[k] + share * history[later].y[k];
      }
      const [[left], [across]] = [box.origin, box.size];
      const view = {
        box: { ...box, dimensions: 2 },
        left,
        top: 1,
        across,
        down: 1,
        columns: Math.ceil(width),
        rows,
      };
      return image(shadeField(view, { shape: [sites, rows, 1], values }, scale), width, height);
    },
  );
  const bar = colourBar(history[0].caption, scale);
  return {
    width: axes.width,
    height: axes.height + bar.height,
    body: markup`${axes.body}${moved(52, axes.height, bar.body)}`,
  };
}
