import type { Heap } from "../core/heap.ts";
import { wasm } from "./compiled/advection.ts";
import { outwardSign, sideFaces } from "./diffusion/faces.ts";
import type { Grid } from "./grid.ts";
import { defineKernel } from "./kernel.ts";
import type { Mask } from "./mask.ts";

const loadKernel = defineKernel<{ cross(...args: number[]): void }>(wasm);

/** A face's value is at most twice its upwind voxel's, so a stage may carry off this share of a voxel's volume. */
export const COURANT = 0.5;

/** The faces of a grid that lie across one axis, each listed under the voxel below it. */
export interface Crossing {
  /** The neighbours along the axis. Beyond a closed face, a voxel is its own. */
  readonly above: Int32Array;
  readonly below: Int32Array;
  /** The volume that crosses in unit time, over the mean volume of a voxel. It must be 0 where the face is closed. */
  readonly rate: Float64Array;
}

/** The faces on one side of the box. */
export interface Port {
  readonly side: number;
  readonly voxels: Int32Array;
  /** As in a `Crossing`, along the axis; and what fluid brings with it if it enters. */
  readonly rate: Float64Array;
  readonly inflow: Float64Array;
  /** Over the last `advance`, as weighted sums of voxel values. */
  entered: number;
  left: number;
}

/**
 * du/dt + div(v u) = 0 by finite volumes, with Koren's (1993) limited upwind flux and Heun's method. It is
 * conservative, of second order and positive; if div v = 0 it makes no new extremes.
 */
export class Advection {
  readonly crossings: readonly Crossing[];
  readonly ports: readonly Port[];
  /** The greatest share of its volume that a voxel gives off in unit time, and that voxel. */
  fastest = 0;
  fastestVoxel = 0;

  private readonly kernel: ReturnType<typeof loadKernel>;
  private readonly weights?: Float64Array;
  private readonly first: Float64Array;
  private readonly second: Float64Array;

  constructor(heap: Heap, grid: Grid, mask?: Mask) {
    this.kernel = loadKernel(heap);
    this.weights = grid.weights;
    const axes = Array.from({ length: grid.dimensions }, (_, axis) => axis);
    this.crossings = axes.map((axis) => ({
      above: neighbours(heap, grid, axis, 1, mask),
      below: neighbours(heap, grid, axis, -1, mask),
      rate: heap.float64(grid.voxels + 1).subarray(0, grid.voxels),
    }));
    const sides = axes.flatMap((axis) => (grid.periodic[axis] ? [] : [2 * axis, 2 * axis + 1]));
    this.ports = sides.map((side) => {
      const voxels = Int32Array.from(
        sideFaces(grid, side, mask).filter(({ area }) => area > 0),
        (face) => face.voxel,
      );
      const [rate, inflow] = [new Float64Array(voxels.length), new Float64Array(voxels.length)];
      return { side, voxels, rate, inflow, entered: 0, left: 0 };
    });
    this.first = heap.float64(grid.voxels);
    this.second = heap.float64(grid.voxels);
  }

  /** Call after writing the rates. If one is not a finite number, nor is `fastest`. */
  findFastest(): void {
    const drain = this.first.fill(0);
    for (const { above, rate } of this.crossings)
      for (let i = 0; i < rate.length; i++) drain[rate[i] < 0 ? above[i] : i] += Math.abs(rate[i]);
    for (const { side, voxels, rate } of this.ports)
      for (let k = 0; k < rate.length; k++) drain[voxels[k]] += Math.max(0, outwardSign(side) * rate[k]);
    if (this.weights) for (let i = 0; i < drain.length; i++) drain[i] /= this.weights[i];
    let voxel = 0;
    for (let i = 1; i < drain.length; i++) if (drain[i] > drain[voxel] || Number.isNaN(drain[i])) voxel = i;
    [this.fastest, this.fastestVoxel] = [drain[voxel], voxel];
  }

  /** Carries u, which lies in the heap, on by `span`, in as many steps as stability needs. `onStage` sees where each stage starts. */
  advance(u: Float64Array, span: number, onStage?: (values: Float64Array, dt: number) => void): void {
    const { first, second } = this;
    for (const port of this.ports) port.entered = port.left = 0;
    const steps = Math.floor(((span * this.fastest) / COURANT) * (1 + 1e-9)) + 1;
    for (let step = 0; step < steps; step++) {
      this.stage(u, first, span / steps);
      onStage?.(u, span / steps);
      onStage?.(first, span / steps);
      this.stage(first, second, span / steps);
      for (let i = 0; i < u.length; i++) u[i] = (u[i] + second[i]) / 2;
    }
  }

  /** A forward Euler step from u to `out`. It counts for half of Heun's. */
  private stage(u: Float64Array, out: Float64Array, dt: number): void {
    const { weights } = this;
    // Unequal voxels first gather the amounts that they gain.
    if (weights) out.fill(0);
    else out.set(u);
    for (const { above, below, rate } of this.crossings)
      this.kernel.cross(
        u.length,
        above.byteOffset,
        below.byteOffset,
        rate.byteOffset,
        u.byteOffset,
        out.byteOffset,
        dt,
      );
    for (const port of this.ports) {
      const { voxels, rate, inflow } = port;
      const outwards = dt * outwardSign(port.side);
      for (let k = 0; k < voxels.length; k++) {
        const courant = outwards * rate[k];
        if (courant === 0) continue;
        const moved = courant * (courant > 0 ? u[voxels[k]] : inflow[k]);
        out[voxels[k]] -= moved;
        if (courant > 0) port.left += moved / 2;
        else port.entered -= moved / 2;
      }
    }
    if (weights) for (let i = 0; i < u.length; i++) out[i] = u[i] + out[i] / weights[i];
  }
}

function neighbours(heap: Heap, grid: Grid, axis: number, way: number, mask?: Mask): Int32Array {
  const others = heap.int32(grid.voxels);
  for (let voxel = 0; voxel < grid.voxels; voxel++) {
    const index = grid.indexAlong(axis, voxel);
    const other = voxel + (grid.fold(axis, index + way) - index) * grid.stride[axis];
    others[voxel] = mask && !(mask.inside[voxel] && mask.inside[other]) ? voxel : other;
  }
  return others;
}
