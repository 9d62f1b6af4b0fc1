import { asin } from "../../src/core/maths/index.ts";
import type { Axis } from "../../src/numerics/axis.ts";
import type { Grid } from "../../src/numerics/grid.ts";
import type { Footprint } from "./body.ts";

/** The part of a unit ball of so many axes that lies below the plane at u, for -1 <= u <= 1. */
function shareBelow(u: number, axes: number): number {
  return axes === 1 ? (1 + u) / 2 : 0.5 + (u * (3 - u * u)) / 4;
}

/** Half of the area of the unit disc that lies beyond the line at w, for w >= 0. */
function halfSegment(w: number): number {
  return w >= 1 ? 0 : Math.PI / 4 - (w * Math.sqrt(1 - w * w) + asin(w)) / 2;
}

/** The voxel faces that cut a ball along one axis, in radii from its centre; they start at -1 and end at 1. */
class Cuts {
  first = 0;
  count = 0;
  readonly at: number[] = [];
  readonly halfSegments: number[] = [];

  find(grid: Grid, axis: number, centre: number, radius: number): void {
    if (grid.grading?.[axis]) {
      this.findGraded(grid.axes[axis], centre, radius);
      return;
    }
    const h = grid.axes[axis].widths[0];
    const offset = centre - grid.origin[axis];
    const isAxis = axis < grid.dimensions;
    this.first = isAxis ? Math.floor((offset - radius) / h) : 0;
    this.count = isAxis ? Math.floor((offset + radius) / h) - this.first + 1 : 1;
    this.at[0] = -1;
    for (let k = 1; k < this.count; k++) this.at[k] = Math.min(1, ((this.first + k) * h - offset) / radius);
    this.at[this.count] = 1;
  }

  findHalfSegments(): void {
    for (let k = 0; k <= this.count; k++) this.halfSegments[k] = halfSegment(Math.abs(this.at[k]));
  }

  private findGraded(axis: Axis, centre: number, radius: number): void {
    const lowest = centre - radius;
    this.first = axis.cellAt(lowest);
    this.count = 0;
    this.at[0] = -1;

    // How far the upper face of each voxel lies above the ball's lowest point.
    let reach = axis.edges[this.first + 1] - (axis.periodic ? axis.fold(lowest) : lowest);
    for (let next = this.first + 1; reach < 2 * radius && axis.wrap(next) >= 0; next++) {
      this.at[++this.count] = reach / radius - 1;
      reach += axis.widths[axis.wrap(next)];
    }
    this.at[++this.count] = 1;
  }
}

/**
 * Shares a ball among the voxels that it overlaps. This is exact for a disc. For a sphere it is the product of the
 * exact shares of the slices along each axis. Parts beyond a closed edge go to the last voxel.
 */
export class BallOverlap {
  private readonly u = new Cuts();
  private readonly v = new Cuts();
  private readonly w = new Cuts();
  private readonly corners: number[] = [];

  constructor(
    private readonly grid: Grid,
    private readonly ballAxes: number,
  ) {}

  cover(x: number, y: number, z: number, radius: number, footprint: Footprint): void {
    const { grid, u, v, w } = this;
    u.find(grid, 0, x, radius);
    v.find(grid, 1, y, radius);
    w.find(grid, 2, z, radius);
    if (u.count * v.count * w.count === 1) {
      const row = grid.fold(1, v.first) * grid.stride[1] + grid.fold(2, w.first) * grid.stride[2];
      footprint.add(row + grid.fold(0, u.first), 1);
      return;
    }
    if (this.ballAxes === 2) this.findCorners();
    for (let k = 0; k < w.count; k++) {
      for (let j = 0; j < v.count; j++) {
        const row = grid.fold(1, v.first + j) * grid.stride[1] + grid.fold(2, w.first + k) * grid.stride[2];
        for (let i = 0; i < u.count; i++) {
          const share =
            this.ballAxes === 2
              ? this.discShare(i, j)
              : this.slice(u, i) * this.slice(v, j) * this.slice(w, k);
          if (share > 0) footprint.add(row + grid.fold(0, u.first + i), share);
        }
      }
    }
  }

  private slice({ at }: Cuts, k: number): number {
    return shareBelow(at[k + 1], this.ballAxes) - shareBelow(at[k], this.ballAxes);
  }

  /** For each crossing of two cuts, the signed area of the unit disc within the rectangle from its centre to there. */
  private findCorners(): void {
    const { u, v, corners } = this;
    u.findHalfSegments();
    v.findHalfSegments();
    let corner = 0;
    for (let j = 0; j <= v.count; j++) {
      for (let i = 0; i <= u.count; i++) {
        const a = u.at[i];
        const b = v.at[j];
        // Outside the disc, it is a quarter disc less two half segments, which do not meet.
        const cropped = Math.PI / 4 - u.halfSegments[i] - v.halfSegments[j];
        corners[corner++] = a * a + b * b <= 1 ? a * b : Math.sign(a) * Math.sign(b) * cropped;
      }
    }
  }

  private discShare(i: number, j: number): number {
    const { corners } = this;
    const below = j * (this.u.count + 1) + i;
    const above = below + this.u.count + 1;
    return (corners[above + 1] - corners[above] - corners[below + 1] + corners[below]) / Math.PI;
  }
}
