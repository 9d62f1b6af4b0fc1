import { advance, advanceBySum, departure } from "../vectors.ts";
import type { LargeSystem, Step } from "./system.ts";

/** The step times the spectral radius up to which `rungeKuttaStep` damps every mode well. */
export const RUNGE_KUTTA_LIMIT = 1.8;

/** Shu and Osher's third-order step, for when nothing is stiff. Unlike Chebyshev steps, it suits oscillations. */
export function rungeKuttaStep(system: LargeSystem, step: Step): void {
  const { t, h, y, slope, next } = step;
  const [second, third] = step.work;
  advance(next, y, h, slope);
  system.rates(t + h, next, second);
  step.journal?.noteStage(t + h, next);
  advanceBySum(next, y, h / 4, slope, second);
  system.rates(t + h / 2, next, third);
  step.journal?.noteStage(t + h / 2, next);
  advanceBySum(next, y, h / 6, slope, second, 4, third);
  // Weighted to ask for about the same step as the Chebyshev method, so that changing over costs no rejection.
  estimateError(system, step, 1.2);
}

/** The error of an explicit step, as a multiple of its departure from the trapezoidal rule. */
export function estimateError(system: LargeSystem, step: Step, weight: number): void {
  const { t, h, y, slope, next, error } = step;
  system.rates(t + h, next, error);
  departure(error, y, next, slope, h / 2, weight);
}
