import { type Method, type OdeSystem, type Tolerance, vectors } from "./system.ts";

/** The explicit Runge-Kutta pair of orders 5 and 4 of Dormand and Prince (1980). */
export class DormandPrince implements Method {
  readonly next: Float64Array;
  readonly error: Float64Array;
  /** The rates at `next`, which are the first stage of the step after. */
  readonly nextSlope: Float64Array;
  private readonly stage: Float64Array;
  private readonly slopes: Float64Array[];

  constructor(private readonly system: OdeSystem) {
    [this.next, this.error, this.nextSlope, this.stage] = vectors(4, system.size);
    this.slopes = vectors(5, system.size);
  }

  attempt(t: number, y: Float64Array, k1: Float64Array, h: number): void {
    const { system, stage, next, error, slopes, nextSlope: k7 } = this;
    const { size } = system;
    const k2 = slopes[0];
    const k3 = slopes[1];
    const k4 = slopes[2];
    const k5 = slopes[3];
    const k6 = slopes[4];

    for (let i = 0; i < size; i++) stage[i] = y[i] + h * (1 / 5) * k1[i];
    system.rates(t + (1 / 5) * h, stage, k2);

    for (let i = 0; i < size; i++) stage[i] = y[i] + h * ((3 / 40) * k1[i] + (9 / 40) * k2[i]);
    system.rates(t + (3 / 10) * h, stage, k3);

    for (let i = 0; i < size; i++) {
      stage[i] = y[i] + h * ((44 / 45) * k1[i] - (56 / 15) * k2[i] + (32 / 9) * k3[i]);
    }
    system.rates(t + (4 / 5) * h, stage, k4);

    for (let i = 0; i < size; i++) {
      const early = (19372 / 6561) * k1[i] - (25360 / 2187) * k2[i] + (64448 / 6561) * k3[i];
      stage[i] = y[i] + h * (early - (212 / 729) * k4[i]);
    }
    system.rates(t + (8 / 9) * h, stage, k5);

    for (let i = 0; i < size; i++) {
      const early = (9017 / 3168) * k1[i] - (355 / 33) * k2[i] + (46732 / 5247) * k3[i];
      stage[i] = y[i] + h * (early + (49 / 176) * k4[i] - (5103 / 18656) * k5[i]);
    }
    system.rates(t + h, stage, k6);

    for (let i = 0; i < size; i++) {
      const early = (35 / 384) * k1[i] + (500 / 1113) * k3[i] + (125 / 192) * k4[i];
      next[i] = y[i] + h * (early - (2187 / 6784) * k5[i] + (11 / 84) * k6[i]);
    }
    system.rates(t + h, next, k7);

    for (let i = 0; i < size; i++) {
      const early = (71 / 57600) * k1[i] - (71 / 16695) * k3[i] + (71 / 1920) * k4[i];
      error[i] = h * (early - (17253 / 339200) * k5[i] + (22 / 525) * k6[i] - (1 / 40) * k7[i]);
    }
  }

  /** Estimates the largest eigenvalue's size from the last two stages, which share their time. */
  fastestRate({ relative, absolute }: Tolerance): number {
    const { next, stage, nextSlope } = this;
    const stageSlope = this.slopes[4];
    let rise = 0;
    let run = 0;
    for (let i = 0; i < next.length; i++) {
      const scale = absolute + relative * Math.abs(next[i]);
      if (scale === 0) continue;
      rise = Math.max(rise, Math.abs(nextSlope[i] - stageSlope[i]) / scale);
      run = Math.max(run, Math.abs(next[i] - stage[i]) / scale);
    }
    return run > 0 ? rise / run : 0;
  }
}
