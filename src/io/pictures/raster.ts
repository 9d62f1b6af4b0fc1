import type { ImageData } from "fast-png";
import type { CellLayer, LatticeLayer } from "../../model/frame.ts";
import { type Box, Grid, type Triple } from "../../numerics/grid.ts";
import { type ColourScale, colourTable, type Rgb, shareOf, stepOf } from "./colours.ts";
import { columnOf } from "./layers.ts";

/** A rectangle of the x-y plane, half way along z, and the pixels that cover it. */
export interface View {
  box: Box;
  left: number;
  top: number;
  /** The size of the rectangle. */
  across: number;
  down: number;
  columns: number;
  rows: number;
}

/** Values on a grid over the view's box. */
export interface Gridded {
  shape: Triple;
  values: ArrayLike<number>;
  inside?: Uint8Array;
}

/** The palette's last entry, which is kept for where a field does not exist or is not a number. */
const OUTSIDE = 255;
const OUTSIDE_COLOUR: Rgb = [222, 214, 203];
/** An outline has this share of its cell's brightness. */
const OUTLINE = 0.45;
/** In three dimensions, points show within this share of the depth from the slice. */
const SLAB = 0.05;
/** Beyond this many painted pixels, where cells hide each other many times over, evenly spaced ones stand for all. */
const MOST_PAINT = 2e7;

/** For each pixel along an axis, the offsets of the two voxels that it lies between and the share of the second. */
function between(
  view: View,
  shape: Triple,
  axis: 0 | 1,
): { first: Int32Array; second: Int32Array; share: Float64Array } {
  const { box } = view;
  const [pixels, start, extent] =
    axis === 0 ? [view.columns, view.left, view.across] : [view.rows, view.top, -view.down];
  const last = shape[axis] - 1;
  const grid = new Grid(box, shape);
  const place = new Float64Array(pixels).map((_, k) =>
    Math.max(0, Math.min(last, grid.placeAlong(axis, start + (extent * (k + 0.5)) / pixels))),
  );
  const middle = box.grading?.[2] ? grid.indexAt(2, box.origin[2] + box.size[2] / 2) : shape[2] >> 1;
  const [stride, slice] = axis === 0 ? [1, 0] : [shape[0], middle * grid.stride[2]];
  return {
    first: Int32Array.from(place, (at) => slice + stride * Math.floor(at)),
    second: Int32Array.from(place, (at) => slice + stride * Math.min(last, Math.floor(at) + 1)),
    share: place.map((at) => at % 1),
  };
}

/** Calls `visit` for each pixel, with the four voxels round it and their bilinear weights. */
function sample(
  view: View,
  shape: Triple,
  visit: (pixel: number, voxels: Int32Array, weights: Float64Array) => void,
): void {
  const [x, y] = [between(view, shape, 0), between(view, shape, 1)];
  const [voxels, weights] = [new Int32Array(4), new Float64Array(4)];
  for (let row = 0, pixel = 0; row < view.rows; row++) {
    const v = y.share[row];
    for (let column = 0; column < view.columns; column++) {
      const u = x.share[column];
      voxels[0] = y.first[row] + x.first[column];
      voxels[1] = y.first[row] + x.second[column];
      voxels[2] = y.second[row] + x.first[column];
      voxels[3] = y.second[row] + x.second[column];
      weights[0] = (1 - u) * (1 - v);
      weights[1] = u * (1 - v);
      weights[2] = (1 - u) * v;
      weights[3] = u * v;
      visit(pixel++, voxels, weights);
    }
  }
}

/** Interpolates between the voxels that exist. */
export function shadeField(view: View, { shape, values, inside }: Gridded, scale: ColourScale): ImageData {
  if (scale.log) {
    const shares = Float64Array.from(values, (value) => shareOf(value, scale));
    return shadeField(view, { shape, values: shares, inside }, { map: scale.map, low: 0, high: 1 });
  }
  const data = new Uint8Array(view.columns * view.rows);
  sample(view, shape, (pixel, voxels, weights) => {
    let sum = 0;
    let present = 0;
    for (let k = 0; k < 4; k++) {
      if (inside !== undefined && inside[voxels[k]] === 0) continue;
      sum += weights[k] * values[voxels[k]];
      present += weights[k];
    }
    data[pixel] =
      present < 0.5 || Number.isNaN(sum) ? OUTSIDE : Math.min(stepOf(sum / present, scale), OUTSIDE - 1);
  });
  const palette = [...colourTable(scale.map).slice(0, OUTSIDE), OUTSIDE_COLOUR].map((colour) => [...colour]);
  return { width: view.columns, height: view.rows, channels: 1, data, palette };
}

