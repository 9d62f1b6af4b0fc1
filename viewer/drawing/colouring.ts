import {
  type ColourScale,
  chosenScale,
  colourTable,
  labelColours,
  type Rgb,
  rangeOf,
  scaleFor,
  stepOf,
  toRgb,
} from "../../src/io/pictures/colours.ts";
import { scaleChoice } from "../../src/io/pictures/look.ts";
import { roundDown } from "../../src/io/pictures/wording.ts";
import type { CellLayer, Frame } from "../../src/model/frame.ts";
import { chosenProperty, type Look, usualMap } from "./look.ts";

export interface ScaleKey {
  name: string;
  unit: string;
  scale: ColourScale;
}

export interface LabelKey {
  name: string;
  labels: { label: string; colour: string; count: number }[];
}

/** What the colours of a picture mean. */
export interface Keys {
  field?: ScaleKey;
  cells?: ScaleKey | LabelKey;
}

const FADED = 40;

/** The bytes red, green, blue and alpha, as one little-endian number. */
export function packed([red, green, blue]: Rgb, alpha = 255): number {
  return (red | (green << 8) | (blue << 16) | (alpha << 24)) >>> 0;
}

/** The ranges that values have spanned, by name. */
export class Ranges {
  private readonly spanned = new Map<string, [number, number]>();

  /** Takes in a field's values, and returns the scale that the look and the scenario ask for. */
  fieldScale(frame: Frame, name: string, values: Float64Array, look: Look, inside?: Uint8Array): ColourScale {
    const found = this.span(name, values, inside, look);
    const { range, ...choice } = scaleChoice(frame, name, look);
    const fixed = look.range === "run" ? range : undefined;
    const scale = chosenScale(found, { ...choice, range: fixed }, usualMap(frame, look));
    return fixed ? scale : rounded(scale);
  }

  /** Takes in a frame's values, and returns the range that the look asks for. */
  span(name: string, values: Float64Array, inside: Uint8Array | undefined, look: Look): [number, number] {
    const now = rangeOf(values, inside);
    const [low, high] = this.spanned.get(name) ?? now;
    const whole: [number, number] = [Math.min(low, now[0]), Math.max(high, now[1])];
    if (values.length > 0) this.spanned.set(name, whole);
    return look.range === "run" ? whole : now;
  }
}

/** Widens a scale to round ends, which are easy to read and hold still from frame to frame. */
function rounded({ map, low, high, log }: ColourScale): ColourScale {
  if (log) {
    const [bottom, top] = [Math.floor(Math.log10(low) + 1e-9), Math.ceil(Math.log10(high) - 1e-9)];
    return { map, log, low: Number(`1e${Math.min(bottom, top - 1)}`), high: Number(`1e${top}`) };
  }
  const step = roundDown((high - low) / 8);
  const slack = 0.02;
  return { map, low: step * Math.floor(low / step + slack), high: step * Math.ceil(high / step - slack) };
}

/** A packed colour for each cell, and their key. */
export function colourCells(
  frame: Frame,
  cells: CellLayer,
  look: Look,
  ranges: Ranges,
): { colours: Uint32Array; key?: ScaleKey | LabelKey } {
  const colours = new Uint32Array(cells.count);
  const property = chosenProperty(frame, cells, look);
  if (!property) return { colours: colours.fill(packed([128, 128, 128])) };
  const { name, unit, values } = property;
  if (!property.labels) {
    const scale = rounded(scaleFor(ranges.span(`${cells.name}/${name}`, values, undefined, look)));
    const table = colourTable(scale.map).map((colour) => packed(colour));
    for (let k = 0; k < cells.count; k++) colours[k] = table[stepOf(values[k], scale)];
    return { colours, key: { name, unit, scale } };
  }
  const palette = labelColours(cells, property);
  const labels = property.labels.map((label, k) => ({ label, colour: palette[k], count: 0 }));
  const spotlit = labels.find(({ label }) => label === look.spotlight);
  const table = labels.map((entry) =>
    packed(toRgb(entry.colour), spotlit && entry !== spotlit ? FADED : 255),
  );
  for (let k = 0; k < cells.count; k++) {
    colours[k] = table[values[k]];
    labels[values[k]].count++;
  }
  return { colours, key: { name, labels } };
}
