import { clear, copy } from "../vectors.ts";
import type { Workspace } from "./workspace.ts";

/** Writes the image of `x` over `out`. */
export type LinearMap = (x: Float64Array, out: Float64Array) => void;

export interface GmresResult {
  readonly converged: boolean;
  readonly iterations: number;
  /** The Euclidean norm of b - A x. */
  readonly residual: number;
}

/**
 * Flexible GMRES (Saad 1993), restarted. The preconditioner acts on the right and may change from call to call.
 * Vectors lie in the workspace's heap; the basis grows only as far as a solve needs it.
 */
export class Gmres {
  private readonly basis: Float64Array[] = [];
  private readonly directions: Float64Array[] = [];

  constructor(
    private readonly space: Workspace,
    private readonly size: number,
    private readonly restart: number = 30,
  ) {}

  /** Solves A x = b from x = 0, until the residual's norm is at most `tolerance`. */
  solve(
    operator: LinearMap,
    precondition: LinearMap,
    b: Float64Array,
    x: Float64Array,
    tolerance: number,
    maxIterations: number,
  ): GmresResult {
    const first = this.vector(this.basis, 0);
    copy(first, b);
    clear(x);
    let residual = this.space.norm(first);
    let iterations = 0;
    while (residual > tolerance && iterations < maxIterations) {
      if (iterations > 0) {
        operator(x, first);
        this.space.combine(1, b, -1, first, first);
      }
      const limit = Math.min(this.restart, maxIterations - iterations);
      const cycle = this.cycle(operator, precondition, x, tolerance, limit);
      iterations += cycle.iterations;
      residual = cycle.residual;
    }
    return { converged: residual <= tolerance, iterations, residual };
  }

  /** Arnoldi's process from the residual in the first basis vector, with Givens rotations. */
  private cycle(
    operator: LinearMap,
    precondition: LinearMap,
    x: Float64Array,
    tolerance: number,
    limit: number,
  ): Omit<GmresResult, "converged"> {
    const { space, basis, directions } = this;
    const triangle: number[][] = [];
    const rotations: [cosine: number, sine: number][] = [];
    let length = space.norm(basis[0]);
    const target = [length];
    let count = 0;
    for (; count < limit && Math.abs(target[count]) > tolerance; count++) {
      space.combine(1 / length, basis[count], 0, basis[count], basis[count]);
      const next = this.vector(basis, count + 1);
      precondition(basis[count], this.vector(directions, count));
      operator(directions[count], next);
      const column: number[] = [];
      for (let i = 0; i <= count; i++) {
        column.push(space.dot(next, basis[i]));
        space.combine(1, next, -column[i], basis[i], next);
      }
      length = space.norm(next);
      rotations.forEach(([c, s], i) => {
        [column[i], column[i + 1]] = [c * column[i] + s * column[i + 1], c * column[i + 1] - s * column[i]];
      });
      const pivot = Math.sqrt(column[count] * column[count] + length * length);
      const [c, s] = [column[count] / pivot, length / pivot];
      rotations.push([c, s]);
      column[count] = pivot;
      triangle.push(column);
      target.push(-s * target[count]);
      target[count] *= c;
    }
    for (let j = count - 1; j >= 0; j--) {
      const weight = target[j] / triangle[j][j];
      for (let i = 0; i < j; i++) target[i] -= weight * triangle[j][i];
      space.combine(1, x, weight, directions[j], x);
    }
    return { iterations: count, residual: Math.abs(target[count]) };
  }

  private vector(store: Float64Array[], index: number): Float64Array {
    store[index] ??= this.space.float64(this.size);
    return store[index];
  }
}
