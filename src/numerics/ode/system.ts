import { RunError } from "../../core/errors.ts";

/** dy/dt = rates(t, y). Both functions write every entry of `out` and leave `y` alone. */
export interface OdeSystem {
  readonly size: number;
  rates(t: number, y: Float64Array, out: Float64Array): void;
  /** d rates / d y, row by row. Finite differences stand in where it is missing or not finite. */
  jacobian?(t: number, y: Float64Array, out: Float64Array): void;
}

/** One step may err in each variable by `absolute + relative * |y|`. */
export interface Tolerance {
  relative: number;
  absolute: number;
}

/** A one-step method with an estimate of its own error. */
export interface Method {
  /** The state that the latest attempt reached. */
  readonly next: Float64Array;
  /** Its error, by variable. */
  readonly error: Float64Array;
  /** Tries a step of length h from y, where the rates are `slope`. */
  attempt(t: number, y: Float64Array, slope: Float64Array, h: number): void;
}

/** The solution cannot be carried past `time`. The `reason` reads on from the name of the variable at fault. */
export class OdeFailure extends RunError {
  override readonly name: string = "OdeFailure";

  constructor(
    readonly time: number,
    readonly component: number,
    readonly reason: string,
  ) {
    super(`variable ${component} ${reason} at t = ${time}`);
  }
}

/** The index of the first NaN or infinity among `count` values, or -1. */
export function firstNotFinite(values: Float64Array, count: number = values.length): number {
  for (let i = 0; i < count; i++) if (!Number.isFinite(values[i])) return i;
  return -1;
}

export function vectors(count: number, size: number): Float64Array[] {
  return Array.from({ length: count }, () => new Float64Array(size));
}
