import type { StateRegistry } from "./state.ts";

/** Rows of numbers that only grow, kept with the world's state. */
export class Table {
  private values: Float64Array = new Float64Array(0);
  private used = 0;

  constructor(
    state: StateRegistry,
    name: string,
    readonly width: number,
  ) {
    state.register(name, {
      save: () => this.values.subarray(0, this.used),
      load: (saved) => {
        // Finding the time of an event restores the state many times over.
        if (saved.length > this.values.length) this.values = new Float64Array(saved.length);
        this.values.set(saved);
        this.used = saved.length;
      },
    });
  }

  get rows(): number {
    return this.used / this.width;
  }

  /** Makes room for `count` more rows. */
  reserve(count: number): void {
    const needed = this.used + count * this.width;
    if (needed <= this.values.length) return;
    const larger = new Float64Array(this.used + needed);
    larger.set(this.values);
    this.values = larger;
  }

  append(row: readonly number[]): void {
    this.reserve(1);
    this.values.set(row, this.used);
    this.used += this.width;
  }

  row(index: number): Float64Array {
    return this.values.subarray(index * this.width, (index + 1) * this.width);
  }
}
