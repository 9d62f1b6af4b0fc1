import type { Heap } from "../../core/heap.ts";
import { wasm } from "../compiled/diffusion-sweeps.ts";
import type { Grid } from "../grid.ts";
import { defineKernel } from "../kernel.ts";

const loadKernel = defineKernel<{
  sweepAlong(u: number, length: number, lines: number, factors: number, scratch: number): number;
  sweepAcross(u: number, width: number, length: number, blocks: number, factors: number): void;
  relax(
    u: number,
    source: number,
    sink: number,
    exposure: number,
    count: number,
    dt: number,
    totals: number,
  ): void;
}>(wasm);

/** The parts of a split backward Euler step that run as SIMD kernels. All arrays lie in the heap. */
export class Sweeps {
  private readonly kernel: ReturnType<typeof loadKernel>;
  private readonly factors: Float64Array[];
  private readonly scratch: Float64Array;

  constructor(
    heap: Heap,
    private readonly grid: Grid,
  ) {
    this.kernel = loadKernel(heap);
    this.factors = grid.shape.map((length) => heap.float64(2 * length));
    this.scratch = heap.float64(grid.dimensions > 1 ? 8 * grid.shape[0] : 2);
  }

  /**
   * Sets the system of every line along an axis: own u[i] + coupling (2 u[i] - u[i - 1] - u[i + 1]) = b[i], with closed
   * ends that have `low` and `high` added to `own`.
   */
  factorise(axis: number, own: number, coupling: number, low: number, high: number): void {
    const factors = this.factors[axis];
    const last = this.grid.shape[axis] - 1;
    // What a pivot holds beyond its coupling to the next place is built from sums alone, so no digits cancel.
    let inherited = low;
    for (let i = 0; i <= last; i++) {
      const excess = own + inherited;
      const pivot = excess + (i < last ? coupling : high);
      factors[2 * i] = 1 / pivot;
      factors[2 * i + 1] = coupling / pivot;
      inherited = excess * factors[2 * i + 1];
    }
  }

  /** Solves along x in place, and returns the sum of the result. */
  solveAlongX(u: Float64Array): number {
    const { shape, voxels } = this.grid;
    const [factors, scratch] = [this.factors[0].byteOffset, this.scratch.byteOffset];
    return this.kernel.sweepAlong(u.byteOffset, shape[0], voxels / shape[0], factors, scratch);
  }

  /** Solves along y or z in place. */
  solveAcross(axis: number, u: Float64Array): void {
    const { shape, stride, voxels } = this.grid;
    const blocks = voxels / (stride[axis] * shape[axis]);
    this.kernel.sweepAcross(u.byteOffset, stride[axis], shape[axis], blocks, this.factors[axis].byteOffset);
  }

  /** u = (u + dt source) / (1 + dt sink), and exposure += dt u. Returns the weighted sums of the source and of sink u. */
  relax(
    u: Float64Array,
    source: Float64Array,
    sink: Float64Array,
    dt: number,
    exposure?: Float64Array,
  ): [gained: number, lost: number] {
    const { scratch } = this;
    const arrays = [u.byteOffset, source.byteOffset, sink.byteOffset, exposure?.byteOffset ?? 0] as const;
    this.kernel.relax(...arrays, u.length, dt, scratch.byteOffset);
    const { weights } = this.grid;
    if (!weights) return [scratch[0], scratch[1]];

    let [gained, lost] = [0, 0];
    for (let i = 0; i < u.length; i++) {
      gained += weights[i] * source[i];
      lost += weights[i] * sink[i] * u[i];
    }
    return [gained, lost];
  }
}
