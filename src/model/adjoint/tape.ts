/** What a step of the tape takes up besides its arrays, roughly. */
const OVERHEAD = 200;

/** The ways back from the steps of a run, with the values that they need. */
export class Tape {
  bytes = 0;

  private steps: (() => void)[] = [];
  private kept: Float64Array[] = [];
  /** By length, arrays that can be used again. */
  private readonly spare = new Map<number, Float64Array[]>();

  /** `back` runs in the reverse pass, after all that are recorded later. */
  record(back: () => void): void {
    this.steps.push(back);
    this.bytes += OVERHEAD;
  }

  /** A copy that lasts as long as the steps do. */
  keep(values: Float64Array): Float64Array {
    const copy = this.spare.get(values.length)?.pop() ?? new Float64Array(values.length);
    copy.set(values);
    this.kept.push(copy);
    this.bytes += copy.byteLength + OVERHEAD;
    return copy;
  }

  /** Copies some arrays, and returns the action that puts their values back. */
  remember(arrays: readonly Float64Array[]): () => void {
    const copies = arrays.map((values) => this.keep(values));
    return () => {
      for (const [k, values] of arrays.entries()) values.set(copies[k]);
    };
  }

  /** Runs the steps from the last to the first, and forgets them. */
  unwind(): void {
    for (let k = this.steps.length - 1; k >= 0; k--) this.steps[k]();
    this.clear();
  }

  clear(): void {
    for (const array of this.kept) {
      const spare = this.spare.get(array.length) ?? [];
      this.spare.set(array.length, spare);
      spare.push(array);
    }
    this.steps = [];
    this.kept = [];
    this.bytes = 0;
  }
}
