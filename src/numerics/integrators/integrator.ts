import type { Heap } from "../../core/heap.ts";
import { cbrt } from "../../core/maths/index.ts";
import { OdeFailure } from "../ode/system.ts";
import { chebyshevStages, chebyshevStep } from "./chebyshev.ts";
import { measureRadius } from "./differences.ts";
import { ErrorScale } from "./error-scale.ts";
import { Headway } from "./headway.ts";
import { RUNGE_KUTTA_LIMIT, rungeKuttaStep } from "./runge-kutta.ts";
import type { LargeSystem, Step } from "./system.ts";
import { TrBdf2 } from "./tr-bdf2.ts";
import { repairUndershoots } from "./undershoot.ts";

/** Steps shorter than this share of the time cannot be placed, so at that length any stable step is taken. */
const TIME_RESOLUTION = 4e-15;
const MAX_FORCED_STEPS = 1000;
/** Steps between two measurements of the spectral radius, where the system's own bound may fall short. */
const MEASURE_EVERY = 25;

/**
 * Integrates a large, stiff system with error control. Each step is explicit (Runge-Kutta, or Runge-Kutta-Chebyshev
 * if stiff) or implicit (TR-BDF2), whichever costs less at its length. All keep steady states and tallies exact.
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
    const headway = new Headway();
    const negligible = (block: number): number => this.tolerance * scale.peaks[block];
    let radius = system.linearise(t, y, step.slope);
    let wanted = this.memory[0] || Math.min(span / 100, 1 / radius);
    let [elapsed, accepted, forced, measuredRadius] = [0, 0, 0, 0];
    let isRejected = false;
    step.t = t;
    scale.beginInterval(span);
    scale.accept(y, 0);

    while (elapsed < span) {
      const shortest = TIME_RESOLUTION * (t + elapsed) + 1e-30 * span;
      const isForced = wanted <= shortest;
      const left = span - elapsed;
      step.h = left / Math.max(1, Math.ceil(left / Math.max(wanted, shortest) - 0.05));
      const error = this.attempt(Math.max(radius, measuredRadius), isForced);
      const factor = Math.min(isRejected ? 1 : 10, Math.max(0.1, 0.8 / cbrt(error)));
      // A step cut short by the end of the interval is no reason to lower the next.
      wanted = step.h === left && factor > 1 ? Math.max(wanted, factor * step.h) : factor * step.h;
      isRejected = error > 1 && !isForced;

      if (isForced && error === Infinity) this.probeAhead();
      if (isForced && (error === Infinity || ++forced > MAX_FORCED_STEPS)) throw this.failure();
      headway.note(elapsed, span, isRejected);
      if (headway.isStuck) throw this.failure();
      if (headway.isRough) scale.overlookRemnants();
      if (isRejected) continue;

      repairUndershoots(system, step, negligible);
      if (headway.isRough || headway.isStalled) system.soften(negligible);
      y.set(step.next);
      elapsed = step.h === left ? span : elapsed + step.h;
      step.t = t + elapsed;
      scale.accept(y, elapsed);
      if (elapsed === span) break;
      radius = system.linearise(step.t, y, step.slope);
      if (!system.jacobianTimes && ++accepted % MEASURE_EVERY === 0)
        measuredRadius = 1.2 * measureRadius(system, step, scale);
    }
    this.memory[0] = Math.min(wanted, 10 * span);
  }

  /** Returns the error as a multiple of what is allowed. */
  private attempt(radius: number, isForced: boolean): number {
    const { system, step, scale } = this;
    const stages = chebyshevStages(step.h * radius);
    scale.beginStep(step.h);
    if (isForced || stages > system.implicitCost(step.h)) {
      this.implicit ??= new TrBdf2(this.heap, system, step, scale);
      if (!this.implicit.attempt()) return Infinity;
    } else if (step.h * radius > RUNGE_KUTTA_LIMIT) chebyshevStep(system, step, stages);
    else rungeKuttaStep(system, step);
    scale.weigh(step.y, step.next);
    return scale.measure(step.error);
  }

  /** A NaN spreads within a step, so look along the tangent for the first rate to fail, and let the system throw. */
  private probeAhead(): void {
    const { t, h, y, slope, work } = this.step;
    const [ahead, rates] = work;
    for (let i = 0; i < y.length; i++) ahead[i] = y[i] + 4 * h * slope[i];
    this.system.linearise(t + 4 * h, ahead, rates);
  }

  private failure(): OdeFailure {
    const { t, y, slope } = this.step;
    this.scale.weigh(y, y);
    this.scale.measure(slope);
    const { culprit } = this.scale;
    const isSurging = (t * slope[culprit]) / y[culprit] > 1e6 || Math.abs(y[culprit]) > 1e290;
    const reason = isSurging
      ? "grows without bound"
      : "changes too fast, or switches too often, to be followed";
    return new OdeFailure(t, culprit, reason);
  }
}
