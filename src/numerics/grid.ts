export type Triple<T = number> = readonly [T, T, T];

export const AXES = ["x", "y", "z"] as const;
export type AxisName = (typeof AXES)[number];

/** A box of one to three axes. Absent axes have origin 0 and are not periodic. */
export interface Box {
  readonly dimensions: number;
  readonly origin: Triple;
  /** An absent axis has size 1, except that the z size of a 2D slab is its thickness. */
  readonly size: Triple;
  readonly periodic: Triple<boolean>;
}

/** Equal voxels over a box, with values at their centres. The voxel index is ix + nx (iy + ny iz). */
export class Grid implements Box {
  readonly dimensions: number;
  readonly origin: Triple;
  readonly size: Triple;
  readonly periodic: Triple<boolean>;
  readonly spacing: Triple;
  readonly stride: Triple;
  readonly voxels: number;
  readonly voxelVolume: number;
  /** Coordinates of the voxel centres along each axis; [0] on an absent axis. */
  readonly centres: Triple<Float64Array>;

  /** `shape` is the number of voxels along each axis, 1 on an absent one. */
  constructor(
    box: Box,
    readonly shape: Triple,
  ) {
    this.dimensions = box.dimensions;
    this.origin = box.origin;
    this.size = box.size;
    this.periodic = box.periodic;
    this.spacing = perAxis((axis) => box.size[axis] / shape[axis]);
    this.stride = [1, shape[0], shape[0] * shape[1]];
    this.voxels = shape[0] * shape[1] * shape[2];
    this.voxelVolume = this.spacing[0] * this.spacing[1] * this.spacing[2];
    this.centres = perAxis((axis) =>
      Float64Array.from({ length: shape[axis] }, (_, k) =>
        axis < box.dimensions ? box.origin[axis] + (k + 0.5) * this.spacing[axis] : 0,
      ),
    );
  }

  /** A voxel's index along one axis. */
  indexAlong(axis: number, voxel: number): number {
    return Math.floor(voxel / this.stride[axis]) % this.shape[axis];
  }

  centreOf(voxel: number): Triple {
    return perAxis((axis) => this.centres[axis][this.indexAlong(axis, voxel)]);
  }

  /** Brings an index along an axis into the grid: round a periodic axis, or to the nearest end. */
  fold(axis: number, index: number): number {
    const n = this.shape[axis];
    if (index >= 0 && index < n) return index;
    if (this.periodic[axis]) return ((index % n) + n) % n;
    return index < 0 ? 0 : n - 1;
  }

  /** The voxel that holds a point, or the nearest one. */
  voxelAt(x: number, y: number, z: number): number {
    const { origin, spacing, stride } = this;
    return (
      this.fold(0, Math.floor((x - origin[0]) / spacing[0])) +
      this.fold(1, Math.floor((y - origin[1]) / spacing[1])) * stride[1] +
      this.fold(2, Math.floor((z - origin[2]) / spacing[2])) * stride[2]
    );
  }

  /**
   * Multilinear interpolation between voxel centres; constant over the last half voxel of a closed axis.
   * `substitute` names, for each voxel, the one whose value stands for it (see `Mask.nearest`).
   */
  interpolate(values: Float64Array, x: number, y: number, z: number, substitute?: Int32Array): number {
    const { origin, spacing, stride } = this;
    const u = (x - origin[0]) / spacing[0] - 0.5;
    const v = this.dimensions > 1 ? (y - origin[1]) / spacing[1] - 0.5 : 0;
    const w = this.dimensions > 2 ? (z - origin[2]) / spacing[2] - 0.5 : 0;
    const i = Math.floor(u);
    const j = Math.floor(v);
    const k = Math.floor(w);
    const left = this.fold(0, i);
    const right = this.fold(0, i + 1);
    let sum = 0;
    for (let dk = 0; dk < (this.dimensions > 2 ? 2 : 1); dk++) {
      for (let dj = 0; dj < (this.dimensions > 1 ? 2 : 1); dj++) {
        const row = this.fold(1, j + dj) * stride[1] + this.fold(2, k + dk) * stride[2];
        const a = values[substitute ? substitute[row + left] : row + left];
        const b = values[substitute ? substitute[row + right] : row + right];
        sum += (dj ? v - j : 1 - (v - j)) * (dk ? w - k : 1 - (w - k)) * (a + (u - i) * (b - a));
      }
    }
    return sum;
  }
}

export function perAxis<T>(value: (axis: number) => T): Triple<T> {
  return [value(0), value(1), value(2)];
}
