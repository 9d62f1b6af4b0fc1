import type { Heap } from "../../core/heap.ts";
import { OdeFailure } from "../ode/system.ts";
import { largestMagnitude } from "../vectors.ts";
import { ErrorScale } from "./error-scale.ts";
import type { LargeSystem, Step } from "./system.ts";
import { repairUndershoots } from "./undershoot.ts";

/** Newton's method stops once it changes no entry by more than this share. */
const TOLERANCE = 1e-4;
const MOST_ITERATIONS = 12;
/** An iteration that shrinks the change by less than this calls for a new Jacobian. */
const SLOW = 0.2;
const MOST_HALVINGS = 30;
/** A dip below zero is filled if it is within this share of the largest value. */
const DIP = 1e-2;

/** Backward Euler steps of a given length for a large system. One that Newton's method cannot solve is halved. */
export class BackwardEuler {
  /** Fill it before `advance`, which updates it. */
  readonly y: Float64Array;
  private readonly step: Step;
  private readonly scale: ErrorScale;

  constructor(
    heap: Heap,
    private readonly system: LargeSystem,
    private readonly longestStep: number,
  ) {
    const [y, slope, next, error, ...work] = Array.from({ length: 6 }, () => heap.float64(system.size));
    this.y = y;
    this.step = { t: 0, h: 0, y, slope, next, error, work };
    this.scale = new ErrorScale(heap, system.blocks, new Float64Array(system.blocks.length));
  }

  advance(t: number, span: number): void {
    const steps = Math.max(1, Math.ceil(span / this.longestStep - 1e-9));
    this.scale.beginInterval(span);
    for (let k = 0; k < steps; k++) this.cover(t + (k * span) / steps, span / steps, 0);
  }

  private cover(t: number, h: number, halvings: number): void {
    const { step, scale } = this;
    [step.t, step.h] = [t, h];
    if (this.attempt()) {
      step.y.set(step.next);
      return;
    }
    if (halvings === MOST_HALVINGS) throw new OdeFailure(t, scale.culprit, "changes too fast to be followed");
    for (const start of [t, t + h / 2]) this.cover(start, h / 2, halvings + 1);
  }

  private attempt(): boolean {
    const { system, step, scale } = this;
    const { t, h, y, slope, next, error: change } = step;
    const [residual] = step.work;
    scale.beginStep(h, TOLERANCE);
    next.set(y);
    system.linearise(t + h, next, slope);

    let [previous, isSlow] = [Infinity, true];
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      if (isSlow) system.renew();
      system.stageSolver.prepare(h);
      for (let i = 0; i < y.length; i++) residual[i] = y[i] - next[i] + h * slope[i];
      scale.weigh(y, next);
      if (!system.stageSolver.solve(residual, change, scale.weights, 0.01)) return false;
      for (let i = 0; i < y.length; i++) next[i] += change[i];

      scale.weigh(y, next);
      const distance = scale.measure(change);
      if (distance <= 1) return this.keepsSigns();
      system.rates(t + h, next, slope);
      if (!slope.every(Number.isFinite)) return false;

      isSlow = distance > SLOW * previous;
      previous = distance;
      if (isSlow) system.linearise(t + h, next, slope);
    }
    return false;
  }

  private keepsSigns(): boolean {
    const { system, step } = this;
    return repairUndershoots(
      system,
      step,
      (block) => DIP * largestMagnitude(step.next, system.blocks[block]),
    );
  }
}
