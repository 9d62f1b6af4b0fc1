import type { StateRegistry } from "../../src/core/state.ts";

/** The mean of an array of values over the latest `span` of time, or all of it so far, by the trapezium rule. */
export class MovingMean {
  readonly values: Float64Array;
  /** Rings of the latest samples and their times. */
  private readonly samples: Float64Array[];
  private readonly times: Float64Array;
  private readonly taken: Float64Array;

  /** `kept` samples must reach back over the span. */
  constructor(
    state: StateRegistry,
    name: string,
    length: number,
    private readonly span: number,
    kept: number,
    private readonly evaluate: (out: Float64Array) => void,
  ) {
    this.values = state.keep(`${name}/mean`, new Float64Array(length));
    const all = state.keep(`${name}/samples`, new Float64Array(kept * length));
    this.samples = Array.from({ length: kept }, (_, slot) =>
      all.subarray(slot * length, (slot + 1) * length),
    );
    this.times = state.keep(`${name}/times`, new Float64Array(kept));
    this.taken = state.keep(`${name}/taken`, new Float64Array(1));
  }

  get hasStarted(): boolean {
    return this.taken[0] > 0;
  }

  start(): void {
    this.taken[0] = 1;
    this.times[0] = 0;
    this.evaluate(this.samples[0]);
    this.values.set(this.samples[0]);
  }

  sample(t: number): void {
    const { values, samples, times } = this;
    const kept = times.length;
    const newest = this.taken[0]++;
    times[newest % kept] = t;
    this.evaluate(samples[newest % kept]);

    const from = Math.max(0, t - this.span);
    values.fill(0);
    for (let count = newest; count > 0 && times[count % kept] > from; count--) {
      const [early, late] = [(count - 1) % kept, count % kept];
      const start = Math.max(from, times[early]);
      const weight = (times[late] - start) / (t - from);
      const share = ((start + times[late]) / 2 - times[early]) / (times[late] - times[early]);
      const [before, after] = [samples[early], samples[late]];
      for (let k = 0; k < values.length; k++)
        values[k] += weight * (before[k] + share * (after[k] - before[k]));
    }
  }
}
