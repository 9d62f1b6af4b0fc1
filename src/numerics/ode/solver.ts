import { DormandPrince } from "./dormand-prince.ts";
import { Progress } from "./progress.ts";
import { Rosenbrock } from "./rosenbrock.ts";
import { Sliding } from "./sliding.ts";
import { firstNotFinite, type Method, OdeFailure, type OdeSystem, type Tolerance } from "./system.ts";

export { OdeFailure, type OdeSystem, type Tolerance };

export type StepKind = "explicit" | "implicit" | "sliding";

/** The floor lies below any quantity in use, so each variable is held to its own size, whatever its unit. */
export const DEFAULT_TOLERANCE: Tolerance = { relative: 1e-8, absolute: 1e-30 };

/** An error no worse than a shift in time by this fraction of the time elapsed is always allowed. */
const TIME_RESOLUTION = 1e-13;
/** Stalls double in length, so these allow some 3e7 attempts without headway, or 6e4 if they meet NaN. */
const MAX_STALLS = 18;
const MAX_STALLS_ON_NAN = 9;
const NOT_FINITE = "has a rate that is not a finite number";

/**
 * Integrates a small system over intervals of any length, with explicit steps while they are efficient and
 * Rosenbrock steps while it is stiff. It keeps nothing between calls, so one solver serves every cell or voxel.
 *
 *     const solver = new OdeSolver({ size: 1, rates: (t, y, out) => { out[0] = -y[0]; } });
 *     guess = solver.advance(y, t, dt, guess);
 *
 * Jumps in the rates are found and crossed, but a pulse so brief that it falls between the stages of a step
 * goes unseen: end an interval inside it.
 */
export class OdeSolver {
  /** Is told of each step that stands, and of the state from which it starts. */
  onStep?: (t: number, y: Float64Array, h: number, kind: StepKind) => void;

  private readonly explicit: DormandPrince;
  private readonly implicit: Rosenbrock;
  private readonly sliding: Sliding;
  private readonly progress = new Progress();
  /** The rates at the accepted state. */
  private readonly slope: Float64Array;
  /** The variable that erred most in the latest attempt. */
  private culprit = 0;
  private stiff = false;
  /** Explicit steps that were long beside the fastest time scale, so that stability limited them. */
  private stiffSteps = 0;

  constructor(
    private readonly system: OdeSystem,
    private readonly tolerance: Tolerance = DEFAULT_TOLERANCE,
  ) {
    this.explicit = new DormandPrince(system);
    this.implicit = new Rosenbrock(system);
    this.sliding = new Sliding(system);
    this.slope = new Float64Array(system.size);
  }

  /**
   * Advances y in place from t by dt, and returns the `guess` for the next call: the step to try first, negated
   * if the system is stiff. Zero means no guess. After an `OdeFailure`, y holds the last state reached.
   */
  advance(y: Float64Array, t: number, dt: number, guess: number = 0): number {
    if (!(dt >= 0 && dt < Infinity)) throw new RangeError(`dt must be finite and not negative, but is ${dt}`);
    const { progress } = this;
    this.stiff = guess < 0;
    this.stiffSteps = this.culprit = 0;
    progress.reset();
    this.startFrom(t, y);

    let step = Math.abs(guess) || dt;
    for (let elapsed = 0; elapsed < dt; ) {
      const last = 1.01 * step >= dt - elapsed;
      const h = last ? dt - elapsed : step;
      // Errors this close to the resolution of time are forgiven, so only a stable method is safe there.
      const method = this.stiff || h < TIME_RESOLUTION * elapsed ? this.implicit : this.explicit;
      method.attempt(t + elapsed, y, this.slope, h);
      const error = this.errorRatio(method, y, elapsed, h);
      const proposal = h * Math.min(8, Math.max(0.1, 0.85 / Math.sqrt(Math.sqrt(error))));
      // A step cut short by the end of the interval is no reason to lower the guess.
      step = last && proposal > h ? Math.max(step, proposal) : proposal;

      if (error <= 1) {
        progress.accepted(t, elapsed, h, y, method.next);
        this.onStep?.(t + elapsed, y, h, method === this.implicit ? "implicit" : "explicit");
        for (let i = 0; i < method.next.length; i++) y[i] = method.next[i];
        elapsed = last ? dt : elapsed + h;
        if (method === this.implicit) this.afterImplicitStep(t + elapsed, y, Math.min(step, dt));
        else if (!last) this.afterExplicitStep(h, dt);
      } else {
        progress.rejected(elapsed, h);
        if (error === Infinity) this.afterNaN(t, elapsed, y, step);
      }

      if (elapsed < dt && progress.stalled(elapsed, dt)) {
        if (progress.stalls > MAX_STALLS) {
          throw new OdeFailure(t + elapsed, this.culprit, "changes too fast to be followed");
        }
        const from = elapsed;
        elapsed = this.sliding.follow(y, t, dt, elapsed, Math.min(8 << progress.stalls, 4096), progress.pace);
        if (elapsed > from) this.onStep?.(t + from, y, elapsed - from, "sliding");
        this.startFrom(t + elapsed, y);
      }
    }
    return this.stiff ? -step : step;
  }

