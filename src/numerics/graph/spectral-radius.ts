import type { Jacobian } from "./jacobian.ts";

const MAX_ROUNDS = 8;

/**
 * A bound on the spectral radius of the derivative of the first `count` rows by the variables: the largest ratio of
 * |J| v to v, which holds for any positive v. Each round moves v on, so that the variables' units drop out.
 */
export function spectralRadius({ width, starts, columns, values }: Jacobian, count: number): number {
  const v = new Float64Array(width).fill(1, 0, count);
  const image = new Float64Array(count);

  const rowSum = (first: number, end: number): number => {
    let sum = 0;
    for (let k = first; k < end; k++) sum += Math.abs(values[k]) * v[columns[k]];
    return sum;
  };
  const follow = (row: number): void => {
    v[row] = rowSum(starts[row] + 1, starts[row + 1]) / (Math.abs(values[starts[row]]) || Infinity);
  };

  let best = Infinity;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    // The further unknowns follow from the variables and from each other, in either direction.
    v.fill(0, count);
    for (let row = count; row < width; row++) follow(row);
    for (let row = width - 1; row >= count; row--) follow(row);

    let bound = 0;
    for (let row = 0; row < count; row++) {
      image[row] = rowSum(starts[row], starts[row + 1]);
      if (image[row] > bound * v[row]) bound = image[row] / v[row];
    }
    if (bound === 0 || bound > 0.9 * best) return Math.min(bound, best);
    best = bound;

    for (let row = 0; row < count; row++) v[row] = Math.sqrt(v[row] * (image[row] / bound + 1e-12 * v[row]));
  }
  return best;
}
