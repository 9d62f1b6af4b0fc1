import type { Heap } from "../../core/heap.ts";
import { largestMagnitude, weigh, worstEntry } from "../vectors.ts";
import type { Block } from "./system.ts";

/** An entry is held to its own size, down to this share of the largest in its block ... */
const SHARE_OF_BLOCK = 1e-2;
/** ... and to this share of the largest that the block has ever held. */
const SHARE_OF_PEAK = 1e-12;
/** The loosest relative tolerance that a block is granted for being new. */
const LOOSEST = 1e-2;
/** A step that starts a block from zero passes if it is no longer than this share of the interval. */
const BIRTH = 1e-9;

/** Says how large an error is. It needs no absolute tolerance, so it works alike in any units. */
export class ErrorScale {
  /** For each entry, 1 / the error that is allowed. */
  readonly weights: Float64Array;
  /** The entry that was worst in the latest `measure`. */
  culprit = 0;

  /** For each block, the latest time in the interval at which it had never been other than zero. */
  private readonly births: Float64Array;
  private shareOfPeak = SHARE_OF_PEAK;
  private span = 0;
  private start = 0;
  private h = 0;
  private tolerance = 0;

  /** `peaks` holds each block's largest magnitude so far, and is part of the state. */
  constructor(
    heap: Heap,
    private readonly blocks: readonly Block[],
    readonly peaks: Float64Array,
  ) {
    this.weights = heap.float64(blocks[blocks.length - 1].end);
    this.births = new Float64Array(blocks.length);
  }

  beginInterval(span: number): void {
    this.span = span;
    this.shareOfPeak = SHARE_OF_PEAK;
    this.births.fill(-Infinity);
  }

  /** Notes an accepted state, at a time within the interval. */
  accept(y: Float64Array, elapsed: number): void {
    for (const [k, block] of this.blocks.entries()) {
      this.peaks[k] = Math.max(this.peaks[k], largestMagnitude(y, block));
      if (this.peaks[k] === 0) this.births[k] = elapsed;
    }
    this.start = elapsed;
  }

  /** For the rest of the interval, cares less about what has all but vanished. */
  overlookRemnants(): void {
    this.shareOfPeak = SHARE_OF_BLOCK;
  }

  /** `tolerance` is the relative error that this step may make. */
  beginStep(h: number, tolerance: number): void {
    this.h = h;
    this.tolerance = tolerance;
  }

  /** Sets the weights for a step from y to `next`. */
  weigh(y: Float64Array, next: Float64Array): void {
    const { weights, peaks } = this;
    for (const [k, block] of this.blocks.entries()) {
      const floor = SHARE_OF_BLOCK * largestMagnitude(next, block) + this.shareOfPeak * peaks[k];
      weigh(weights, y, next, block, this.toleranceOf(k), floor);
    }
  }

  /** The largest entry as a multiple of what is allowed; infinite if any is not a number. */
  measure(error: Float64Array): number {
    const worst = worstEntry(error, this.weights);
    if (worst < 0) return 0;
    this.culprit = worst;
    const ratio = Math.abs(error[worst]) * this.weights[worst];
    return Number.isNaN(ratio) ? Infinity : ratio;
  }

  /** What has just started from zero is judged by the size that it is heading for at the end of the interval. */
  private toleranceOf(block: number): number {
    const { tolerance, span, start, h } = this;
    const birth = this.births[block];
    if (birth === -Infinity) return tolerance;
    if (this.peaks[block] === 0 && h <= BIRTH * span) return 10;
    return Math.max(tolerance, Math.min(LOOSEST, (tolerance * (span - birth)) / (start - birth + h)));
  }
}
