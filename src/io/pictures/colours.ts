import { hcl, rgb } from "d3-color";
import {
  interpolateCividis,
  interpolateMagma,
  interpolateRdBu,
  interpolateViridis,
} from "d3-scale-chromatic";
import { log10 } from "../../core/maths/index.ts";
import type { CellLayer, CellProperty } from "../../model/frame.ts";
import { MAP_NAMES, type MapName, type ScaleChoice } from "../../model/look.ts";

/** Red, green and blue, from 0 to 255. */
export type Rgb = readonly [number, number, number];

/** Lightness runs one way along each sequential map, so all of them read without colour vision. */
const MAPS = {
  viridis: interpolateViridis,
  magma: interpolateMagma,
  cividis: interpolateCividis,
  /** Pale enough throughout for coloured cells to stand out on it. */
  grey: (share: number) => hcl(265, 16 * share, 96 - 42 * share).formatRgb(),
  diverging: (share: number) => interpolateRdBu(1 - share),
} satisfies Record<MapName, unknown>;

export { MAP_NAMES, type MapName };

/** A logarithmic scale that is given no range spans at most this factor. */
const LOG_SPAN = 1e6;
export const MAP_STEPS = 256;

/** Okabe and Ito's palette (2008), then colours from Tol's muted one: told apart with any common colour blindness. */
export const CATEGORICAL: readonly string[] = [
  "#e69f00",
  "#0072b2",
  "#009e73",
  "#cc79a7",
  "#56b4e9",
  "#d55e00",
  "#f0e442",
  "#332288",
  "#882255",
  "#999933",
  "#888888",
];

export interface ColourScale {
  map: MapName;
  low: number;
  high: number;
  log?: boolean;
}

const tables = new Map<MapName, readonly Rgb[]>();

export function colourTable(map: MapName): readonly Rgb[] {
  const table =
    tables.get(map) ?? Array.from({ length: MAP_STEPS }, (_, k) => toRgb(MAPS[map](k / (MAP_STEPS - 1))));
  tables.set(map, table);
  return table;
}

export function toRgb(css: string): Rgb {
  const { r, g, b } = rgb(css);
  return [r, g, b];
}

/** The least and greatest finite value where `inside` is not 0; [0, 0] if there is none. */
export function rangeOf(values: ArrayLike<number>, inside?: ArrayLike<number>): [number, number] {
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (inside?.[k] === 0 || !Number.isFinite(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return low <= high ? [low, high] : [0, 0];
}

/** Values well to both sides of 0 get a diverging map centred there. A solver's small undershoot does not count. */
export function scaleFor([low, high]: readonly [number, number], map: MapName = "viridis"): ColourScale {
  const reach = Math.max(-low, high);
  if (map === "diverging" || Math.min(-low, high) > 0.1 * reach)
    return { map: "diverging", low: -reach || -1, high: reach || 1 };
  if (high - low > 1e-12 * reach) return { map, low, high };
  return { map, low: Math.min(low, 0), high: reach === 0 ? 1 : Math.max(high, 0) };
}

/** The scale that was asked for, as far as it was, for values that span `found`. */
export function chosenScale(
  found: readonly [number, number],
  { map, log, range }: ScaleChoice,
  usual: MapName,
): ColourScale {
  const [low, high] = range ?? found;
  if (log) {
    const top = high > 0 ? high : 1;
    const floor = range && low > 0 ? low : Math.max(low, top / LOG_SPAN);
    return { map: map ?? usual, low: floor < top ? floor : top / 10, high: top, log };
  }
  if (range) return { map: map ?? usual, low, high };
  const scale = scaleFor(found, map ?? usual);
  return { ...scale, map: map ?? scale.map };
}

/** How far along a scale a value lies, from 0 to 1 between its ends. */
export function shareOf(value: number, { low, high, log }: ColourScale): number {
  return log ? log10(Math.max(value, low) / low) / log10(high / low) : (value - low) / (high - low);
}

/** A value's place in a colour table. Values beyond the scale take its ends. */
export function stepOf(value: number, scale: ColourScale): number {
  const step = Math.floor(shareOf(value, scale) * MAP_STEPS);
  return step > 0 ? Math.min(step, MAP_STEPS - 1) : 0;
}

export function categorical(index: number): string {
  return CATEGORICAL[index % CATEGORICAL.length];
}

/** Cells are coloured by state, which tells their types apart too. */
export function defaultColouring({ properties }: CellLayer): CellProperty | undefined {
  return properties.find(({ name }) => name === "state") ?? properties.find(({ labels }) => labels);
}

/**
 * A colour like "#3366cc" for each label of a property. A state has the colour that the scenario asks for, and a type
 * that of its first such state. The rest take the palette's colours in turn, passing over any close to one asked for.
 */
export function labelColours({ colours }: CellLayer, { name, labels = [] }: CellProperty): string[] {
  const entries = Object.entries(colours);
  const asked = labels.map((label) => {
    if (name === "state") return entries.find(([state]) => state === label)?.[1];
    if (name !== "type") return undefined;
    return entries.find(([state]) => labels.length === 1 || state.split(".")[0] === label)?.[1];
  });
  const free = CATEGORICAL.filter((colour) => !asked.some((taken) => taken && areAlike(colour, taken)));
  const palette = free.length > 0 ? free : CATEGORICAL;
  let next = 0;
  return asked.map((colour) => colour ?? palette[next++ % palette.length]);
}

function areAlike(first: string, second: string): boolean {
  const other = toRgb(second);
  return toRgb(first).every((channel, k) => Math.abs(channel - other[k]) < 48);
}
