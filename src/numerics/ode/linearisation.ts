import { firstNotFinite, type OdeSystem, vectors } from "./system.ts";

/**
 * Differences are one-sided, of second order and this wide in relative terms. That is exact for mass action,
 * and keeps rounding, which would leak from conserved sums, near 1e-12 of an entry.
 */
const WIDTH = 1e-4;

/** The derivatives of a system's rates at one point. */
export class Linearisation {
  /** d rates / d y, row by row. */
  readonly byState: Float64Array;
  /** d rates / d t */
  readonly byTime: Float64Array;
  private readonly shifted: Float64Array;
  private readonly near: Float64Array;
  private readonly far: Float64Array;

  constructor(private readonly system: OdeSystem) {
    this.byState = new Float64Array(system.size * system.size);
    [this.byTime, this.shifted, this.near, this.far] = vectors(4, system.size);
  }

  /** Linearises about (t, y), where the rates are `slope`, for a step of length h. */
  update(t: number, y: Float64Array, slope: Float64Array, h: number): void {
    const { system, byState, shifted } = this;
    const { size } = system;
    this.differenceInTime(t, y, slope, h);
    if (system.jacobian) {
      system.jacobian(t, y, byState);
      if (firstNotFinite(byState) < 0) return;
    }
    for (let j = 0; j < size; j++) shifted[j] = y[j];
    for (let j = 0; j < size; j++) {
      // A variable near zero is measured by how far the step will move it, which its own damping may limit.
      const present = Math.max(Math.abs(y[j]), 1e-100);
      const scale = Math.max(present, h * Math.abs(slope[j]));
      this.differenceInState(t, slope, j, scale);
      const damped = Math.max(present, Math.abs(slope[j] / byState[j * size + j]));
      if (damped < scale / 10) this.differenceInState(t, slope, j, damped);
    }
  }

  /** Estimates the largest eigenvalue's size as sqrt(sum |J_ij J_ji|), which no choice of units alters. */
  fastestRate(): number {
    const { byState } = this;
    const { size } = this.system;
    let sum = 0;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) sum += Math.abs(byState[i * size + j] * byState[j * size + i]);
    }
    return Math.sqrt(sum);
  }

  private differenceInTime(t: number, y: Float64Array, slope: Float64Array, h: number): void {
    const { system, byTime, near, far } = this;
    const delay = t + Math.max(WIDTH * h, 4 * Number.EPSILON * Math.abs(t)) - t;
    system.rates(t + delay, y, near);
    system.rates(t + 2 * delay, y, far);
    for (let i = 0; i < system.size; i++) {
      const jumps = Math.abs(far[i] - 2 * near[i] + slope[i]) > 0.75 * Math.abs(far[i] - slope[i]);
      byTime[i] = jumps ? 0 : derivative(slope[i], near[i], far[i], delay);
    }
  }

  private differenceInState(t: number, slope: Float64Array, j: number, scale: number): void {
    // Away from zero first, where roots and logarithms end.
    const shift = (this.shifted[j] < 0 ? -WIDTH : WIDTH) * scale;
    if (!this.fillColumn(t, slope, j, shift)) this.fillColumn(t, slope, j, -shift);
  }

  /** Fills column j, and tells whether the rates were finite that way. */
  private fillColumn(t: number, slope: Float64Array, j: number, shift: number): boolean {
    const { system, byState, shifted, near, far } = this;
    const value = shifted[j];
    shifted[j] = value + shift;
    system.rates(t, shifted, near);
    shifted[j] = value + 2 * shift;
    system.rates(t, shifted, far);
    shifted[j] = value;
    for (let i = 0; i < system.size; i++) {
      byState[i * system.size + j] = derivative(slope[i], near[i], far[i], shift);
    }
    return firstNotFinite(far) < 0;
  }
}

function derivative(here: number, near: number, far: number, spacing: number): number {
  return (2 * (near - here) - 0.5 * (far - here)) / spacing;
}
