import { Linearisation } from "./linearisation.ts";
import { DenseLu } from "./lu.ts";
import { type Method, type OdeSystem, vectors } from "./system.ts";

// Coefficients of RODASP (Steinebach 1995), which keeps its order on stiff problems with forcing.
const GAMMA = 0.25;
const TIMES = [0, 0.75, 0.21, 0.63, 1, 1];
const D = [0.25, -0.5, -0.023504, -0.0362, 0, 0];
const A = [
  [],
  [3],
  [1.831036793486759, 0.4955183967433795],
  [2.304376582692669, -0.05249275245743001, -1.176798761832782],
  [-7.170454962423024, -4.741636671481785, -16.31002631330971, -1.062004044111401],
  [-7.170454962423024, -4.741636671481785, -16.31002631330971, -1.062004044111401, 1],
].map((row) => Float64Array.from(row));
const C = [
  [],
  [-12],
  [-8.791795173947035, -2.207865586973518],
  [10.81793056857153, 6.780270611428266, 19.5348594464241],
  [34.19095006749676, 15.49671153725963, 54.7476087596413, 14.16005392148534],
  [34.62605830930532, 15.30084976114473, 56.99955578662667, 18.40807009793095, -5.714285714285717],
].map((row) => Float64Array.from(row));

export const RODASP = { TIMES, A, C, D };

/**
 * A linearly implicit pair of orders 4 and 3, both L-stable. Stage s solves
 * (1 / (gamma h) - J) u_s = f(t + TIMES_s h, y + sum A_sj u_j) + sum C_sj u_j / h + D_s h df/dt.
 */
export class Rosenbrock implements Method {
  readonly next: Float64Array;
  readonly error: Float64Array;
  readonly linearisation: Linearisation;
  readonly increments: Float64Array[];
  readonly lu: DenseLu;

  constructor(private readonly system: OdeSystem) {
    this.next = new Float64Array(system.size);
    this.increments = vectors(TIMES.length, system.size);
    // The last stage starts from the third-order solution, so its increment is the error.
    this.error = this.increments[TIMES.length - 1];
    this.linearisation = new Linearisation(system);
    this.lu = new DenseLu(system.size);
  }

  attempt(t: number, y: Float64Array, slope: Float64Array, h: number): void {
    const { system, next, increments, linearisation, lu } = this;
    const { size } = system;
    linearisation.update(t, y, slope, h);
    for (let k = 0; k < size * size; k++) lu.matrix[k] = -linearisation.byState[k];
    for (let i = 0; i < size; i++) lu.matrix[i * size + i] += 1 / (GAMMA * h);
    lu.factorise();

    for (let s = 0; s < TIMES.length; s++) {
      const u = increments[s];
      if (s === 0) {
        u.set(slope);
      } else {
        for (let i = 0; i < size; i++) next[i] = y[i];
        this.addIncrements(next, A[s], 1);
        system.rates(t + TIMES[s] * h, next, u);
        this.addIncrements(u, C[s], 1 / h);
      }
      for (let i = 0; i < size; i++) u[i] += D[s] * h * linearisation.byTime[i];
      lu.solve(u);
    }
    for (let i = 0; i < size; i++) next[i] += this.error[i];
  }

  private addIncrements(sum: Float64Array, weights: Float64Array, factor: number): void {
    for (let j = 0; j < weights.length; j++) {
      const u = this.increments[j];
      const weight = factor * weights[j];
      for (let i = 0; i < sum.length; i++) sum[i] += weight * u[i];
    }
  }
}
