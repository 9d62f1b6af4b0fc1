/** As much of a simulation as a measurement needs. */
export interface Stepper {
  readonly time: number;
  readonly finished: boolean;
  readonly outcome: string;
  readonly series: Readonly<Record<string, readonly number[]>>;
  step(): void;
}

/** A loop written for one workload. */
export interface Baseline {
  /** The model time that `advance` covers. */
  tick: number;
  advance(): void;
  observe(): Record<string, number>;
}

export function stepperOf({ tick, advance, observe }: Baseline, end: number): Stepper {
  let ticks = 0;
  return {
    outcome: "completed",
    get time(): number {
      return ticks * tick;
    },
    get finished(): boolean {
      return ticks >= Math.round(end / tick);
    },
    get series(): Stepper["series"] {
      const row = Object.entries({ t: ticks * tick, ...observe() });
      return Object.fromEntries(row.map(([name, value]) => [name, [value]]));
    },
    step(): void {
      advance();
      ticks++;
    },
  };
}

export function meanOf(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value) / values.length;
}

export function sdOf(values: Float64Array): number {
  const mean = meanOf(values);
  return Math.sqrt(meanOf(values.map((value) => (value - mean) * (value - mean))));
}
