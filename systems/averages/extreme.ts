import { TIME_SLACK } from "../../src/core/scheduler.ts";
import type { StateRegistry } from "../../src/core/state.ts";
import type { Window } from "./mean.ts";

/** The least or the greatest of the samples of an array of values, over the same windows as `TimeMean`. */
export class TimeExtreme {
  readonly values: Float64Array;
  private readonly soFar: Float64Array;
  private readonly next: Float64Array;
  /** The time of the last sample (-1 before the first), and the number of whole periods. */
  private readonly clock: Float64Array;

  constructor(
    state: StateRegistry,
    name: string,
    length: number,
    private readonly window: Window,
    private readonly evaluate: (out: Float64Array) => void,
    private readonly pick: (a: number, b: number) => number,
  ) {
    this.values = state.keep(`${name}/extreme`, new Float64Array(length));
    this.soFar = state.keep(`${name}/soFar`, new Float64Array(length));
    this.clock = state.keep(`${name}/clock`, Float64Array.of(-1, 0));
    this.next = new Float64Array(length);
  }

  get hasStarted(): boolean {
    return this.clock[0] >= 0;
  }

  start(): void {
    this.clock.fill(0);
    this.evaluate(this.soFar);
    this.values.set(this.soFar);
  }

  /** Takes a sample at a later time. If the values have `jumped` since the last one, that is not used. */
  sample(t: number, jumped: boolean = false): void {
    const { values, soFar, next, clock } = this;
    const { from, to, period } = this.window;
    const before = clock[0];
    const slack = TIME_SLACK * (t - before);
    clock[0] = t;
    if (t > to + slack) return;
    this.evaluate(next);

    const periodEnd = from + (clock[1] + 1) * period;
    if (jumped || before < from - slack) soFar.set(next);
    else if (t <= periodEnd + slack)
      for (let k = 0; k < next.length; k++) soFar[k] = this.pick(soFar[k], next[k]);

    const isWhole = t >= periodEnd - slack;
    if (isWhole || clock[1] === 0) values.set(soFar);
    if (!isWhole) return;
    soFar.set(next);
    clock[1]++;
  }
}
