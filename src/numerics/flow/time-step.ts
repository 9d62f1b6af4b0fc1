/** One step of second-order backward differences: df/dt = (a (f - present) - b (present - past)) / dt. */
export interface TimeStep {
  readonly dt: number;
  /** The time at its end. */
  readonly t: number;
  /** dt over the length of the step before; 0 if there was none. */
  readonly ratio: number;
  readonly a: number;
  readonly b: number;
}

export function timeStep(dt: number, t: number, previous: number): TimeStep {
  const ratio = previous === 0 ? 0 : dt / previous;
  return { dt, t, ratio, a: (1 + 2 * ratio) / (1 + ratio), b: (ratio * ratio) / (1 + ratio) };
}

/** How much a quantity changes over a step, given its rate at the step's end and its change over the step before. */
export function changeOver({ dt, a, b }: TimeStep, rate: number, lastChange: number): number {
  return (dt * rate + b * lastChange) / a;
}

/** The inverse of `changeOver`. */
export function rateAfter({ dt, a, b }: TimeStep, change: number, lastChange: number): number {
  return (a * change - b * lastChange) / dt;
}
