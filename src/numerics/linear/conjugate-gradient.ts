import type { Heap } from "../../core/heap.ts";

/** A matrix that is known by what it does. Both functions write every entry of `out`. */
export interface LinearOperator {
  multiply(x: Float64Array, out: Float64Array): void;
  /** A rough solution of A out = r. */
  precondition(r: Float64Array, out: Float64Array): void;
}

/** Preconditioned conjugate gradients, for a symmetric positive definite matrix. */
export class ConjugateGradient {
  private readonly residual: Float64Array;
  private readonly direction: Float64Array;
  private readonly work: Float64Array;

  constructor(
    heap: Heap,
    size: number,
    private readonly operator: LinearOperator,
  ) {
    this.residual = heap.float64(size);
    this.direction = heap.float64(size);
    this.work = heap.float64(size);
  }

  /** Improves x until the residual is within `tolerance` of b in length, and returns whether it got there. */
  solve(b: Float64Array, x: Float64Array, tolerance: number): boolean {
    const { residual, direction, work, operator } = this;
    const size = x.length;
    // The residual is kept in units of b, so that its square neither overflows nor vanishes.
    let unit = 0;
    for (let i = 0; i < size; i++) unit = Math.max(unit, Math.abs(b[i]));
    if (unit < 1e-300) {
      x.fill(0);
      return true;
    }
    operator.multiply(x, work);
    let goal = 0;
    for (let i = 0; i < size; i++) {
      residual[i] = (b[i] - work[i]) / unit;
      goal += (b[i] / unit) * (b[i] / unit);
    }
    goal *= tolerance * tolerance;

    let previous = Infinity;
    direction.fill(0);
    for (let iteration = 0; iteration < 1000 + 2 * size; iteration++) {
      operator.precondition(residual, work);
      const energy = dot(residual, work);
      if (energy === 0) return true;
      const carried = energy / previous;
      for (let i = 0; i < size; i++) direction[i] = work[i] + carried * direction[i];
      operator.multiply(direction, work);
      const length = energy / dot(direction, work);
      let remaining = 0;
      for (let i = 0; i < size; i++) {
        x[i] += length * unit * direction[i];
        residual[i] -= length * work[i];
        remaining += residual[i] * residual[i];
      }
      if (!(remaining > goal)) return remaining <= goal;
      previous = energy;
    }
    return false;
  }
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
