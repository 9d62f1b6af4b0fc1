import type { Frame, FrameBox, Units } from "../../model/frame.ts";
import type { Box } from "../../numerics/grid.ts";
import { type Content, type Markup, markup } from "../markup.ts";
import { Colouring } from "../pictures/colouring.ts";
import { colourTable } from "../pictures/colours.ts";
import { cssColour, svg } from "../pictures/drawing.ts";
import { swatch } from "../pictures/keys.ts";
import { layersOf, onOwnClock, shadings } from "../pictures/layers.ts";
import { type Look, lookFor } from "../pictures/look.ts";
import { drawMap, regionOf } from "../pictures/map.ts";
import { axisSpan, drawSpaceTime, profilesOf } from "../pictures/profiles.ts";
import { stretchFor } from "../pictures/stretch.ts";
import { fieldNames } from "../pictures/tubes.ts";
import { axisCaption, captionText, quantityText, sliceText } from "../pictures/wording.ts";
import { figure, gallery, keys, note, plot, subheading } from "./page.ts";

const MOST_FIELDS = 12;
const PROFILE_TIMES = 5;

/** Up to `most` items, evenly spaced from the first to the last. */
export function evenly<T>(items: readonly T[], most: number): T[] {
  if (items.length <= most) return [...items];
  if (most <= 1) return items.slice(items.length - most);
  return Array.from({ length: most }, (_, k) => items[Math.round((k * (items.length - 1)) / (most - 1))]);
}

/** Frames of one run, in the order of their times. */
export function snapshots(frames: readonly Frame[], units: Units, look: Look): Content {
  const names = new Set(frames.map(({ stage }) => stage?.name));
  return [...names].map((name) => {
    const own = frames.filter(({ stage }) => stage?.name === name);
    const heading = names.size > 1 && subheading(`Stage: ${name}`);
    return [heading, ofOneStage(own.map(onOwnClock), own[0].stage?.units ?? units, lookFor(own[0], look))];
  });
}

function ofOneStage(frames: readonly Frame[], units: Units, look: Look): Content {
  const box = frames[0]?.box;
  if (!box || frames[0].layers.length === 0) return false;
  return box.dimensions === 1 ? profiles(frames, box, units, look) : maps(frames, box, units, look);
}

function maps(frames: readonly Frame[], box: FrameBox, units: Units, look: Look): Content {
  const [left, right, bottom, top] = regionOf(box, look);
  const [across, down] = [right - left, top - bottom];
  const aspect = box.labels ? 1 : across / (down * stretchFor(frames[0], across, down));
  // A long domain gets the page's width, and a square one a quarter of it if there are enough frames to fill it.
  const isLarge = aspect > 1.5 || frames.length <= 2;
  const [width, fieldWidth] = aspect > 4.5 ? [1060, 520] : isLarge ? [520, 340] : [250, 250];
  const shared = new Colouring(look);
  for (const frame of frames) shared.take(frame);
  const pictures = frames.map((frame) => mapFigure(frame, box, shared, units, width));
  const last = frames[frames.length - 1];
  const { bars, swatches } = shared.keys(last);

  const hasCells = layersOf(last, "cells").length > 0;
  const shown = (shared.shading(last) ?? shared.quantity(last))?.name;
  const others = fieldNames(last).filter((name) => hasCells || name !== shown);
  const fields = others.slice(0, MOST_FIELDS).map((name) => {
    const ground = shadings(last)
      .filter((shading) => shading.name === name)
      .map(({ layer }) => layer);
    const alone = {
      ...last,
      layers: [
        ...ground,
        ...(["quads", "outline", "tubes"] as const).flatMap((kind) => layersOf(last, kind)),
      ],
    };
    const own = new Colouring({ field: name, region: look.region });
    own.take(alone);
    return mapFigure(alone, box, own, units, fieldWidth, keys(own.keys(alone).bars));
  });
  return [
    box.dimensions === 3 && note(`The slice at ${sliceText(box, units.length)}.`),
    gallery(pictures, 0.9 * width),
    keys([...bars, ...swatches]),
    fields.length > 0 && subheading(hasCells ? "Fields" : "Other fields"),
    gallery(fields, 0.9 * fieldWidth),
    others.length > MOST_FIELDS && note(`These are the first ${MOST_FIELDS} of ${others.length} fields.`),
  ];
}

/** The time and the scale bar are the page's own text, so they stay legible however small the map is shown. */
function mapFigure(
  frame: Frame,
  box: Box,
  colouring: Colouring,
  units: Units,
  width: number,
  key?: Content,
): Markup {
  const map = drawMap(frame, box, colouring, {
    width,
    height: 2 * width,
    resolution: width > 250 ? 1.2 : 1.5,
    lengthUnit: units.length,
  });
  const time = `t = ${quantityText(frame.time, units.time)}`;
  const bar = map.scaleBar;
  const ruler =
    bar && markup`${quantityText(bar.length, units.length)}<i style="width: ${100 * bar.share}%"></i>`;
  const caption = markup`<figcaption><div class="ruled"><b>${time}</b>${ruler}</div>${key}</figcaption>`;
  const shown = [colouring.shading(frame), colouring.quantity(frame), ...layersOf(frame, "cells")].flatMap(
    (layer) => layer?.name ?? [],
  );
  const widest = map.width < width ? `${1.2 * map.width}px` : "none";
  return markup`<figure style="max-width: ${widest}">${svg(map, `${shown.join(" and ")} at ${time}`)}${caption}</figure>\n`;
}

function profiles(frames: readonly Frame[], box: Box, units: Units, look: Look): Content {
  const history = frames.map((frame) => profilesOf(frame, frame.box ?? box, look));
  const times = frames.map(({ time }) => time);
  const chosen = evenly([...frames.keys()], PROFILE_TIMES);
  // Later is darker, and the palest colours are too faint for a line.
  const colours = chosen.map(
    (_, k) =>
      colourTable("viridis")[Math.round((215 * (chosen.length - 1 - k)) / Math.max(1, chosen.length - 1))],
  );
  const labels = { x: axisCaption(box, 0, units.length), t: captionText("t", units.time) };
  const shown = history[0].slice(0, MOST_FIELDS);
  const plots = shown.map(({ caption }, index) =>
    plot(
      { title: caption, xLabel: labels.x, xSpan: axisSpan(frames.map((frame) => frame.box)) },
      chosen.map((frame, k) => ({ ...history[frame][index], colour: cssColour(colours[k]) })),
    ),
  );
  const spaceTimes = (frames.length > 1 ? shown : []).map(({ caption }, index) =>
    figure(
      drawSpaceTime(
        history.map((all) => all[index]),
        times,
        labels,
      ),
      `${caption} over space and time`,
    ),
  );
  return [
    gallery(plots),
    keys(chosen.map((frame, k) => swatch(`t = ${quantityText(times[frame], units.time)}`, colours[k]))),
    spaceTimes.length > 0 && [
      subheading("Over space and time"),
      gallery(spaceTimes),
      note(`Interpolated between ${frames.length} frames.`),
    ],
    history[0].length > MOST_FIELDS &&
      note(`These are the first ${MOST_FIELDS} of ${history[0].length} fields.`),
  ];
}
