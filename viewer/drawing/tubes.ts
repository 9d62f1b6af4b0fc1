import { colourTable, stepOf } from "../../src/io/pictures/colours.ts";
import { layersOf } from "../../src/io/pictures/layers.ts";
import { chosenQuantity, distanceToSegment, PLAIN_TUBE } from "../../src/io/pictures/tubes.ts";
import type { Frame } from "../../src/model/frame.ts";
import { packed, type Ranges, type ScaleKey } from "./colouring.ts";
import type { Inspection } from "./inspection.ts";
import { chosenField, type Look } from "./look.ts";
import type { Pair, Plane } from "./plane.ts";

export interface Tubes {
  /** u1, v1, u2, v2 for each piece. */
  segments: Float32Array;
  radii: Float32Array;
  colours: Uint32Array;
  /** Present if the colours show a quantity. */
  key?: ScaleKey;
}

export function composeTubes(frame: Frame, plane: Plane, look: Look, ranges: Ranges): Tubes | undefined {
  const [layer] = layersOf(frame, "tubes");
  if (!layer) return undefined;
  const shapes = {
    segments: Float32Array.from(plane.project(layer.segments)),
    radii: Float32Array.from(layer.radii),
  };

  const quantity = chosenQuantity(frame, chosenField(frame, look));
  if (!quantity || !layer.quantities.includes(quantity))
    return { ...shapes, colours: new Uint32Array(layer.radii.length).fill(packed(PLAIN_TUBE)) };

  const { name, unit, values } = quantity;
  const scale = ranges.fieldScale(frame, name, values, look);
  const table = colourTable(scale.map);
  const colours = Uint32Array.from(values, (value) => packed(table[stepOf(value, scale)]));
  return { ...shapes, colours, key: { name, unit, scale } };
}

/** The piece that a point is deepest in, or else nearest to within `reach`. */
export function pieceAt({ segments, radii }: Tubes, [u, v]: Pair, reach: number): number | undefined {
  const gaps = radii.map(
    (radius, k) => distanceToSegment(u, v, segments.subarray(4 * k, 4 * k + 4)) - radius,
  );
  const least = gaps.reduce((a, b) => Math.min(a, b));
  return least <= reach ? gaps.indexOf(least) : undefined;
}

/** Nothing if the frame has no such piece, as after a change of variant. */
export function inspectPiece(frame: Frame, piece: number): Inspection | undefined {
  const [layer] = layersOf(frame, "tubes");
  if (!layer || piece >= layer.radii.length) return undefined;

  const { segments, parts, quantities } = layer;
  const [x1, y1, x2, y2] = segments.subarray(4 * piece, 4 * piece + 4);
  return {
    place: [(x1 + x2) / 2, (y1 + y2) / 2, 0],
    part: { name: parts.names[parts.indices[piece]], position: parts.positions[piece] },
    fields: quantities.map(({ name, unit, values }) => ({ name, unit, value: values[piece] })),
  };
}
