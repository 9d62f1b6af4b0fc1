/** out += factor x term, if there is a term. Returns the sum of what was added. */
export function addTimes(out: Float64Array, factor: number, term?: Float64Array): number {
  if (!term) return 0;
  let sum = 0;
  for (let i = 0; i < term.length; i++) {
    out[i] += factor * term[i];
    sum += term[i];
  }
  return factor * sum;
}

export function weightedSum(values: Float64Array, weights?: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += weights ? weights[i] * values[i] : values[i];
  return sum;
}

/** out -= factor x rates x u. Returns the sum of the changes, which is negative for a loss. */
export function addLoss(out: Float64Array, factor: number, rates: Float64Array, u: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < u.length; i++) {
    const loss = factor * rates[i] * u[i];
    out[i] -= loss;
    sum -= loss;
  }
  return sum;
}
