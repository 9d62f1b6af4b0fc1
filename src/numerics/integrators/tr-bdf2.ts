import type { Heap } from "../../core/heap.ts";
import { BiCgStab } from "../linear/bicgstab.ts";
import { differenceProduct } from "./differences.ts";
import type { ErrorScale } from "./error-scale.ts";
import type { LargeSystem, Step } from "./system.ts";

/** The diagonal and the outer weights of the method's tableau. */
const D = 1 - Math.SQRT1_2;
const W = Math.SQRT1_2 / 2;

/** As shares of the error that a step may make. */
const NEWTON_TOLERANCE = 0.03;
const LINEAR_TOLERANCE = 0.01;
const MAX_NEWTON_STEPS = 8;
const MAX_LINEAR_STEPS = 500;

/**
 * A trapezoidal stage and a BDF2 stage: second order and L-stable, with the error estimate of Hosea and Shampine
 * (Appl Numer Math 20:21, 1996). The stages are solved by Newton's method, so J need only be roughly right.
 */
export class TrBdf2 {
  private readonly solver: BiCgStab;
  private readonly change: Float64Array;
  private readonly product: Float64Array;
  private nudged?: Float64Array;
  private precondition?: (r: Float64Array, out: Float64Array) => void;

  constructor(
    private readonly heap: Heap,
    private readonly system: LargeSystem,
    private readonly step: Step,
    private readonly scale: ErrorScale,
  ) {
    const unknowns = scale.weights.length;
    this.change = heap.float64(unknowns);
    this.product = heap.float64(system.size);
    this.solver = new BiCgStab(heap, unknowns, {
      multiply: (x, out) => {
        const product = this.jacobianTimes(x);
        const dt = D * step.h;
        for (let i = 0; i < unknowns; i++) out[i] = x[i] - dt * product[i];
      },
      precondition: (r, out) => this.precondition?.(r, out),
    });
  }

  /** Returns whether the stages could be solved. */
  attempt(): boolean {
    const { t, h, y, slope, next, error } = this.step;
    const [known, middle] = this.step.work;
    const { size } = this.system;
    this.precondition = this.system.preconditioner(D * h);

    for (let i = 0; i < size; i++) known[i] = y[i] + D * h * slope[i];
    middle.set(y);
    if (!this.solveStage(t + 2 * D * h, known, middle)) return false;

    for (let i = 0; i < size; i++) known[i] = y[i] + (W / D) * (middle[i] - y[i]);
    next.set(middle);
    if (!this.solveStage(t + h, known, next)) return false;

    for (let i = 0; i < size; i++)
      error[i] = ((middle[i] - y[i]) / D - 4 * W * h * slope[i] - 2 * (next[i] - known[i])) / 3;
    // Unfiltered, the estimate would grow with the stiffness.
    if (!this.solveLinear(error, 10 * LINEAR_TOLERANCE)) return false;
    error.set(this.change);
    this.closeBudgets();
    return true;
  }

  /** Solves stage = known + D h rates(t, stage), from the guess that `stage` holds. */
  private solveStage(t: number, known: Float64Array, stage: Float64Array): boolean {
    const { system, scale, change, step } = this;
    const residual = step.work[2];
    const dt = D * step.h;
    let previous = 0;
    scale.weigh(step.y, stage);
    for (let iteration = 0; iteration < MAX_NEWTON_STEPS; iteration++) {
      system.rates(t, stage, residual);
      for (let i = 0; i < system.size; i++) residual[i] = known[i] - stage[i] + dt * residual[i];
      if (!this.solveLinear(residual, LINEAR_TOLERANCE)) return false;
      const product = this.jacobianTimes(change);
      for (let i = 0; i < change.length; i++) stage[i] += change[i];
      for (let i = change.length; i < system.size; i++) stage[i] += residual[i] + dt * product[i];

      scale.weigh(step.y, stage);
      const distance = scale.measure(change);
      const contraction = distance / previous;
      if (distance < NEWTON_TOLERANCE / 100) return true;
      if (contraction < 0.9 && distance < NEWTON_TOLERANCE * Math.min(10, 1 / contraction - 1)) return true;
      if (iteration > 1 && !(contraction < 0.9)) return distance < LINEAR_TOLERANCE;
      previous = distance;
    }
    return false;
  }

  /** Solves (I - D h J) change = b. */
  private solveLinear(b: Float64Array, tolerance: number): boolean {
    const { change, scale } = this;
    return this.solver.solve(
      b.subarray(0, change.length),
      change,
      scale.weights,
      tolerance,
      MAX_LINEAR_STEPS,
    );
  }

  private jacobianTimes(v: Float64Array): Float64Array {
    const { system, product } = this;
    if (system.jacobianTimes) system.jacobianTimes(v, product);
    else {
      this.nudged ??= this.heap.float64(system.size);
      differenceProduct(system, this.step, this.scale, v, this.nudged, product);
    }
    return product;
  }

  /** The exact stages conserve what the tallies count. This takes out what the iterations left, and counts it as error. */
  private closeBudgets(): void {
    const { y, next, error } = this.step;
    for (const [k, { start, end, weights }] of this.system.blocks.entries()) {
      let missing = this.system.tallied(k, y, next);
      if (missing === undefined) continue;
      let held = 0;
      for (let i = start; i < end; i++) {
        const weight = weights?.[i - start] ?? 1;
        missing -= weight * (next[i] - y[i]);
        held += weight * Math.abs(next[i]);
      }
      for (let i = start; i < end && held > 0; i++) {
        const correction = missing * (Math.abs(next[i]) / held);
        next[i] += correction;
        error[i] = Math.abs(error[i]) + Math.abs(correction);
      }
    }
  }
}
