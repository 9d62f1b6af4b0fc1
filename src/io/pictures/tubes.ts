import type { ImageData } from "fast-png";
import type { Frame, Quantity, TubeLayer } from "../../model/frame.ts";
import type { Rgb } from "./colours.ts";
import { layersOf, shadings } from "./layers.ts";
import type { View } from "./raster.ts";

/** Of tubes that show no quantity. */
export const PLAIN_TUBE: Rgb = [190, 110, 110];
/** An outline has this share of its tube's brightness. */
const OUTLINE = 0.45;

/** The names of all that can be shown in colour: on the grid, and then in quads and along tubes. */
export function fieldNames(frame: Frame): string[] {
  return [...shadings(frame), ...meshQuantities(frame)].map(({ name }) => name);
}

function meshQuantities(frame: Frame): Quantity[] {
  return [...layersOf(frame, "quads"), ...layersOf(frame, "tubes")].flatMap(({ quantities }) => quantities);
}

/** The quantity of that name or, if none is asked for and the frame has no other field, the first. */
export function chosenQuantity(frame: Frame, field: string | undefined): Quantity | undefined {
  const wanted = field ?? fieldNames(frame)[0];
  return meshQuantities(frame).find(({ name }) => name === wanted);
}

export function distanceToSegment(
  x: number,
  y: number,
  [x1, y1, x2, y2]: ArrayLike<number> & Iterable<number>,
): number {
  const [dx, dy] = [x2 - x1, y2 - y1];
  const share = Math.min(Math.max(((x - x1) * dx + (y - y1) * dy) / (dx * dx + dy * dy) || 0, 0), 1);
  const [offX, offY] = [x - x1 - share * dx, y - y1 - share * dy];
  return Math.sqrt(offX * offX + offY * offY);
}

/** Tubes on a clear ground. A pixel goes to the piece that it is deepest in. `line` is an outline's width in pixels. */
export function paintTubes(
  view: View,
  { segments, radii }: TubeLayer,
  colourOf: (piece: number) => Rgb,
  line: number,
): ImageData {
  const { columns, rows } = view;
  const [perX, perY] = [columns / view.across, rows / view.down];
  const depths = new Float32Array(columns * rows);
  const data = new Uint8ClampedArray(4 * columns * rows);

  for (let piece = 0; piece < radii.length; piece++) {
    const segment = segments
      .slice(4 * piece, 4 * piece + 4)
      .map((at, k) => (k % 2 ? (view.top - at) * perY : (at - view.left) * perX));
    const reach = Math.max(radii[piece] * perX, 1.8 * line) + line;
    const colour = colourOf(piece);

    const [firstColumn, lastColumn] = pixelsRound(segment[0], segment[2], reach, columns);
    const [firstRow, lastRow] = pixelsRound(segment[1], segment[3], reach, rows);
    for (let row = firstRow; row <= lastRow; row++) {
      for (let column = firstColumn; column <= lastColumn; column++) {
        const pixel = row * columns + column;
        const depth = reach - distanceToSegment(column + 0.5, row + 0.5, segment);
        if (depth <= depths[pixel]) continue;

        const brightness = OUTLINE + (1 - OUTLINE) * Math.min(Math.max(depth - line, 0), 1);
        for (let k = 0; k < 3; k++) data[4 * pixel + k] = colour[k] * brightness;
        data[4 * pixel + 3] = 255 * depth;
        depths[pixel] = depth;
      }
    }
  }
  return { width: columns, height: rows, channels: 4, data };
}

function pixelsRound(from: number, to: number, reach: number, count: number): [number, number] {
  return [
    Math.max(0, Math.floor(Math.min(from, to) - reach)),
    Math.min(count - 1, Math.max(from, to) + reach),
  ];
}
