import { stretchFor } from "../../src/io/pictures/stretch.ts";
import type { Frame, FrameBox } from "../../src/model/frame.ts";
import { axisOfBox, type Triple } from "../../src/numerics/grid.ts";
import type { Look } from "./look.ts";

/** Across and up. In a plane, both count from its lower left corner. */
export type Pair = readonly [number, number];

/** A grid's voxels in a plane, row by row from the bottom. */
export interface Section {
  width: number;
  height: number;
  voxels: Int32Array;
}

/** The part of a box that is on show: all of it in two dimensions, a slice in three. */
export class Plane {
  readonly box: FrameBox;
  readonly normal: number;
  readonly axes: Pair;
  readonly origin: Pair;
  readonly size: Pair;
  /** The factor on the upward axis, which makes a plane of traits square and a thin strip readable. */
  readonly stretch: number;
  /** Its coordinate along the normal. */
  readonly level: number;
  readonly isSlice: boolean;

  private readonly depth: number;

  /** The frame must have a box. */
  constructor(frame: Frame, { normal, depth }: Look) {
    const box = frame.box as FrameBox;
    this.box = box;
    this.isSlice = box.dimensions === 3;
    this.normal = this.isSlice ? normal : 2;
    this.depth = depth;
    const [across, up] = [0, 1, 2].filter((axis) => axis !== this.normal);
    this.axes = [across, up];
    this.origin = [box.origin[across], box.origin[up]];
    this.stretch = box.labels
      ? box.size[across] / box.size[up]
      : stretchFor(frame, box.size[across], box.size[up]);
    this.size = [box.size[across], this.stretch * box.size[up]];
    this.level = this.isSlice ? box.origin[normal] + depth * box.size[normal] : 0;
  }

  pointAt([u, v]: Pair): Triple {
    const point: [number, number, number] = [this.level, this.level, this.level];
    point[this.axes[0]] = this.origin[0] + u;
    point[this.axes[1]] = this.origin[1] + v / this.stretch;
    return point;
  }

  /** Turns x1, y1, x2, y2 ... along the plane's two axes into its own coordinates. */
  project(points: Float64Array): Float64Array {
    return points.map((at, k) => (at - this.origin[k % 2]) * (k % 2 ? this.stretch : 1));
  }

  holds([u, v]: Pair): boolean {
    return u >= 0 && v >= 0 && u <= this.size[0] && v <= this.size[1];
  }

  /** Turns a share of an axis's length into the share of its voxels that lie below there. */
  voxelShares(axis: number, count: number): (share: number) => number {
    const { box } = this;
    if (!box.grading?.[axis]) return (share) => share;
    const line = axisOfBox(box, axis, count);
    return (share) => {
      const at = line.start + share * (line.end - line.start);
      const voxel = line.cellAt(at);
      return (voxel + (at - line.edges[voxel]) / line.widths[voxel]) / count;
    };
  }

  section(shape: Triple): Section {
    const { axes, normal } = this;
    const stride = [1, shape[0], shape[0] * shape[1]];
    const [width, height] = [shape[axes[0]], shape[axes[1]]];
    const layer = Math.floor(this.voxelShares(normal, shape[normal])(this.depth) * shape[normal]);
    const start = Math.min(layer, shape[normal] - 1) * stride[normal];
    const voxels = new Int32Array(width * height);
    for (let row = 0; row < height; row++) {
      for (let column = 0; column < width; column++)
        voxels[row * width + column] = start + column * stride[axes[0]] + row * stride[axes[1]];
    }
    return { width, height, voxels };
  }
}
