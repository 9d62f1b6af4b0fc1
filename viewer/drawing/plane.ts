import type { FrameBox } from "../../src/model/frame.ts";
import type { Triple } from "../../src/numerics/grid.ts";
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
  readonly normal: number;
  readonly axes: Pair;
  readonly origin: Pair;
  readonly size: Pair;
  /** The factor on the upward axis, which makes a plane of traits square. */
  readonly stretch: number;
  /** Its coordinate along the normal. */
  readonly level: number;
  readonly isSlice: boolean;

  private readonly depth: number;

  constructor(
    readonly box: FrameBox,
    { normal, depth }: Look,
  ) {
    this.isSlice = box.dimensions === 3;
    this.normal = this.isSlice ? normal : 2;
    this.depth = depth;
    const [across, up] = [0, 1, 2].filter((axis) => axis !== this.normal);
    this.axes = [across, up];
    this.origin = [box.origin[across], box.origin[up]];
    this.stretch = box.labels ? box.size[across] / box.size[up] : 1;
    this.size = [box.size[across], this.stretch * box.size[up]];
    this.level = this.isSlice ? box.origin[normal] + depth * box.size[normal] : 0;
  }

  pointAt([u, v]: Pair): Triple {
    const point: [number, number, number] = [this.level, this.level, this.level];
    point[this.axes[0]] = this.origin[0] + u;
    point[this.axes[1]] = this.origin[1] + v / this.stretch;
    return point;
  }

  holds([u, v]: Pair): boolean {
    return u >= 0 && v >= 0 && u <= this.size[0] && v <= this.size[1];
  }

  section(shape: Triple): Section {
    const { axes, normal } = this;
    const stride = [1, shape[0], shape[0] * shape[1]];
    const [width, height] = [shape[axes[0]], shape[axes[1]]];
    const start = Math.min(Math.floor(this.depth * shape[normal]), shape[normal] - 1) * stride[normal];
    const voxels = new Int32Array(width * height);
    for (let row = 0; row < height; row++) {
      for (let column = 0; column < width; column++)
        voxels[row * width + column] = start + column * stride[axes[0]] + row * stride[axes[1]];
    }
    return { width, height, voxels };
  }
}
