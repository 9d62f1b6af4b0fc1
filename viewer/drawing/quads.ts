import { layersOf } from "../../src/io/pictures/layers.ts";
import { quadAt, quadColours } from "../../src/io/pictures/quads.ts";
import { chosenQuantity } from "../../src/io/pictures/tubes.ts";
import type { Frame } from "../../src/model/frame.ts";
import type { Triple } from "../../src/numerics/grid.ts";
import { packed, type Ranges, type ScaleKey } from "./colouring.ts";
import type { Reading } from "./inspection.ts";
import { chosenField, type Look } from "./look.ts";
import type { Plane } from "./plane.ts";

export interface Quads {
  /** For each, u and v of its first two corners, and of its last two. */
  firstCorners: Float32Array;
  lastCorners: Float32Array;
  colours: Uint32Array;
  /** Present if the colours show a quantity. */
  key?: ScaleKey;
}

export function composeQuads(frame: Frame, plane: Plane, look: Look, ranges: Ranges): Quads {
  const chosen = chosenQuantity(frame, chosenField(frame, look));
  const [first, last, colours]: number[][] = [[], [], []];
  let key: ScaleKey | undefined;

  for (const layer of layersOf(frame, "quads")) {
    const colourOf = quadColours(layer, chosen, ({ name, unit, values }) => {
      key = { name, unit, scale: ranges.fieldScale(frame, name, values, look) };
      return key.scale;
    });
    if (!colourOf) continue;
    const corners = plane.project(layer.corners);
    for (let k = 0; k < corners.length; k++) (k % 8 < 4 ? first : last).push(corners[k]);
    for (let quad = 0; quad < corners.length / 8; quad++) colours.push(packed(colourOf(quad)));
  }
  return {
    firstCorners: Float32Array.from(first),
    lastCorners: Float32Array.from(last),
    colours: Uint32Array.from(colours),
    key,
  };
}

/** The values of the quads that hold a place. */
export function quadReadings(frame: Frame, [x, y]: Triple): Reading[] {
  return layersOf(frame, "quads").flatMap((layer) => {
    const quad = quadAt(layer, x, y);
    if (quad === undefined) return [];
    return layer.quantities.map(({ name, unit, values }) => ({ name, unit, value: values[quad] }));
  });
}
