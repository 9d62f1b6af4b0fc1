import type { ImageData } from "fast-png";
import type { QuadLayer, Quantity } from "../../model/frame.ts";
import { type ColourScale, colourTable, type Rgb, stepOf } from "./colours.ts";
import type { View } from "./raster.ts";

/** Of a body that shows no quantity. */
const PLAIN_BODY: Rgb = [236, 205, 196];

/** The colour of each quad: by the chosen quantity if it is the layer's, or else plain. Nothing if it is not drawn. */
export function quadColours(
  { quantities, isBody }: QuadLayer,
  chosen: Quantity | undefined,
  scaleOf: (quantity: Quantity) => ColourScale,
): ((quad: number) => Rgb) | undefined {
  if (!chosen || !quantities.includes(chosen)) return isBody ? () => PLAIN_BODY : undefined;
  const scale = scaleOf(chosen);
  const table = colourTable(scale.map);
  return (quad) => table[stepOf(chosen.values[quad], scale)];
}

/** Where the vertical line at x enters and leaves a convex quad. The first is the larger if it misses. */
function spanAt(corners: Float64Array, quad: number, x: number): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (let k = 0; k < 4; k++) {
    const [from, to] = [8 * quad + 2 * k, 8 * quad + 2 * ((k + 1) % 4)];
    const share = (x - corners[from]) / (corners[to] - corners[from]);
    if (!(share >= 0 && share <= 1)) continue;
    const y = corners[from + 1] + share * (corners[to + 1] - corners[from + 1]);
    [low, high] = [Math.min(low, y), Math.max(high, y)];
  }
  return [low, high];
}

/** The quad that holds a point, if any does. */
export function quadAt({ corners }: QuadLayer, x: number, y: number): number | undefined {
  for (let quad = 0; quad < corners.length / 8; quad++) {
    const [low, high] = spanAt(corners, quad, x);
    if (low <= y && y <= high) return quad;
  }
  return undefined;
}

/** Quads on a clear ground. A pixel goes to the one that holds its centre. */
export function paintQuads(view: View, { corners }: QuadLayer, colourOf: (quad: number) => Rgb): ImageData {
  const { columns, rows } = view;
  const [perX, perY] = [columns / view.across, rows / view.down];
  const pixels = corners.map((at, k) => (k % 2 ? (view.top - at) * perY : (at - view.left) * perX) - 0.5);
  const data = new Uint8ClampedArray(4 * columns * rows);

  for (let quad = 0; quad < corners.length / 8; quad++) {
    const xs = [0, 2, 4, 6].map((k) => pixels[8 * quad + k]);
    const colour = [...colourOf(quad), 255];
    const last = Math.min(columns - 1, Math.max(...xs));
    for (let column = Math.max(0, Math.ceil(Math.min(...xs))); column <= last; column++) {
      const [low, high] = spanAt(pixels, quad, column);
      for (let row = Math.max(0, Math.ceil(low)); row <= Math.min(rows - 1, high); row++)
        data.set(colour, 4 * (row * columns + column));
    }
  }
  return { width: columns, height: rows, channels: 4, data };
}
