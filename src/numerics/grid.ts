import { Axis } from "./axis.ts";
import { Metric, type Sweep } from "./metric.ts";

export type Triple<T = number> = readonly [T, T, T];

export const AXES = ["x", "y", "z"] as const;
export type AxisName = (typeof AXES)[number];

/** In a cylinder or a sphere the only axis, x, is the radius. In an axisymmetric box y is, and x runs along the axis. */
export const GEOMETRIES = ["cartesian", "cylindrical", "spherical", "axisymmetric"] as const;
export type Geometry = (typeof GEOMETRIES)[number];

const SWEEPS: Record<Geometry, Triple<Sweep>> = {
  cartesian: ["straight", "straight", "straight"],
  cylindrical: ["circle", "straight", "straight"],
  spherical: ["sphere", "straight", "straight"],
  axisymmetric: ["straight", "circle", "straight"],
};

/** A box of one to three axes. Absent axes have origin 0 and are not periodic. */
export interface Box {
  readonly dimensions: number;
  readonly origin: Triple;
  /** An absent axis has size 1, except that the z size of a 2D slab is its thickness. */
  readonly size: Triple;
  readonly periodic: Triple<boolean>;
  /** Cartesian by default. */
  readonly geometry?: Geometry;
  /** The edges of the voxels along each axis that is graded. */
  readonly grading?: Triple<readonly number[] | null>;
}

/** The axis that is a radius, or -1. */
export function radialAxis({ geometry = "cartesian" }: Box): number {
  return SWEEPS[geometry].findIndex((sweep) => sweep !== "straight");
}

/** One axis of a box, cut into so many voxels. */
export function axisOfBox({ origin, size, periodic, grading }: Box, axis: number, count: number): Axis {
  const edges = grading?.[axis];
  if (edges) return new Axis(Float64Array.from(edges), periodic[axis]);
  return Axis.uniform(origin[axis], origin[axis] + size[axis], count, periodic[axis]);
}

/**
 * Voxels over a box, with values at their centres. The voxel index is ix + nx (iy + ny iz), and a side's number is
 * 2 axis, plus 1 at the upper end. All sizes follow from the edges of the three axes.
 */
export class Grid implements Box {
  readonly dimensions: number;
  readonly origin: Triple;
  readonly size: Triple;
  readonly periodic: Triple<boolean>;
  readonly geometry: Geometry;
  readonly grading: Box["grading"];
  readonly stride: Triple;
  readonly voxels: number;
  /** Edges, widths and the distances between centres. An absent axis is one cell. */
  readonly axes: Triple<Axis>;
  readonly metrics: Triple<Metric>;
  /** Coordinates of the voxel centres along each axis; [0] on an absent axis. */
  readonly centres: Triple<Float64Array>;
  /** Whether all voxels are equal boxes. Only then are there one `spacing` and one `voxelVolume`. */
  readonly isUniform: boolean;
  readonly meanVolume: number;

  private readonly meanWidths: Triple;
  private knownWeights?: Float64Array;

  /** `shape` is the number of voxels along each axis, 1 on an absent one. */
  constructor(
    box: Box,
    readonly shape: Triple,
  ) {
    const { dimensions, origin, size, periodic, geometry = "cartesian", grading } = box;
    this.dimensions = dimensions;
    this.origin = origin;
    this.size = size;
    this.periodic = periodic;
    this.geometry = geometry;
    this.grading = grading;
    this.stride = [1, shape[0], shape[0] * shape[1]];
    this.voxels = shape[0] * shape[1] * shape[2];

    this.axes = perAxis((axis) => axisOfBox(box, axis, shape[axis]));
    this.metrics = perAxis((axis) => new Metric(this.axes[axis], SWEEPS[geometry][axis]));
    this.isUniform = geometry === "cartesian" && !grading?.some(Boolean);

    this.meanWidths = perAxis((axis) => size[axis] / shape[axis]);
    this.centres = perAxis((axis) => {
      if (axis >= dimensions) return new Float64Array(1);
      const { centres } = this.axes[axis];
      return grading?.[axis]
        ? centres
        : centres.map((_, k) => origin[axis] + (k + 0.5) * this.meanWidths[axis]);
    });

    const extents = this.metrics.map(({ measures }) => measures.reduce((a, b) => a + b) / measures.length);
    this.meanVolume = (this.isUniform ? this.meanWidths : extents).reduce((a, b) => a * b);
  }

  /** Each voxel's volume over the mean, unless all are equal. An amount is meanVolume x the weighted sum of values. */
  get weights(): Float64Array | undefined {
    if (!this.isUniform) this.knownWeights ??= this.volumes.map((volume) => volume / this.meanVolume);
    return this.knownWeights;
  }

  get spacing(): Triple {
    if (!this.isUniform) throw new Error("the voxels of a graded or radial grid differ in size");
    return this.meanWidths;
  }

  get voxelVolume(): number {
    const { spacing } = this;
    return spacing[0] * spacing[1] * spacing[2];
  }

  /** The volume of every voxel: per length in a cylinder, and over the full circle about an axis. */
  get volumes(): Float64Array {
    return Float64Array.from({ length: this.voxels }, (_, voxel) => this.volumeOf(voxel));
  }

  volumeOf(voxel: number): number {
    if (this.isUniform) return this.meanVolume;
    return this.measureOf(0, voxel) * this.measureOf(1, voxel) * this.measureOf(2, voxel);
  }

  widthOf(axis: number, voxel: number): number {
    return this.axes[axis].widths[this.indexAlong(axis, voxel)];
  }

  /** The area of a voxel's face on one side. */
  areaOf(voxel: number, side: number): number {
    const axis = side >> 1;
    const section = this.metrics[axis].sections[this.indexAlong(axis, voxel) + (side & 1)];
    return section * this.measureOf((axis + 1) % 3, voxel) * this.measureOf((axis + 2) % 3, voxel);
  }

  /** From a voxel's centre to that of its neighbour on one side, or to the wall if the box ends there. */
  spanOf(voxel: number, side: number): number {
    const axis = side >> 1;
    return this.axes[axis].spanOf(this.indexAlong(axis, voxel) + (side & 1));
  }

  private measureOf(axis: number, voxel: number): number {
    return this.metrics[axis].measures[this.indexAlong(axis, voxel)];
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
    const { stride } = this;
    return this.indexAt(0, x) + this.indexAt(1, y) * stride[1] + this.indexAt(2, z) * stride[2];
  }

  /** The index along an axis of the voxels that hold a coordinate, or of the nearest ones. */
  indexAt(axis: number, at: number): number {
    if (this.grading?.[axis]) return this.axes[axis].cellAt(at);
    return this.fold(axis, Math.floor((at - this.origin[axis]) / this.meanWidths[axis]));
  }

  /** A coordinate as an index along its axis, which is whole at each voxel's centre and linear between them. */
  placeAlong(axis: number, at: number): number {
    if (!this.grading?.[axis]) return (at - this.origin[axis]) / this.meanWidths[axis] - 0.5;
    const [below, share] = this.axes[axis].straddle(at);
    return below + share;
  }

  /**
   * Multilinear interpolation between voxel centres; constant over the last half voxel of a closed axis.
   * `substitute` names, for each voxel, the one whose value stands for it (see `Mask.nearest`).
   */
  interpolate(values: Float64Array, x: number, y: number, z: number, substitute?: Int32Array): number {
    const { stride } = this;
    const u = this.placeAlong(0, x);
    const v = this.dimensions > 1 ? this.placeAlong(1, y) : 0;
    const w = this.dimensions > 2 ? this.placeAlong(2, z) : 0;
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
