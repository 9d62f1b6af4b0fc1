import type { Heap } from "../../core/heap.ts";
import { ConjugateGradient } from "../linear/conjugate-gradient.ts";
import type { Stencil } from "./stencil.ts";
import { weigh } from "./weights.ts";

/** The share of the dropped fill-in that is moved to the diagonal. Near 1, smooth errors converge far faster. */
export const RELAXATION = 0.97;
const TOLERANCE = 1e-11;

/** Solves (own - dt L) u = b, by conjugate gradients with a modified incomplete Cholesky preconditioner. */
export class BackwardEuler {
  /** 1 + dt x each voxel's rate of loss. Fill it, then call `factorise`, which weighs it. */
  readonly own: Float64Array;
  private readonly inversePivots: Float64Array;
  private readonly inherited: Float64Array;
  private readonly solver: ConjugateGradient;
  /** The conductances, without the faces that wrap round. */
  private banded: Float64Array[] = [];
  private dt = 0;

  constructor(
    heap: Heap,
    private readonly stencil: Stencil,
  ) {
    const { voxels } = stencil.grid;
    this.own = heap.float64(voxels);
    this.inversePivots = new Float64Array(voxels);
    this.inherited = new Float64Array(voxels);
    this.solver = new ConjugateGradient(heap, voxels, {
      multiply: (x, out) => this.multiply(x, out),
      precondition: (r, out) => this.precondition(r, out),
    });
  }

  /** What a pivot holds beyond its couplings to later voxels is built from sums, so no digits cancel in a long step. */
  factorise(dt: number): void {
    const { own, inversePivots, inherited } = this;
    const { dimensions, stride, voxels } = this.stencil.grid;
    this.dt = dt;
    weigh(this.stencil.grid, own);
    inherited.set(own);
    this.banded = this.stencil.conductances.map((faces, axis) => this.cutRings(faces, axis));
    const conductances = this.banded;
    for (let i = 0; i < voxels; i++) {
      let upper = 0;
      for (let axis = 0; axis < dimensions; axis++) upper += dt * conductances[axis][i];
      inversePivots[i] = 1 / (inherited[i] + upper);
      for (let axis = 0; axis < dimensions; axis++) {
        const coupling = dt * conductances[axis][i];
        if (coupling === 0) continue;
        const passedOn = inherited[i] + (1 - RELAXATION) * (upper - coupling);
        inherited[i + stride[axis]] += coupling * inversePivots[i] * passedOn;
      }
    }
  }

  /**
   * `u` lies in the heap and holds a first guess. What the exact solution has, the result has too: the amount of own u is
   * that of b, and it is not negative unless b is. It weighs b, and returns whether the iteration converged.
   */
  solve(b: Float64Array, u: Float64Array): boolean {
    weigh(this.stencil.grid, b);
    if (!this.solver.solve(b, u, TOLERANCE)) return false;
    const { own } = this;
    let floor = 0;
    for (let i = 0; i < b.length; i++) if (b[i] < 0) floor = -Infinity;
    let missing = 0;
    let held = 0;
    for (let i = 0; i < u.length; i++) {
      if (u[i] < floor) u[i] = floor;
      missing += b[i] - own[i] * u[i];
      held += own[i] * Math.abs(u[i]);
    }
    const share = held > 0 ? missing / held : 0;
    for (let i = 0; i < u.length; i++) u[i] += share * Math.abs(u[i]);
    return true;
  }

  /** Faces that wrap round would spoil the band of the factors, so they count on the diagonal alone. */
  private cutRings(faces: Float64Array, axis: number): Float64Array {
    const { periodic, shape, stride, voxels } = this.stencil.grid;
    if (!periodic[axis]) return faces;
    const cut = faces.slice();
    const inner = stride[axis] * (shape[axis] - 1);
    for (let block = 0; block < voxels; block += inner + stride[axis]) {
      for (let first = block; first < block + stride[axis]; first++) {
        this.inherited[first] += this.dt * cut[first + inner];
        this.inherited[first + inner] += this.dt * cut[first + inner];
        cut[first + inner] = 0;
      }
    }
    return cut;
  }

  private multiply(x: Float64Array, out: Float64Array): void {
    const { own, dt } = this;
    this.stencil.applySymmetric(x, out);
    for (let i = 0; i < x.length; i++) out[i] = own[i] * x[i] - dt * out[i];
  }

  private precondition(r: Float64Array, z: Float64Array): void {
    const { inversePivots, dt } = this;
    const { grid } = this.stencil;
    const { voxels } = grid;
    // An absent axis has a stride of the whole grid, so its array is never read.
    const [alongX, alongY = alongX, alongZ = alongX] = this.banded;
    const [, row, plane] = grid.stride;
    for (let i = 0; i < voxels; i++) {
      let sum = i >= plane ? alongZ[i - plane] * z[i - plane] : 0;
      if (i >= row) sum += alongY[i - row] * z[i - row];
      if (i >= 1) sum += alongX[i - 1] * z[i - 1];
      z[i] = (r[i] + dt * sum) * inversePivots[i];
    }
    for (let i = voxels - 2; i >= 0; i--) {
      let sum = i + plane < voxels ? alongZ[i] * z[i + plane] : 0;
      if (i + row < voxels) sum += alongY[i] * z[i + row];
      z[i] += dt * inversePivots[i] * (sum + alongX[i] * z[i + 1]);
    }
  }
}
