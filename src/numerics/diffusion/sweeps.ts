import type { Heap } from "../../core/heap.ts";
import { MAX_PARTS } from "../../core/threads/task.ts";
import { wasm } from "../compiled/diffusion-sweeps.ts";
import type { Grid } from "../grid.ts";
import { type Address, defineTasks } from "../kernel.ts";

const loadKernel = defineTasks<{
  sweepAlong: [u: Address, length: number, lines: number, factors: Address, scratch: Address];
  sweepAcross: [u: Address, width: number, length: number, factors: Address];
  relax: [u: Address, source: Address, sink: Address, exposure: Address, dt: number, gains: Address];
}>(wasm);

/** The nanoseconds that a voxel takes in any of them, and the lines in an item of a sweep. */
const [COST, ABREAST] = [0.5, 8];

/** The parts of a split backward Euler step that run as SIMD kernels. All arrays lie in the heap. */
export class Sweeps {
  private readonly kernel: ReturnType<typeof loadKernel>;
  private readonly factors: Float64Array[];
  private readonly scratch: Float64Array;
  /** By part. */
  private readonly gains: Float64Array;

  constructor(
    heap: Heap,
    private readonly grid: Grid,
  ) {
    this.kernel = loadKernel(heap);
    this.factors = grid.shape.map((length) => heap.float64(2 * length));
    const groups = Math.min(MAX_PARTS, Math.floor(grid.voxels / grid.shape[0] / ABREAST));
    this.scratch = heap.float64(groups * ABREAST * grid.shape[0]);
    this.gains = heap.float64(MAX_PARTS);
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
    const [length, lines] = [shape[0], voxels / shape[0]];
    return this.kernel.sweepAlong.run(
      Math.ceil(lines / ABREAST),
      COST * ABREAST * length,
      u.byteOffset,
      length,
      lines,
      this.factors[0].byteOffset,
      this.scratch.byteOffset,
    );
  }

  /** Solves along y or z in place. */
  solveAcross(axis: number, u: Float64Array): void {
    const { shape, stride, voxels } = this.grid;
    const [width, length] = [stride[axis], shape[axis]];
    const items = (voxels / (width * length)) * Math.ceil(width / ABREAST);
    this.kernel.sweepAcross.run(
      items,
      COST * ABREAST * length,
      u.byteOffset,
      width,
      length,
      this.factors[axis].byteOffset,
    );
  }

  /** u = (u + dt source) / (1 + dt sink), and exposure += dt u. Returns the weighted sums of the source and of sink u. */
  relax(
    u: Float64Array,
    source: Float64Array,
    sink: Float64Array,
    dt: number,
    exposure?: Float64Array,
  ): [gained: number, lost: number] {
    const { gains } = this;
    const { relax } = this.kernel;
    const { weights } = this.grid;
    let gained = 0;
    let lost = relax.run(
      u.length,
      COST,
      u.byteOffset,
      source.byteOffset,
      sink.byteOffset,
      exposure?.byteOffset ?? 0,
      dt,
      gains.byteOffset,
    );
    if (!weights) {
      for (let part = 0; part < relax.parts; part++) gained += gains[part];
      return [gained, lost];
    }

    lost = 0;
    for (let i = 0; i < u.length; i++) {
      gained += weights[i] * source[i];
      lost += weights[i] * sink[i] * u[i];
    }
    return [gained, lost];
  }
}
