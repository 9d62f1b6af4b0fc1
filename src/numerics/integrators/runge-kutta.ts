import type { LargeSystem, Step } from "./system.ts";

/** The step times the spectral radius up to which `rungeKuttaStep` damps every mode well. */
export const RUNGE_KUTTA_LIMIT = 1.8;

/** Shu and Osher's third-order step, for when nothing is stiff. Unlike Chebyshev steps, it suits oscillations. */
export function rungeKuttaStep(system: LargeSystem, step: Step): void {
  const { t, h, y, slope, next } = step;
  const [second, third] = step.work;
  const { size } = system;
  for (let i = 0; i < size; i++) next[i] = y[i] + h * slope[i];
  system.rates(t + h, next, second);
  for (let i = 0; i < size; i++) next[i] = y[i] + (h / 4) * (slope[i] + second[i]);
  system.rates(t + h / 2, next, third);
  for (let i = 0; i < size; i++) next[i] = y[i] + (h / 6) * (slope[i] + second[i] + 4 * third[i]);
  // Weighted to ask for about the same step as the Chebyshev method, so that changing over costs no rejection.
  estimateError(system, step, 1.2);
}

/** The error of an explicit step, as a multiple of its departure from the trapezoidal rule. */
export function estimateError(system: LargeSystem, step: Step, weight: number): void {
  const { t, h, y, slope, next, error } = step;
  system.rates(t + h, next, error);
  for (let i = 0; i < error.length; i++)
    error[i] = weight * (y[i] - next[i] + (h / 2) * (slope[i] + error[i]));
}
