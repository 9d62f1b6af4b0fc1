import { OdeFailure } from "./system.ts";

/** Attempts between two looks at the progress made, at first. */
const WINDOW = 64;

/** Watches the steps of one interval for the marks of a jump in the rates, of a stall and of a blow-up. */
export class Progress {
  /** How many windows in a row have covered under 1 % of what was left. */
  stalls = 0;
  /** The mean advance per attempt in the latest window. */
  pace = 0;
  private attempts = 0;
  private windowEnd = 0;
  private windowStart = 0;
  /** Attempts in this window that were rejected, or over which the rates were far from smooth. */
  private roughSteps = 0;
  /** Rejections since the solution last got past a rejected step, and where the latest of them ended. */
  private setbacks = 0;
  private obstacle = 0;
  /** Tiny steps in a row over which the solution sped up, and its latest speed. */
  private surges = 0;
  private speed = 0;

  reset(): void {
    this.attempts = this.stalls = this.windowStart = this.roughSteps = 0;
    this.setbacks = this.obstacle = this.surges = this.speed = 0;
    this.windowEnd = WINDOW;
  }

  /** Steps keep failing on the same spot, as they do at a jump in the rates. */
  get obstructed(): boolean {
    return this.setbacks >= 3;
  }

  rejected(elapsed: number, h: number): void {
    this.attempts++;
    this.roughSteps++;
    this.setbacks++;
    this.obstacle = elapsed + h;
  }

  rough(): void {
    this.roughSteps++;
  }

  /** Notes a step from y to `next`. Throws if the steps close in on a time at which a rate is infinite. */
  accepted(t: number, elapsed: number, h: number, y: Float64Array, next: Float64Array): void {
    this.attempts++;
    if (elapsed + h >= this.obstacle) this.setbacks = 0;
    if (h > 1e-6 * elapsed) {
      this.surges = 0;
      return;
    }
    let fastest = 0;
    for (let i = 1; i < next.length; i++) {
      if (Math.abs(next[i] - y[i]) > Math.abs(next[fastest] - y[fastest])) fastest = i;
    }
    const speed = Math.abs(next[fastest] - y[fastest]) / h;
    this.surges = speed > 1.01 * this.speed ? this.surges + 1 : 0;
    this.speed = speed;
    if (this.surges > 16 && h < 1e-12 * elapsed) {
      const growing = Math.abs(next[fastest]) > Math.abs(y[fastest]);
      throw new OdeFailure(t + elapsed, fastest, growing ? "grows without bound" : "changes infinitely fast");
    }
  }

  /** True now and then while erratic steps get almost nowhere; each time, the wait for the next doubles. */
  stalled(elapsed: number, dt: number): boolean {
    if (this.attempts < this.windowEnd) return false;
    const window = WINDOW << this.stalls;
    this.pace = (elapsed - this.windowStart) / window;
    const slow = elapsed - this.windowStart < (dt - elapsed) / 100;
    const erratic = this.roughSteps > window / 8 || window > 4096;
    this.stalls = slow ? this.stalls + 1 : 0;
    this.windowEnd = this.attempts + (WINDOW << this.stalls);
    this.windowStart = elapsed;
    this.roughSteps = 0;
    return slow && erratic;
  }
}
