import type { Grid } from "./grid.ts";

/** The voxels of a grid that take part in a computation. */
export class Mask {
  /** The voxels inside, in ascending order. */
  voxels!: Int32Array;
  private nearestInside?: Int32Array;

  /** `inside` holds 1 or 0 for each voxel. */
  constructor(
    readonly grid: Grid,
    readonly inside: Uint8Array,
  ) {
    this.list();
  }

  /** For the mask of a region that moves. `voxels` is then another array. */
  redraw(isInside: (voxel: number) => boolean): void {
    const { inside } = this;
    for (let voxel = 0; voxel < inside.length; voxel++) inside[voxel] = Number(isInside(voxel));
    this.nearestInside = undefined;
    this.list();
  }

  /** For each voxel, the inside voxel that is fewest faces away; an inside voxel is its own. */
  get nearest(): Int32Array {
    this.nearestInside ??= this.spreadOutwards();
    return this.nearestInside;
  }

  private list(): void {
    const { inside } = this;
    this.voxels = new Int32Array(inside.reduce((count, flag) => count + flag, 0));
    let count = 0;
    for (let voxel = 0; voxel < inside.length; voxel++) if (inside[voxel]) this.voxels[count++] = voxel;
  }

  private spreadOutwards(): Int32Array {
    const { grid } = this;
    const nearest = new Int32Array(grid.voxels).fill(-1);
    const queue = new Int32Array(grid.voxels);
    queue.set(this.voxels);
    for (const voxel of this.voxels) nearest[voxel] = voxel;
    for (let head = 0, tail = this.voxels.length; head < tail; head++) {
      const voxel = queue[head];
      for (let axis = 0; axis < grid.dimensions; axis++) {
        const index = grid.indexAlong(axis, voxel);
        for (let side = -1; side <= 1; side += 2) {
          const neighbour = voxel + (grid.fold(axis, index + side) - index) * grid.stride[axis];
          if (nearest[neighbour] >= 0) continue;
          nearest[neighbour] = nearest[voxel];
          queue[tail++] = neighbour;
        }
      }
    }
    return nearest;
  }
}
