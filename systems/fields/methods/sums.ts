import { accumulate } from "../../../src/numerics/vectors.ts";

// Sums are over voxels, each times its weight if the grid has `weights`.

/** out += factor x term, if there is a term; both lie in the heap. Returns the sum of what was added. */
export function addTimes(
  out: Float64Array,
  factor: number,
  term?: Float64Array,
  weights?: Float64Array,
): number {
  if (!term) return 0;
  const sum = accumulate(out, factor, term);
  return factor * (weights ? weightedSum(term, weights) : sum);
}

/** The sum of the values, each times its rate and its weight where those are given. */
export function weightedSum(values: Float64Array, rates?: Float64Array, weights?: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) {
    const term = rates ? rates[i] * values[i] : values[i];
    sum += weights ? weights[i] * term : term;
  }
  return sum;
}

/** out -= factor x rates x u. Returns the sum of the changes, which is negative for a loss. */
export function addLoss(
  out: Float64Array,
  factor: number,
  rates: Float64Array,
  u: Float64Array,
  weights?: Float64Array,
): number {
  let sum = 0;
  for (let i = 0; i < u.length; i++) {
    const loss = factor * rates[i] * u[i];
    out[i] -= loss;
    sum -= weights ? weights[i] * loss : loss;
  }
  return sum;
}