  private afterExplicitStep(h: number, dt: number): void {
    const { explicit, slope, culprit } = this;
    if (Math.abs(explicit.error[culprit]) > 1e-4 * h * Math.abs(slope[culprit])) this.progress.rough();
    slope.set(explicit.nextSlope);
    if (h * explicit.fastestRate(this.tolerance) > 1) this.stiffSteps++;
    // A Rosenbrock step costs more, the larger the system.
    this.stiff = this.stiffSteps >= 4 && dt > (8 + slope.length) * h;
  }

  private afterImplicitStep(t: number, y: Float64Array, nextStep: number): void {
    this.startFrom(t, y);
    this.stiff = nextStep * this.implicit.linearisation.fastestRate() > 1;
    this.stiffSteps = 0;
  }

  /** Under a root any overshoot of zero gives NaN, so variables that have all but run out are set to zero. */
  private afterNaN(t: number, elapsed: number, y: Float64Array, nextStep: number): void {
    const { slope } = this;
    for (let i = 0; i < slope.length; i++) {
      const negligible = this.tolerance.absolute - TIME_RESOLUTION * elapsed * slope[i];
      if (y[i] > 0 && slope[i] < 0 && y[i] < negligible) y[i] = 0;
    }
    this.startFrom(t + elapsed, y);
    if (nextStep > Number.EPSILON * elapsed && this.progress.stalls <= MAX_STALLS_ON_NAN) return;
    throw new OdeFailure(t + elapsed, this.sourceOfNaN(t + elapsed, y, nextStep), NOT_FINITE);
  }

  /** A NaN spreads within a step, so look for the first rate to fail along the tangent. */
  private sourceOfNaN(t: number, y: Float64Array, h: number): number {
    const rates = new Float64Array(this.slope.length);
    for (let ahead = h; ahead > 0 && ahead < 1e6 * h; ahead *= 2) {
      const state = this.slope.map((rate, i) => y[i] + ahead * rate);
      this.system.rates(t + ahead, state, rates);
      if (firstNotFinite(rates) >= 0) return firstNotFinite(rates);
    }
    return this.culprit;
  }

  private startFrom(t: number, y: Float64Array): void {
    const badValue = firstNotFinite(y, this.system.size);
    if (badValue >= 0) throw new OdeFailure(t, badValue, "is not a finite number");
    this.system.rates(t, y, this.slope);
    const badRate = firstNotFinite(this.slope);
    if (badRate >= 0) throw new OdeFailure(t, badRate, NOT_FINITE);
  }

  /** The largest error of the latest attempt as a multiple of what is allowed; infinite if it met a NaN. */
  private errorRatio({ next, error }: Method, y: Float64Array, elapsed: number, h: number): number {
    const { relative, absolute } = this.tolerance;
    // Without this allowance, a variable switched on from exactly zero could meet no relative tolerance.
    const timeShift = (TIME_RESOLUTION * elapsed) / h;
    let worst = 0;
    for (let i = 0; i < next.length; i++) {
      if (!Number.isFinite(next[i] + error[i])) {
        this.culprit = i;
        return Infinity;
      }
      const size = Math.max(Math.abs(y[i]), Math.abs(next[i]));
      const allowed = absolute + relative * size + timeShift * Math.abs(next[i] - y[i]);
      if (Math.abs(error[i]) > worst * allowed) {
        worst = Math.abs(error[i]) / allowed;
        this.culprit = i;
      }
    }
    // No shorter step could be told from this one.
    if (timeShift > 10) return Math.min(worst, 0.5);
    // Across a jump the estimate can fall short of the true error a hundredfold.
    return this.progress.obstructed ? 100 * worst : worst;
  }
}
