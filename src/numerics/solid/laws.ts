import { expm1 } from "../../core/maths/index.ts";
import { type Response, type Spring, XX, XY, YX, YY, ZZ } from "./tensor.ts";

/** Fills in a spring's energy, stress and stiffness. Its constants, with the bulk modulus first, lie from `at` to `end`. */
export type Law = (constants: Float64Array, at: number, end: number, spring: Spring) => void;

const powers = new Float64Array(3);

/** Starts a spring off with the energy (3/8) K (J^(4/3) + 2 J^(-2/3) - 3), for `volume` = ln J. */
export function resistVolume(bulk: number, volume: number, spring: Spring): void {
  const shrunk = expm1((-2 / 3) * volume);
  const swollen = (-shrunk * (2 + shrunk)) / ((1 + shrunk) * (1 + shrunk));
  const stiffness = bulk * (1 + (2 * swollen + shrunk) / 3);
  spring.energy = (3 / 8) * bulk * (swollen + 2 * shrunk);
  for (let i = 0; i < 3; i++) spring.stress[i] = (bulk / 2) * (swollen - shrunk);
  for (let k = 0; k < 9; k++) spring.stiffness[k] = stiffness;
}

/** Puts l^alpha - 1 in `powers` for the stretches l at constant volume, and gives their mean. */
function raiseStretches(strain: Float64Array, alpha: number): number {
  const mean = (strain[0] + strain[1] + strain[2]) / 3;
  for (let i = 0; i < 3; i++) powers[i] = expm1(alpha * (strain[i] - mean));
  return (powers[0] + powers[1] + powers[2]) / 3;
}

/** Adds the stress mu dev(l^alpha) and its derivatives, from `powers` and their mean. */
function resistShape(mu: number, alpha: number, mean: number, { stress, stiffness }: Spring): void {
  for (let i = 0; i < 3; i++) {
    stress[i] += mu * (powers[i] - mean);
    stiffness[4 * i] += mu * alpha * (1 + powers[i]);
    for (let j = 0; j < 3; j++) stiffness[3 * i + j] += (mu * alpha * (mean - 1 - powers[i] - powers[j])) / 3;
  }
}

/** W = sum of (mu / alpha)(l1^alpha + l2^alpha + l3^alpha - 3). Constants: K, then each mu and alpha. */
export const ogden: Law = (constants, at, end, spring) => {
  const { strain } = spring;
  resistVolume(constants[at], strain[0] + strain[1] + strain[2], spring);
  for (let k = at + 1; k < end; k += 2) {
    const mu = constants[k];
    const alpha = constants[k + 1];
    const mean = raiseStretches(strain, alpha);
    spring.energy += (3 * mean * mu) / alpha;
    resistShape(mu, alpha, mean, spring);
  }
};

/** W = sum of c_k (I1 - 3)^k, which with one term is neo-Hookean. Constants: K, c_1, c_2 and so on. */
export const polynomial: Law = (constants, at, end, spring) => {
  const { strain, stiffness } = spring;
  resistVolume(constants[at], strain[0] + strain[1] + strain[2], spring);
  const mean = raiseStretches(strain, 2);

  // Horner's rule for W, W' and W'' / 2.
  let energy = 0;
  let slope = 0;
  let bend = 0;
  for (let k = end - 1; k >= at; k--) {
    bend = bend * 3 * mean + slope;
    slope = slope * 3 * mean + energy;
    energy = energy * 3 * mean + (k > at ? constants[k] : 0);
  }

  spring.energy += energy;
  resistShape(2 * slope, 2, mean, spring);
  for (let i = 0; i < 3; i++) {
    for (let j = 0; j < 3; j++) stiffness[3 * i + j] += 8 * bend * (powers[i] - mean) * (powers[j] - mean);
  }
};

/** W = (lambda / 2)(tr E)^2 + G E:E, with Green's strain E. Constants: K and G. */
export const stVenantKirchhoff: Law = (constants, at, _end, spring) => {
  const { strain, stress, stiffness } = spring;
  const shear = constants[at + 1];
  const lame = constants[at] - (2 / 3) * shear;
  for (let i = 0; i < 3; i++) powers[i] = expm1(2 * strain[i]);
  const trace = (powers[0] + powers[1] + powers[2]) / 2;

  spring.energy = 0;
  for (let i = 0; i < 3; i++) {
    const squared = 1 + powers[i];
    const piola = lame * trace + shear * powers[i];
    spring.energy += (piola * powers[i]) / 4;
    stress[i] = squared * piola;
    for (let j = 0; j < 3; j++) stiffness[3 * i + j] = lame * squared * (1 + powers[j]);
    stiffness[4 * i] += 2 * stress[i] + 2 * shear * squared * squared;
  }
};

/** Hooke's law for the small strain (H + H^T) / 2, written into a cleared response. */
export function hooke(bulk: number, shear: number, h: Float64Array, response: Response): void {
  const { stress, stiffness, release } = response;
  const lame = bulk - (2 / 3) * shear;
  const slide = h[XY] + h[YX];
  stress[XY] = release[XY] = shear * slide;
  stiffness[5 * XY] = shear;
  response.energy = (stress[XY] * slide) / 2;
  for (let i = XX; i <= ZZ; i++) {
    stress[i] = release[i] = lame * (h[XX] + h[YY] + h[ZZ]) + 2 * shear * h[i];
    response.energy += (stress[i] * h[i]) / 2;
    for (let j = XX; j <= ZZ; j++) stiffness[4 * i + j] = i === j ? lame + 2 * shear : lame;
  }
}
