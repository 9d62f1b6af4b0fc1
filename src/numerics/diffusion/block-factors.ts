import { DenseLu } from "../ode/lu.ts";
import { RELAXATION } from "./backward-euler.ts";
import type { Stencil } from "./stencil.ts";

/**
 * Incomplete LU factors of I - dt J, for species that diffuse and react with each other in each voxel. On a line with
 * two ends, or without diffusion, they are exact. A vector holds one species after another.
 */
export class BlockFactors {
  /** For each voxel in turn, the local part of J row by row. Fill it, then call `factorise`, which overwrites it. */
  readonly blocks: Float64Array;
  private readonly lu: DenseLu;
  private readonly work: Float64Array;
  /** For each voxel, axis and species, dt x the conductance of the upper face; 0 if that wraps round. */
  private readonly couplings: Float64Array;

  constructor(private readonly stencils: readonly Stencil[]) {
    const species = stencils.length;
    const { voxels, dimensions } = stencils[0].grid;
    this.blocks = new Float64Array(voxels * species * species);
    this.couplings = new Float64Array(voxels * dimensions * species);
    this.lu = new DenseLu(species);
    this.work = new Float64Array(species);
  }

  /** Leaves the inverse of each voxel's pivot in `blocks`. */
  factorise(dt: number): void {
    const { blocks, couplings, work } = this;
    const n = work.length;
    const { voxels, dimensions, stride } = this.stencils[0].grid;
    this.assemble(dt);
    for (let i = 0; i < voxels; i++) {
      this.invert(i * n * n);
      work.fill(0);
      for (let k = 0; k < dimensions * n; k++) work[k % n] += couplings[i * dimensions * n + k];
      for (let axis = 0; axis < dimensions && i + stride[axis] < voxels; axis++) {
        const face = (i * dimensions + axis) * n;
        for (let column = 0; column < n; column++) {
          const onward = couplings[face + column] + RELAXATION * (work[column] - couplings[face + column]);
          for (let row = 0, k = column; row < n; row++, k += n)
            blocks[(i + stride[axis]) * n * n + k] -= couplings[face + row] * blocks[i * n * n + k] * onward;
        }
      }
    }
  }

  solve(r: Float64Array, z: Float64Array): void {
    const { couplings, work } = this;
    const n = work.length;
    const { voxels, dimensions, stride, weights } = this.stencils[0].grid;
    for (let i = 0; i < voxels; i++) {
      for (let s = 0, at = i; s < n; s++, at += voxels) {
        let sum = weights ? weights[i] * r[at] : r[at];
        for (let axis = 0; axis < dimensions && i >= stride[axis]; axis++)
          sum += couplings[((i - stride[axis]) * dimensions + axis) * n + s] * z[at - stride[axis]];
        work[s] = sum;
        z[at] = 0;
      }
      this.addInverseTimesWork(i, voxels, z);
    }
    for (let i = voxels - 1; i >= 0; i--) {
      for (let s = 0, at = i; s < n; s++, at += voxels) {
        let sum = 0;
        for (let axis = 0; axis < dimensions && i + stride[axis] < voxels; axis++)
          sum += couplings[(i * dimensions + axis) * n + s] * z[at + stride[axis]];
        work[s] = sum;
      }
      this.addInverseTimesWork(i, voxels, z);
    }
  }

  private addInverseTimesWork(voxel: number, voxels: number, z: Float64Array): void {
    const { blocks, work } = this;
    const n = work.length;
    for (let row = 0, k = voxel * n * n; row < n; row++) {
      let sum = 0;
      for (let column = 0; column < n; column++) sum += blocks[k++] * work[column];
      z[row * voxels + voxel] += sum;
    }
  }

  private assemble(dt: number): void {
    const { blocks, couplings } = this;
    const n = this.stencils.length;
    // Each voxel's rows are multiplied by its weight, as the conductances are.
    const { weights } = this.stencils[0].grid;
    for (let k = 0; k < blocks.length; k++) blocks[k] *= -dt * (weights?.[Math.floor(k / (n * n))] ?? 1);
    for (const [s, { grid, conductances }] of this.stencils.entries()) {
      const diagonal = s * (n + 1);
      for (let i = 0; i < grid.voxels; i++) blocks[i * n * n + diagonal] += weights?.[i] ?? 1;
      for (const [axis, faces] of conductances.entries()) {
        const step = grid.stride[axis];
        const inner = step * (grid.shape[axis] - 1);
        for (let i = 0; i < grid.voxels; i++) {
          const wraps = i % (inner + step) >= inner;
          blocks[i * n * n + diagonal] += dt * faces[i];
          blocks[(wraps ? i - inner : i + step) * n * n + diagonal] += dt * faces[i];
          couplings[(i * grid.dimensions + axis) * n + s] = wraps ? 0 : dt * faces[i];
        }
      }
    }
  }

  private invert(start: number): void {
    const { blocks, lu, work } = this;
    const n = work.length;
    for (let k = 0; k < n * n; k++) lu.matrix[k] = blocks[start + k];
    lu.factorise();
    for (let column = 0; column < n; column++) {
      for (let row = 0; row < n; row++) work[row] = row === column ? 1 : 0;
      lu.solve(work);
      for (let row = 0; row < n; row++) blocks[start + row * n + column] = work[row];
    }
  }
}
