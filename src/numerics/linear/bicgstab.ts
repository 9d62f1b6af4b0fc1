import type { Heap } from "../../core/heap.ts";
import type { LinearOperator } from "./conjugate-gradient.ts";

/** Van der Vorst's stabilised biconjugate gradients, preconditioned on the right, for a general matrix. */
export class BiCgStab {
  private readonly vectors: Float64Array[];

  constructor(
    heap: Heap,
    size: number,
    private readonly operator: LinearOperator,
  ) {
    this.vectors = Array.from({ length: 6 }, () => heap.float64(size));
  }

  /**
   * Solves A x = b from x = 0, until no entry of the residual times its weight exceeds `tolerance`. The weights also
   * put unknowns of different units on one footing. Returns whether it converged within `limit` iterations.
   */
  solve(b: Float64Array, x: Float64Array, weights: Float64Array, tolerance: number, limit: number): boolean {
    const [residual, shadow, direction, image, trial, trialImage] = this.vectors;
    const { operator } = this;
    const size = x.length;
    const dot = (p: Float64Array, q: Float64Array): number => {
      let sum = 0;
      for (let i = 0; i < size; i++) sum += p[i] * weights[i] * (q[i] * weights[i]);
      return sum;
    };
    /** Moves x along `trial`, and returns the largest weighted residual. */
    const move = (length: number, change: Float64Array): number => {
      let largest = 0;
      for (let i = 0; i < size; i++) {
        x[i] += length * trial[i];
        residual[i] -= length * change[i];
        largest = Math.max(largest, Math.abs(residual[i] * weights[i]));
      }
      return largest;
    };

    x.fill(0);
    residual.set(b);
    shadow.set(b);
    direction.set(b);
    let overlap = dot(b, b);
    if (overlap < 1e-200) return true;
    for (let iteration = 0; iteration < limit; iteration++) {
      operator.precondition(direction, trial);
      operator.multiply(trial, image);
      const alpha = overlap / dot(shadow, image);
      if (move(alpha, image) <= tolerance) return true;

      operator.precondition(residual, trial);
      operator.multiply(trial, trialImage);
      const omega = dot(trialImage, residual) / dot(trialImage, trialImage);
      const remaining = move(omega, trialImage);
      if (!(remaining > tolerance)) return remaining <= tolerance;

      const next = dot(shadow, residual);
      if (next * next > 1e-20 * dot(shadow, shadow) * dot(residual, residual)) {
        const beta = (next / overlap) * (alpha / omega);
        for (let i = 0; i < size; i++) direction[i] = residual[i] + beta * (direction[i] - omega * image[i]);
        overlap = next;
      } else {
        // The shadow has lost sight of the residual, so start afresh from here.
        shadow.set(residual);
        direction.set(residual);
        overlap = dot(residual, residual);
      }
    }
    return false;
  }
}
