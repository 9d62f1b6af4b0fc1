import type { Heap } from "../../core/heap.ts";
import { cbrt } from "../../core/maths/index.ts";
import { OdeFailure } from "../ode/system.ts";
import { copy } from "../vectors.ts";
import { chebyshevStages, chebyshevStep } from "./chebyshev.ts";
import { ErrorScale } from "./error-scale.ts";
import { Headway } from "./headway.ts";
import { ImplicitStep } from "./implicit-step.ts";
import { RUNGE_KUTTA_LIMIT, rungeKuttaStep } from "./runge-kutta.ts";
import type { Journal, LargeSystem, Step } from "./system.ts";
import { FOURTH_ORDER, type Tableau, TR_BDF2 } from "./tableaux.ts";
import { repairUndershoots } from "./undershoot.ts";

/** Steps shorter than this share of the time cannot be placed, so at that length any stable step is taken. */
const TIME_RESOLUTION = 4e-15;
const MAX_FORCED_STEPS = 1000;
/** On the spectral radius, as the Jacobian changes during a step. */
const MARGIN = 1.1;
/** The share of the tolerance that a step of fourth order may use up. */
const FOURTH_ORDER_SHARE = 0.1;
/** To keep its factors, a step keeps its length until it could grow by this much. */
const WORTH_GROWING = 1.7;
/** What a step counts for if it has taken a block too far below zero. It about halves the next attempt. */
const ERROR_OF_A_DIP = 5;
/** A stage that takes more iterations calls for a new Jacobian. */
const MOST_ITERATIONS = 4;

/**
 * Integrates a large, stiff system with error control. Each step is explicit (Runge-Kutta, or Runge-Kutta-Chebyshev
 * if stiff) or implicit, whichever costs less at its length. Implicit steps are of fourth order if they are solved
 * directly, and otherwise TR-BDF2. All keep steady states and tallies exact.
 */
export class Integrator {
  /** Fill it before `advance`, which updates it. */
  readonly y: Float64Array;
  private readonly step: Step;
  private readonly scale: ErrorScale;
  private readonly tableau: Tableau;
  private implicit?: ImplicitStep;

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
    this.scale = new ErrorScale(heap, system.blocks, memory.subarray(1));
    this.tableau = system.stageSolver.isDirect ? FOURTH_ORDER : TR_BDF2;
  }

  /** From now on, tells a journal of its steps. */
  report(journal: Journal): void {
    this.step.journal = journal;
  }

  /** Advances from t by `span`, or throws an `OdeFailure` that names the entry at fault. */
  advance(t: number, span: number): void {
    const { system, step, scale, y } = this;
    const headway = new Headway();
    const negligible = (block: number): number => this.tolerance * scale.peaks[block];
    system.linearise(t, y, step.slope);
    let wanted = this.memory[0] || Math.min(span / 100, 1 / (MARGIN * system.spectralRadius()));
    let [elapsed, forced] = [0, 0];
    let isRejected = false;
    step.t = t;
    scale.beginInterval(span);
    scale.accept(y, 0);

    while (elapsed < span) {
      const shortest = TIME_RESOLUTION * (t + elapsed) + 1e-30 * span;
      const isForced = wanted <= shortest;
      const left = span - elapsed;
      step.h = left / Math.max(1, Math.ceil(left / Math.max(wanted, shortest) - 0.05));
      const stiffness = step.h * MARGIN * system.spectralRadius();
      const isImplicit = isForced || chebyshevStages(stiffness) > system.stageSolver.cost(step.h);
      const isDirect = isImplicit && system.stageSolver.isDirect;
      step.journal?.beginAttempt();
      let error = isImplicit ? this.attemptImplicit() : this.attemptExplicit(stiffness);
      const mayPass = error <= 1 || (isForced && error < Infinity);
      if (mayPass && !repairUndershoots(system, step, negligible)) error = ERROR_OF_A_DIP;
      // An old Jacobian may be to blame, and not the length of the step.
      if (error > 1 && system.renew() && isImplicit && error === Infinity) continue;

      const factor = Math.min(isRejected ? 1 : 10, growthAfter(error, isDirect));
      // A step cut short by the end of the interval is no reason to lower the next.
      wanted = step.h === left && factor >= 1 ? Math.max(wanted, factor * step.h) : factor * step.h;
      isRejected = error > 1 && !isForced;

      if (isForced && error === Infinity) this.probeAhead();
      if (isForced && (error === Infinity || ++forced > MAX_FORCED_STEPS)) throw this.failure();
      headway.note(elapsed, span, isRejected);
      if (headway.isStuck) throw this.failure();
      if (headway.isRough) scale.overlookRemnants();
      if (isRejected) continue;

      if (headway.isRough || headway.isStalled) system.soften(negligible);
      const explicit = stiffness > RUNGE_KUTTA_LIMIT ? "Chebyshev" : "Runge-Kutta";
      step.journal?.accept(step, isImplicit ? this.tableau : explicit);
      copy(y, step.next);
      elapsed = step.h === left ? span : elapsed + step.h;
      step.t = t + elapsed;
      scale.accept(y, elapsed);
      if (elapsed === span) break;
      system.linearise(step.t, y, step.slope);
      if (isImplicit && (this.implicit?.iterations ?? 0) > MOST_ITERATIONS) system.renew();
    }
    // Rounding leaves a sliver between a jump and the end of a tick, which says nothing of the steps to come.
    if (span > TIME_RESOLUTION * t) this.memory[0] = Math.min(wanted, 10 * span);
  }

  /** These return the error as a multiple of what is allowed. */
  private attemptExplicit(stiffness: number): number {
    const { system, step } = this;
    this.scale.beginStep(step.h, this.toleranceAtOrder(3));
    if (stiffness > RUNGE_KUTTA_LIMIT) chebyshevStep(system, step, chebyshevStages(stiffness));
    else rungeKuttaStep(system, step);
    return this.measureError();
  }

  private attemptImplicit(): number {
    const { system, step, scale, tableau } = this;
    scale.beginStep(step.h, this.toleranceAtOrder(tableau.errorOrder));
    this.implicit ??= new ImplicitStep(this.heap, system, step, scale, tableau);
    return this.implicit.attempt() ? this.measureError() : Infinity;
  }

  /** Errors of h^3 in each step add up to h^2. An estimate of h^4 for a method of fourth order is already the sum. */
  private toleranceAtOrder(errorOrder: number): number {
    return this.tolerance * (errorOrder === 3 ? Math.sqrt(this.tolerance) : FOURTH_ORDER_SHARE);
  }

  private measureError(): number {
    const { step, scale } = this;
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

/** The factor by which a step should change, given its error as a multiple of what is allowed. */
function growthAfter(error: number, isDirect: boolean): number {
  const factor = 0.8 / (isDirect ? Math.sqrt(Math.sqrt(error)) : cbrt(error));
  return isDirect && error <= 1 && factor < WORTH_GROWING ? 1 : Math.max(0.1, factor);
}