/** Cells on a clear ground. `line` is the width of an outline in pixels. */
export class CellPainter {
  readonly pixels: ImageData;

  private readonly data: Uint8ClampedArray;

  constructor(
    private readonly view: View,
    private readonly line: number,
  ) {
    this.data = new Uint8ClampedArray(4 * view.columns * view.rows);
    this.pixels = { width: view.columns, height: view.rows, channels: 4, data: this.data };
  }

  /** A pixel goes to the cell with most weight round it, which rounds off the sites. Its lead gives the distance to the edge. */
  paintLattice({ shape, owners }: LatticeLayer, colourOf: (id: number) => Rgb): void {
    const { view } = this;
    const site = ((view.box.size[0] / shape[0]) * view.columns) / view.across;
    const half = Math.min(this.line / 2, site / 3);
    sample(view, shape, (pixel, voxels, weights) => {
      const corner = owners[voxels[0]];
      if (corner === owners[voxels[1]] && corner === owners[voxels[2]] && corner === owners[voxels[3]]) {
        if (corner !== 0) this.blend(pixel, colourOf(corner), 1, 1);
        return;
      }
      let [owner, rival, most, next] = [0, 0, -1, -1];
      for (let k = 0; k < 4; k++) {
        const id = owners[voxels[k]];
        let weight = 0;
        for (let j = 0; j < 4; j++) if (owners[voxels[j]] === id) weight += weights[j];
        if (weight > most) [rival, next, owner, most] = [owner, most, id, weight];
        else if (id !== owner && weight > next) [rival, next] = [id, weight];
      }
      const edge = clamp(half + 0.5 - (site * (most - next)) / 2);
      if (owner !== 0) this.blend(pixel, colourOf(owner), 1 - edge * (1 - OUTLINE), 1);
      else if (edge > 0) this.blend(pixel, colourOf(rival), OUTLINE, edge);
    });
  }

  /** The circles in which the plane cuts spheres, and a dot for each point. */
  paintDiscs(cells: CellLayer, colourOf: (index: number) => Rgb, isShaped: (index: number) => boolean): void {
    const { box, left, top, across, down, columns, rows } = this.view;
    const [[xs, ys, zs], radii] = [cells.centres, columnOf(cells, "radius")];
    const magnification = columns / across;
    const level = box.origin[2] + box.size[2] / 2;
    const dot = this.line * (cells.count > 2000 ? 1.2 : 2.5);
    const sizes = new Float32Array(cells.count);
    let paint = 0;
    for (let k = 0; k < cells.count; k++) {
      const [radius, depth] = [radii[k], box.dimensions === 3 ? Math.abs(zs[k] - level) : 0];
      if (depth > (radius || SLAB * box.size[2]) || isShaped(k)) continue;
      sizes[k] = radius > 0 ? Math.max(0.8, magnification * Math.sqrt(radius * radius - depth * depth)) : dot;
      paint += Math.min(4 * sizes[k] * sizes[k], this.data.length / 4);
    }
    const stride = Math.max(1, Math.ceil(paint / MOST_PAINT));
    for (let k = 0; k < cells.count; k += stride) {
      if (sizes[k] > 0)
        this.paintDisc((xs[k] - left) * magnification, ((top - ys[k]) * rows) / down, sizes[k], colourOf(k));
    }
  }

  private paintDisc(x: number, y: number, radius: number, colour: Rgb): void {
    const { columns, rows } = this.view;
    const rim = Math.min(this.line, radius / 4);
    const [lastColumn, lastRow] = [Math.min(columns - 1, x + radius), Math.min(rows - 1, y + radius)];
    for (let row = Math.max(0, Math.floor(y - radius)); row <= lastRow; row++) {
      for (let column = Math.max(0, Math.floor(x - radius)); column <= lastColumn; column++) {
        const dx = column + 0.5 - x;
        const dy = row + 0.5 - y;
        const within = radius + 0.5 - Math.sqrt(dx * dx + dy * dy);
        if (within <= 0) continue;
        const cover = clamp(within);
        const core = clamp(within - rim) / cover;
        this.blend(row * columns + column, colour, OUTLINE + (1 - OUTLINE) * core, cover);
      }
    }
  }

  /** Lays a colour over a pixel. */
  private blend(pixel: number, colour: Rgb, brightness: number, cover: number): void {
    const { data } = this;
    const at = 4 * pixel;
    const below = (data[at + 3] / 255) * (1 - cover);
    const alpha = cover + below;
    for (let k = 0; k < 3; k++)
      data[at + k] = (colour[k] * brightness * cover + data[at + k] * below) / alpha;
    data[at + 3] = 255 * alpha;
  }
}

function clamp(share: number): number {
  return Math.max(0, Math.min(share, 1));
}
