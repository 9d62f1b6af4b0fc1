const WINDOW = 1000;
/** A window stalls if it covers less than this share of the time that is left. */
const LEAST_SHARE = 1e-4;
const MAX_STALLS = 30;

/** Watches the attempts within one interval, a window at a time. */
export class Headway {
  /** Many attempts in the latest window were rejected, as they are where a rate is not smooth. */
  isRough = false;

  private attempts = 0;
  private rejections = 0;
  private windowStart = 0;
  private stalls = 0;

  get isStalled(): boolean {
    return this.stalls > 0;
  }

  get isStuck(): boolean {
    return this.stalls > MAX_STALLS;
  }

  note(elapsed: number, span: number, isRejected: boolean): void {
    if (isRejected) this.rejections++;
    if (++this.attempts < WINDOW) return;
    this.isRough = this.rejections > WINDOW / 5;
    this.stalls = elapsed - this.windowStart < LEAST_SHARE * (span - elapsed) ? this.stalls + 1 : 0;
    this.windowStart = elapsed;
    this.attempts = this.rejections = 0;
  }
}
