import { expm1, log1p } from "../../core/maths/index.ts";

/**
 * Positions in a tensor that has no shear out of the x-y plane. A symmetric one ends at XY. Deformations are kept
 * less the identity, as H = F - I, so that strains of 1e-9 lose no digits.
 */
export const XX = 0;
export const YY = 1;
export const ZZ = 2;
export const XY = 3;
export const YX = 4;

/** The determinant of the part of F that lies in the plane, less 1. */
export function areaChange(h: Float64Array, at = 0): number {
  return h[at + XX] + h[at + YY] + h[at + XX] * h[at + YY] - h[at + XY] * h[at + YX];
}

/** det F - 1 */
export function volumeChange(h: Float64Array, at = 0): number {
  const area = areaChange(h, at);
  return area + h[at + ZZ] + area * h[at + ZZ];
}

/** Writes F^-1 - I. */
export function invert(h: Float64Array, at: number, out: Float64Array): void {
  const area = areaChange(h, at);
  out[XX] = (h[at + YY] - area) / (1 + area);
  out[YY] = (h[at + XX] - area) / (1 + area);
  out[ZZ] = -h[at + ZZ] / (1 + h[at + ZZ]);
  out[XY] = -h[at + XY] / (1 + area);
  out[YX] = -h[at + YX] / (1 + area);
}

/** Replaces the symmetric a by F (I + a) F^T - I. */
export function pushForward(h: Float64Array, a: Float64Array): void {
  const xx = 1 + h[XX];
  const yy = 1 + h[YY];
  const zz = 1 + h[ZZ];
  const xy = h[XY];
  const yx = h[YX];
  const axx = a[XX];
  const ayy = a[YY];
  const axy = a[XY];
  a[XX] = h[XX] * (1 + xx) + xy * xy + (xx * xx * axx + 2 * xx * xy * axy + xy * xy * ayy);
  a[YY] = h[YY] * (1 + yy) + yx * yx + (yx * yx * axx + 2 * yx * yy * axy + yy * yy * ayy);
  a[ZZ] = h[ZZ] * (1 + zz) + zz * zz * a[ZZ];
  a[XY] = xx * yx + xy * yy + (xx * yx * axx + (xx * yy + xy * yx) * axy + xy * yy * ayy);
}

/** A spring along its principal axes, of which the third is z. */
export class Spring {
  /** The logarithms of the stretches. */
  readonly strain = new Float64Array(3);
  /** The cosine and sine of twice the angle from x to the first axis. */
  cos = 1;
  sin = 0;

  energy = 0;
  /** Kirchhoff's stress. */
  readonly stress = new Float64Array(3);
  /** The derivative of stress i by strain j, at 3 i + j. */
  readonly stiffness = new Float64Array(9);
  /** The derivatives of the energy, which fall short of the stress where the spring relaxes. */
  readonly release = new Float64Array(3);

  /** Finds the axes and strains of the left Cauchy-Green tensor I + b. */
  align(b: Float64Array): void {
    const mean = (b[XX] + b[YY]) / 2;
    const half = (b[XX] - b[YY]) / 2;
    const radius = Math.sqrt(half * half + b[XY] * b[XY]);
    const hasAxes = radius > 1e-150;
    this.cos = hasAxes ? half / radius : 1;
    this.sin = hasAxes ? b[XY] / radius : 0;
    this.strain[0] = log1p(mean + radius) / 2;
    this.strain[1] = log1p(mean - radius) / 2;
    this.strain[2] = log1p(b[ZZ]) / 2;
  }

  /** The reverse of `align`. */
  compose(b: Float64Array): void {
    const first = expm1(2 * this.strain[0]);
    const second = expm1(2 * this.strain[1]);
    b[XX] = (first + second + (first - second) * this.cos) / 2;
    b[YY] = (first + second - (first - second) * this.cos) / 2;
    b[ZZ] = expm1(2 * this.strain[2]);
    b[XY] = ((first - second) * this.sin) / 2;
  }
}

const axes = new Float64Array(12);
const turning = new Float64Array(4);

/**
 * The sum of some springs in x, y and z. Derivatives are by the rate of deformation, with twice its XY part in that
 * position, and are taken in a frame that spins with the material (Jaumann's rate).
 */
export class Response {
  energy = 0;
  readonly stress = new Float64Array(4);
  readonly stiffness = new Float64Array(16);
  readonly release = new Float64Array(4);

  clear(): void {
    this.energy = 0;
    for (let k = 0; k < 4; k++) this.stress[k] = this.release[k] = 0;
    for (let k = 0; k < 16; k++) this.stiffness[k] = 0;
  }

  add({ strain, cos, sin, energy, stress, stiffness, release }: Spring): void {
    // The dyad of each principal axis, and the shear that turns the first two.
    axes[XX] = axes[4 + YY] = (1 + cos) / 2;
    axes[YY] = axes[4 + XX] = (1 - cos) / 2;
    axes[XY] = sin / 2;
    axes[4 + XY] = -sin / 2;
    axes[8 + ZZ] = 1;
    turning[XX] = -sin / 2;
    turning[YY] = sin / 2;
    turning[XY] = cos / 2;

    // (tau1 - tau2) coth(e1 - e2), or its limit for equal stretches.
    const gap = strain[0] - strain[1];
    const shear =
      gap > 1e-6
        ? (stress[0] - stress[1]) * (1 + 2 / expm1(2 * gap))
        : (stiffness[0] - stiffness[1] - stiffness[3] + stiffness[4]) / 2;

    this.energy += energy;
    for (let i = 0; i < 4; i++) {
      const a = axes[i];
      const b = axes[4 + i];
      const c = axes[8 + i];
      this.stress[i] += a * stress[0] + b * stress[1] + c * stress[2];
      this.release[i] += a * release[0] + b * release[1] + c * release[2];
      const first = a * stiffness[0] + b * stiffness[3] + c * stiffness[6];
      const second = a * stiffness[1] + b * stiffness[4] + c * stiffness[7];
      const third = a * stiffness[2] + b * stiffness[5] + c * stiffness[8];
      const turn = 2 * shear * turning[i];
      for (let j = 0; j < 4; j++) {
        this.stiffness[4 * i + j] +=
          first * axes[j] + second * axes[4 + j] + third * axes[8 + j] + turn * turning[j];
      }
    }
  }
}
