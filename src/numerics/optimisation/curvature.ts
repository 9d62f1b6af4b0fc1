import { addScaled } from "../graph/reverse-sweep.ts";
import { dot } from "../linear/symmetric.ts";

/** A step, and the change in the gradient over it. */
export interface Secant {
  readonly step: number[];
  readonly change: number[];
}

/** The model's own minimum is sought until its slope has fallen to this share, in at most so many rounds. */
const [ACCURACY, MOST_ROUNDS] = [1e-4, 12];

/** The BFGS matrix B of some secants, from the oldest on. It is a multiple of the identity plus two terms for each. */
export class Curvature {
  private readonly terms: { vector: Float64Array; weight: number }[] = [];
  private readonly diagonal: number;

  /** `guess` stands on the diagonal while there are no secants. */
  constructor(secants: readonly Secant[], guess: number) {
    const latest = secants.at(-1);
    this.diagonal = latest ? dot(latest.change, latest.change) / dot(latest.change, latest.step) : guess;
    for (const secant of secants) {
      const [step, change] = [secant.step, secant.change].map((vector) => Float64Array.from(vector));
      const expected = this.times(step);
      if (!(dot(expected, step) > 0)) continue;
      this.terms.push({ vector: expected, weight: -1 / dot(expected, step) });
      this.terms.push({ vector: change, weight: 1 / dot(change, step) });
    }
  }

  times(v: Float64Array): Float64Array {
    const product = v.map((entry) => this.diagonal * entry);
    for (const { vector, weight } of this.terms) addScaled(product, weight * dot(vector, v), vector);
    return product;
  }

  /**
   * The d between two bounds that makes g . d + d . B d / 2 least. Each round runs conjugate gradients on the entries that
   * no bound holds, and projects (after More and Toraldo, SIAM J Optim 1:93, 1991).
   */
  bestStep(gradient: readonly number[], lower: readonly number[], upper: readonly number[]): Float64Array {
    let step = new Float64Array(gradient.length);
    let slope = Float64Array.from(gradient);
    let [gain, goal] = [0, Number.NaN];

    for (let round = 0; round < MOST_ROUNDS; round++) {
      const isFree = slope.map((rise, i) => Number(rise > 0 ? step[i] > lower[i] : step[i] < upper[i]));
      const downhill = slope.map((rise, i) => -rise * isFree[i]);
      if (round === 0) goal = ACCURACY * ACCURACY * dot(downhill, downhill);
      if (!(dot(downhill, downhill) > goal)) break;

      const direction = this.solve(downhill, isFree, goal);
      for (let length = 1; length > 1e-12; length /= 2) {
        const trial = step.map((entry, i) =>
          Math.min(upper[i], Math.max(lower[i], entry + length * direction[i])),
        );
        const bent = this.times(trial);
        const value = dot(gradient, trial) + dot(trial, bent) / 2;
        if (!(value < gain)) continue;
        [step, gain, slope] = [trial, value, Float64Array.from(gradient, (rise, i) => rise + bent[i])];
        break;
      }
    }
    return step;
  }

  /** B x = b among the free entries, until the square of the residual is below the goal. */
  private solve(b: Float64Array, isFree: Float64Array, goal: number): Float64Array {
    const [x, residual] = [new Float64Array(b.length), b.slice()];
    let [direction, square] = [b.slice(), dot(b, b)];
    for (let iteration = 0; iteration <= this.terms.length && square > goal; iteration++) {
      const image = this.times(direction).map((entry, i) => entry * isFree[i]);
      const length = square / dot(direction, image);
      if (!(length > 0)) break;
      addScaled(x, length, direction);
      addScaled(residual, -length, image);
      const kept = dot(residual, residual) / square;
      direction = residual.map((entry, i) => entry + kept * direction[i]);
      square *= kept;
    }
    return x;
  }
}
