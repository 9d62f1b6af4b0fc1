import type { LargeSystem, Step } from "./system.ts";

/** The step times the spectral radius up to which `rungeKuttaStep` damps every mode well. */
export const RUNGE_KUTTA_LIMIT = 1.8;

/** Shu and Osher's third-order step, for when nothing is stiff. Unlike Chebyshev steps, it suits oscillations. */
export function rungeKuttaStep(system: LargeSystem, step: Step): void {
  const { t, h, y, slope, next } = step;
  const [second, third] = step.work;
  firstStage(next, y, h, slope);
  system.rates(t + h, next, second);
  step.journal?.noteStage(t + h, next);
  secondStage(next, y, h, slope, second);
  system.rates(t + h / 2, next, third);
  step.journal?.noteStage(t + h / 2, next);
  thirdStage(next, y, h, slope, second, third);
  // Weighted to ask for about the same step as the Chebyshev method, so that changing over costs no rejection.
  estimateError(system, step, 1.2);
}

// A loop to a function. V8 compiles a long loop before the code after it has run, and then falls back on every call.
type Vector = Float64Array;

function firstStage(out: Vector, y: Vector, h: number, k1: Vector): void {
  for (let i = 0; i < out.length; i++) out[i] = y[i] + h * k1[i];
}

function secondStage(out: Vector, y: Vector, h: number, k1: Vector, k2: Vector): void {
  for (let i = 0; i < out.length; i++) out[i] = y[i] + (h / 4) * (k1[i] + k2[i]);
}

function thirdStage(out: Vector, y: Vector, h: number, k1: Vector, k2: Vector, k3: Vector): void {
  for (let i = 0; i < out.length; i++) out[i] = y[i] + (h / 6) * (k1[i] + k2[i] + 4 * k3[i]);
}

/** The error of an explicit step, as a multiple of its departure from the trapezoidal rule. */
export function estimateError(system: LargeSystem, step: Step, weight: number): void {
  const { t, h, y, slope, next, error } = step;
  system.rates(t + h, next, error);
  for (let i = 0; i < error.length; i++)
    error[i] = weight * (y[i] - next[i] + (h / 2) * (slope[i] + error[i]));
}
