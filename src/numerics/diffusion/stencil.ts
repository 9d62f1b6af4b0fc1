import type { Heap } from "../../core/heap.ts";
import { wasm } from "../compiled/diffusion-stencil.ts";
import { type Grid, perAxis, type Triple } from "../grid.ts";
import { defineTasks } from "../kernel.ts";
import type { Mask } from "../mask.ts";

const loadKernel = defineTasks<{ diffuse: number[] }>(wasm);
/** Of a voxel, in nanoseconds. */
const COST = 0.7;

/** How the diffusivities of two voxels give that of the face between them. */
export type FaceMean = "harmonic" | "arithmetic";

/**
 * div(D grad u) = W^-1 K u by finite volumes, with nothing crossing the ends of the box or the edge of the mask. K is
 * symmetric, and W holds the grid's weights. A face's conductance in K is D area / (span x mean volume), which on a
 * uniform grid is D / h^2.
 */
export class Stencil {
  /** The conductance on each axis, while one value serves the whole box. */
  uniform?: Triple = [0, 0, 0];
  /** No voxel's conductances, over its weight, add up to more, and no mode decays more than twice as fast. */
  largestSum = 0;

  private readonly kernel: ReturnType<typeof loadKernel>;
  private faces?: Float64Array[];
  private facesAreCurrent = false;
  private diffusivity?: number;
  /** On a grid that is not uniform, the conductances for a diffusivity of 1. */
  private readonly unitFaces?: Float64Array[];

  constructor(
    private readonly heap: Heap,
    readonly grid: Grid,
    readonly mask?: Mask,
  ) {
    this.kernel = loadKernel(heap);
    if (!grid.isUniform)
      this.unitFaces = Array.from({ length: grid.dimensions }, (_, axis) => unitFaces(grid, axis));
  }

  setUniform(diffusivity: number): void {
    if (diffusivity === this.diffusivity) return;
    this.diffusivity = diffusivity;
    if (!this.grid.isUniform) {
      this.uniform = undefined;
      this.largestSum = this.fillFaces(new Float64Array(this.grid.voxels).fill(diffusivity), "arithmetic");
      return;
    }

    const { shape, spacing } = this.grid;
    const conductance = perAxis((axis) =>
      shape[axis] > 1 ? diffusivity / (spacing[axis] * spacing[axis]) : 0,
    );
    this.uniform = this.mask ? undefined : conductance;
    this.largestSum = 2 * (conductance[0] + conductance[1] + conductance[2]);
    this.facesAreCurrent = false;
  }

  setVarying(diffusivity: Float64Array, mean: FaceMean): void {
    this.uniform = this.diffusivity = undefined;
    this.largestSum = this.fillFaces(diffusivity, mean);
  }

  /** For each axis of the grid, the conductance of every voxel's upper face; 0 where that is closed. */
  get conductances(): readonly Float64Array[] {
    if (!this.facesAreCurrent)
      this.fillFaces(new Float64Array(this.grid.voxels).fill(this.diffusivity ?? 0), "arithmetic");
    return this.faces as Float64Array[];
  }

  /** Both arrays lie in the heap. */
  apply(u: Float64Array, out: Float64Array): void {
    const { weights } = this.grid;
    this.applySymmetric(u, out);
    if (weights) for (let i = 0; i < weights.length; i++) out[i] /= weights[i];
  }

  /** out = K u. */
  applySymmetric(u: Float64Array, out: Float64Array): void {
    if (this.largestSum === 0) {
      out.fill(0);
      return;
    }
    const { shape, periodic } = this.grid;
    const wraps = Number(periodic[0]) + 2 * Number(periodic[1]) + 4 * Number(periodic[2]);
    const faces = this.uniform ? [] : this.conductances;
    // Along an absent axis all differences are zero, so any array will do.
    const addresses = perAxis((axis) => (faces[axis] ?? faces[0])?.byteOffset ?? 0);
    this.kernel.diffuse.run(
      shape[1] * shape[2],
      COST * shape[0],
      u.byteOffset,
      out.byteOffset,
      ...shape,
      wraps,
      ...(this.uniform ?? [0, 0, 0]),
      ...addresses,
    );
  }

  /** Returns a bound on the sum of a voxel's conductances. */
  private fillFaces(diffusivity: Float64Array, mean: FaceMean): number {
    const { voxels, dimensions, shape, stride, periodic, axes, weights } = this.grid;
    const inside = this.mask?.inside;
    const isHarmonic = mean === "harmonic";
    this.faces ??= Array.from({ length: dimensions }, () => this.heap.float64(voxels));
    this.facesAreCurrent = true;
    let bound = 0;
    for (const [axis, faces] of this.faces.entries()) {
      if (shape[axis] === 1) continue;
      const step = stride[axis];
      const inner = step * (shape[axis] - 1);
      const open = periodic[axis] ? inner + step : inner;
      const [width] = axes[axis].widths;
      const scale = 1 / (width * width);
      const scales = this.unitFaces?.[axis];
      let largest = 0;
      for (let block = 0; block < voxels; block += inner + step) {
        for (let k = 0; k < open; k++) {
          const i = block + k;
          const j = k < inner ? i + step : i - inner;
          if (inside && !(inside[i] && inside[j])) continue;
          const a = diffusivity[i];
          const b = diffusivity[j];
          faces[i] =
            (scales ? scales[i] : scale) * (isHarmonic && a !== b ? 2 * a * (b / (a + b)) : (a + b) / 2);
          const drain = weights ? faces[i] / Math.min(weights[i], weights[j]) : faces[i];
          if (drain > largest) largest = drain;
        }
      }
      bound += 2 * largest;
    }
    return bound;
  }
}

function unitFaces(grid: Grid, axis: number): Float64Array {
  const side = 2 * axis + 1;
  return Float64Array.from(
    { length: grid.voxels },
    (_, voxel) => grid.areaOf(voxel, side) / (grid.spanOf(voxel, side) * grid.meanVolume),
  );
}
