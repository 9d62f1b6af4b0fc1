import type { Span } from "../../src/io/pictures/chart.ts";
import { colourTable, stepOf } from "../../src/io/pictures/colours.ts";
import { columnOf, valuesOf } from "../../src/io/pictures/layers.ts";
import type { Frame } from "../../src/model/frame.ts";
import { axisOfBox, type Box } from "../../src/numerics/grid.ts";
import { colourCells, type Keys, packed, Ranges } from "./colouring.ts";
import { chosenShading, type Look, shownCells } from "./look.ts";

const COLUMNS = 600;
const ROWS = 300;

/** The frames of a model in one dimension, as rows of a picture in which time runs upwards. */
export class SpaceTime {
  readonly canvas = new OffscreenCanvas(COLUMNS, ROWS);

  private readonly image = new ImageData(COLUMNS, ROWS);
  private readonly pixels = new Uint32Array(this.image.data.buffer);

  /** The picture covers `span` along the line, and the times up to `end`. */
  paint(history: readonly Frame[], span: Span, end: number, look: Look): Keys {
    const ranges = new Ranges();
    const whole: Look = { ...look, range: "run" };
    // The first pass finds the scales, which the second then uses for every row.
    let keys: Keys = {};
    for (const frame of history) keys = paintRow(frame, span, whole, ranges);
    this.pixels.fill(0);
    const rowAt = (time: number): number => Math.min(ROWS, Math.round((time / end) * ROWS));
    const line = new Uint32Array(COLUMNS);
    for (const [k, frame] of history.entries()) {
      paintRow(frame, span, whole, ranges, line.fill(0));
      const [before, after] = [history[k - 1] ?? frame, history[k + 1] ?? frame];
      for (let row = rowAt((before.time + frame.time) / 2); row < rowAt((frame.time + after.time) / 2); row++)
        this.pixels.set(line, (ROWS - 1 - row) * COLUMNS);
    }
    this.canvas.getContext("2d")?.putImageData(this.image, 0, 0);
    return keys;
  }
}

function paintRow(frame: Frame, [left, right]: Span, look: Look, ranges: Ranges, line?: Uint32Array): Keys {
  const keys: Keys = {};
  const shading = chosenShading(frame, look);
  if (shading) {
    const { inside, unit } = shading.layer;
    const values = valuesOf(shading);
    const scale = ranges.fieldScale(frame, shading.name, values, look, inside);
    const table = colourTable(scale.map);
    keys.field = { name: shading.name, unit, scale };
    const axis = axisOfBox(frame.box as Box, 0, values.length);
    for (let column = 0; line && column < COLUMNS; column++) {
      const place = left + ((column + 0.5) / COLUMNS) * (right - left);
      if (place < axis.start || place > axis.end) continue;
      const voxel = axis.cellAt(place);
      if (inside?.[voxel] !== 0) line[column] = packed(table[stepOf(values[voxel], scale)]);
    }
  }
  const cells = shownCells(frame, look);
  if (cells) {
    const { colours, key } = colourCells(frame, cells, look, ranges);
    const radii = columnOf(cells, "radius");
    keys.cells = key;
    for (let k = 0; line && k < cells.count; k++) {
      const centre = ((cells.centres[0][k] - left) / (right - left)) * COLUMNS;
      const half = Math.max(1, (radii[k] / (right - left)) * COLUMNS - 0.5);
      line.fill(colours[k], Math.max(0, centre - half), Math.max(0, centre + half));
    }
  }
  return keys;
}
