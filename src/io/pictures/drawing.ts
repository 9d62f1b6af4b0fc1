import { encode, type ImageData } from "fast-png";
import { type Content, type Markup, markup } from "../markup.ts";
import { base64 } from "../text.ts";
import type { Rgb } from "./colours.ts";

/** SVG elements that fill a rectangle from the origin. */
export interface Drawing {
  width: number;
  height: number;
  body: Markup;
}

export const INK = "#1d2330";
export const FAINT = "#596170";
export const TEXT_SIZE = 13;

/** `description` is what a screen reader says. */
export function svg({ width, height, body }: Drawing, description: string): Markup {
  return markup`<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="${description}" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-size="${TEXT_SIZE}" fill="${INK}">${body}</svg>`;
}

interface TextStyle {
  anchor?: "start" | "middle" | "end";
  colour?: string;
  weight?: number;
}

export function text(x: number, y: number, words: string, style: TextStyle = {}): Markup {
  const { anchor = "start", colour = INK, weight = 400 } = style;
  return markup`<text x="${x}" y="${y}" text-anchor="${anchor}" fill="${colour}" font-weight="${weight}">${words}</text>`;
}

/** An estimate, on the wide side, since the reader's font is not known. */
export function textWidth(words: string): number {
  const narrow = words.match(/[fijlrt .,()/]/g)?.length ?? 0;
  const wide = words.match(/[mw\p{Lu}]/gu)?.length ?? 0;
  return TEXT_SIZE * (0.64 * words.length - 0.26 * narrow + 0.3 * wide);
}

export function moved(x: number, y: number, content: Content): Markup {
  return markup`<g transform="translate(${x} ${y})">${content}</g>`;
}

export function cssColour(colour: Rgb): string {
  return `rgb(${colour.map(Math.round).join(",")})`;
}

/** Pixels stretched over a rectangle. A rasteriser at their own size needs them neither compressed nor smoothed. */
export function image(pixels: ImageData, width: number, height: number, isExact = false): Markup {
  const png = base64(encode(pixels, { zlib: { level: isExact ? 0 : 1 } }));
  return markup`<image width="${width}" height="${height}" preserveAspectRatio="none" image-rendering="${isExact ? "optimizeSpeed" : "auto"}" href="data:image/png;base64,${png}"/>`;
}

/** Rows of drawings, wrapped at `width`. */
export function flow(drawings: readonly Drawing[], width: number, gap: number): Drawing {
  let [x, top, bottom] = [0, 0, 0];
  const placed = drawings.map((drawing) => {
    if (x > 0 && x + drawing.width > width + 0.5) [x, top] = [0, bottom + 6];
    const left = x;
    x += drawing.width + gap;
    bottom = Math.max(bottom, top + drawing.height);
    return moved(left, top, drawing.body);
  });
  return { width, height: bottom, body: markup`${placed}` };
}
