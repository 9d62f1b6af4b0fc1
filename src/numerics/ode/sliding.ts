import { type OdeSystem, vectors } from "./system.ts";

/** The relative error allowed in a stride. The method is of first order, so much less is out of reach. */
const TOLERANCE = 1e-5;
/** Substeps shrink until this fraction of the stride is left. */
const TAPER = 1e-6;
/** Strides of this fraction of the interval are taken whatever their error, which bounds the work. */
const SHORT_STRIDE = 1 / 256;
/** A rate that reverses with a record swing more often than this is unstable, not switching. */
const MAX_SWINGS = 8;

/**
 * Follows a solution that is held on a switch by rates that point at it from both sides, as in
 * y' = if(y > 1, -1, 1). Error control alone would cross it back and forth in ever tinier steps.
 *
 * Fixed substeps chatter across the switch and so average the two sides in the right proportion (Filippov's
 * solution). They shrink towards the end of each stride, which brings the state back onto the switch.
 */
export class Sliding {
  private readonly coarse: Float64Array;
  private readonly fine: Float64Array;
  private readonly predicted: Float64Array;
  private readonly before: Float64Array;
  private readonly after: Float64Array;
  /** The largest change of each rate over one substep: in the whole stride, and in its last thousandth. */
  private readonly jump: Float64Array;
  private readonly lateJump: Float64Array;
  private readonly swings: Float64Array;

  constructor(private readonly system: OdeSystem) {
    [this.coarse, this.fine, this.predicted, this.before, this.after] = vectors(5, system.size);
    [this.jump, this.lateJump, this.swings] = vectors(3, system.size);
  }

  /**
   * Moves y along a switch, from `elapsed` into the interval of length dt that starts at t, and returns how far
   * into it that led: no further if y is on no switch. The more one side's rate outweighs the other's, the more
   * `substeps` it takes to find the switch. Strides near the `pace` of ordinary steps are not worth trying.
   */
  follow(y: Float64Array, t: number, dt: number, elapsed: number, substeps: number, pace: number): number {
    let reached = elapsed;
    const shortest = Math.max(10 * pace, 1e-9 * dt);
    let stride = Math.max(SHORT_STRIDE * dt, shortest);
    while (reached < dt && stride >= shortest) {
      const last = stride >= dt - reached;
      const h = last ? dt - reached : stride;
      const chatters =
        this.chatter(this.coarse, y, t + reached, h, substeps) &&
        this.chatter(this.fine, y, t + reached, h, 2 * substeps);
      if (!chatters) {
        stride = h / 8;
        continue;
      }
      const error = this.errorRatio(h);
      if (error <= 1 || h <= SHORT_STRIDE * dt) {
        y.set(this.fine);
        reached = last ? dt : reached + h;
      }
      stride = Math.max(h * Math.min(16, 0.8 / Math.sqrt(error)), Math.min(2 * h, SHORT_STRIDE * dt));
    }
    return reached;
  }

  /** Takes one stride by Heun's method into `state`, and tells whether it was stable and ended on a switch. */
  private chatter(
    state: Float64Array,
    y: Float64Array,
    t: number,
    stride: number,
    substeps: number,
  ): boolean {
    const { system, predicted, before, after, jump, lateJump, swings } = this;
    for (let i = 0; i < system.size; i++) state[i] = y[i];
    jump.fill(0);
    lateJump.fill(0);
    swings.fill(0);
    for (let left = stride; left > 0; ) {
      const h = Math.min(left, Math.max(left, TAPER * stride) / substeps);
      system.rates(t + (stride - left), state, before);
      left -= h;
      for (let i = 0; i < system.size; i++) predicted[i] = state[i] + h * before[i];
      system.rates(t + (stride - left), predicted, after);
      for (let i = 0; i < system.size; i++) {
        state[i] += 0.5 * h * (before[i] + after[i]);
        const change = Math.abs(after[i] - before[i]);
        if (before[i] * after[i] < 0 && change > 1.05 * jump[i]) swings[i]++;
        if (swings[i] > MAX_SWINGS || !Number.isFinite(state[i])) return false;
        jump[i] = Math.max(jump[i], change);
        if (left > 0 && left < 1e-3 * stride) lateJump[i] = Math.max(lateJump[i], change);
      }
    }
    // A smooth rate changes in proportion to the substep; a switch does not.
    return lateJump.some((late, i) => late > jump[i] / 4);
  }

  private errorRatio(stride: number): number {
    const { coarse, fine, lateJump } = this;
    let worst = 0;
    for (let i = 0; i < fine.length; i++) {
      const allowed = TOLERANCE * Math.abs(fine[i]) + TAPER * stride * lateJump[i];
      const error = Math.abs(fine[i] - coarse[i]);
      if (error > worst * allowed) worst = error / allowed;
    }
    return worst;
  }
}
