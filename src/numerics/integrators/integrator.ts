import type { Heap } from "../../core/heap.ts";
import { cbrt } from "../../core/maths/index.ts";
import { OdeFailure } from "../ode/system.ts";
import { chebyshevStages, chebyshevStep } from "./chebyshev.ts";
import { ErrorScale } from "./error-scale.ts";
import type { LargeSystem, Step } from "./system.ts";
import { TrBdf2 } from "./tr-bdf2.ts";
import { repairUndershoots } from "./undershoot.ts";

/** Steps shorter than this share of the time cannot be placed, so at that length any stable step is taken. */
const TIME_RESOLUTION = 4e-15;
const MAX_FORCED_STEPS = 1000;
/** Steps are counted in windows. One that covers less than this share of what is left shows a stall. */
const WINDOW = 50_000;
const LEAST_HEADWAY = 1e-3;

/**
 * Integrates a large, stiff system with error control. Each step is explicit (Runge-Kutta-Chebyshev) or implicit
 * (TR-BDF2), whichever costs less at its length. Both are second order, and keep steady states and tallies exact.
 */
export class Integrator {
  /** Fill it before `advance`, which updates it. */
  readonly y: Float64Array;
  private readonly step: Step;
  private readonly scale: ErrorScale;
  private implicit?: TrBdf2;

  /**
   * `tolerance` is the relative error to aim for over a time in which the solution changes markedly.
   * `memory` is the integrator's state: the next step, then a number for each block. It starts as zeros.
   */
  constructor(
    private readonly heap: Heap,
    private readonly system: LargeSystem,
    private readonly tolerance: number,
    private readonly memory: Float64Array,
  ) {
    const [y, slope, next, error, ...work] = Array.from({ length: 7 }, () => heap.float64(system.size));
    this.y = y;
    this.step = { t: 0, h: 0, y, slope, next, error, work };
    // Errors of h^3 in each step add up to h^2.
    this.scale = new ErrorScale(system.blocks, tolerance * Math.sqrt(tolerance), memory.subarray(1));
  }

  /** Advances from t by `span`, or throws an `OdeFailure` that names the entry at fault. */
  advance(t: number, span: number): void {
    const { system, step, scale, y } = this;
    let radius = system.linearise(t, y, step.slope);
    let wanted = this.memory[0] || Math.min(span / 100, 1 / radius);
    let [elapsed, forced, attempts, windowStart] = [0, 0, 0, 0];
    let wasRejected = false;
    scale.beginInterval(span);
    scale.accept(y, 0);

    while (elapsed < span) {
      const shortest = TIME_RESOLUTION * (t + elapsed) + 1e-30 * span;
      const isForced = wanted <= shortest;
      const left = span - elapsed;
      step.t = t + elapsed;
      step.h = left / Math.max(1, Math.ceil(left / Math.max(wanted, shortest) - 0.05));
      const error = this.attempt(radius, isForced);
      const factor = Math.min(wasRejected ? 1 : 10, Math.max(0.1, 0.8 / cbrt(error)));
      // A step cut short by the end of the interval is no reason to lower the next.
      wanted = step.h === left && factor > 1 ? Math.max(wanted, factor * step.h) : factor * step.h;
      wasRejected = error > 1 && !isForced;

      forced = isForced ? forced + 1 : forced;
      if (isForced && (error === Infinity || forced > MAX_FORCED_STEPS)) throw this.failure();
      if (++attempts % WINDOW === 0) {
        if (elapsed - windowStart < LEAST_HEADWAY * left) throw this.failure();
        windowStart = elapsed;
      }
      if (wasRejected) continue;

      repairUndershoots(
        system,
        step,
        scale.peaks.map((peak) => this.tolerance * peak),
      );
      y.set(step.next);
      elapsed = step.h === left ? span : elapsed + step.h;
      scale.accept(y, elapsed);
      if (elapsed < span) radius = system.linearise(t + elapsed, y, step.slope);
    }
    this.memory[0] = Math.min(wanted, 10 * span);
  }

  /** Returns the error as a multiple of what is allowed. */
  private attempt(radius: number, isForced: boolean): number {
    const { system, step, scale } = this;
    const stages = chebyshevStages(step.h * radius);
    scale.beginStep(step.h);
    if (stages <= system.implicitCost(step.h) && !isForced) chebyshevStep(system, step, stages);
    else {
      this.implicit ??= new TrBdf2(this.heap, system, step, scale);
      if (!this.implicit.attempt()) return Infinity;
    }
    scale.weigh(step.y, step.next);
    return scale.measure(step.error);
  }

  private failure(): OdeFailure {
    const { t, h, y, slope, work } = this.step;
    const [ahead, rates] = work;
    const unknowns = this.scale.weights.length;
    // A NaN spreads within a step, so look for the first rate to fail along the tangent. That throws.
    for (let i = 0; i < unknowns; i++) ahead[i] = y[i] + 4 * h * slope[i];
    this.system.linearise(t + 4 * h, ahead, rates);
    this.scale.weigh(y, y);
    this.scale.measure(slope);
    const { culprit } = this.scale;
    const isSurging =
      y[culprit] * slope[culprit] > 0 && Math.abs(slope[culprit]) * t > 1e6 * Math.abs(y[culprit]);
    return new OdeFailure(t, culprit, isSurging ? "grows without bound" : "changes too fast to be followed");
  }
}
