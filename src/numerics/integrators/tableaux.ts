/**
 * An L-stable Runge-Kutta method whose first stage is explicit, whose others share the diagonal `gamma`, and whose
 * last stage is the result. Its sums are over h x the first slope and then each stage's change from the start. Sums
 * over slopes would lose their digits in a stiff step.
 */
export interface Tableau {
  readonly gamma: number;
  readonly stages: readonly {
    /** As a share of the step. */
    readonly time: number;
    /** stage = start + this sum + gamma h rates(stage). */
    readonly known: readonly number[];
    readonly guess: readonly number[];
  }[];
  readonly error: readonly number[];
  /** The power of h in the estimate of the error. */
  readonly errorOrder: number;
}

const D = 1 - Math.SQRT1_2;
const W = Math.SQRT1_2 / 2;

/** A trapezoidal and a BDF2 stage, of second order (Hosea and Shampine, Appl Numer Math 20:21, 1996). */
export const TR_BDF2: Tableau = tableauOf(D, [[D], [W, W]], [(1 - W) / 3, (3 * W + 1) / 3, D / 3], 3);

/** The implicit half of ARK4(3)6L[2]SA, of fourth order (Kennedy and Carpenter, Appl Numer Math 44:139, 2003). */
export const FOURTH_ORDER: Tableau = tableauOf(
  1 / 4,
  [
    [1 / 4],
    [8611 / 62500, -1743 / 31250],
    [5012029 / 34652500, -654441 / 2922500, 174375 / 388108],
    [15267082809 / 155376265600, -71443401 / 120774400, 730878875 / 902184768, 2285395 / 8070912],
    [82889 / 524892, 0, 15625 / 83664, 69875 / 102672, -2260 / 8211],
  ],
  [
    4586570599 / 29645900160,
    0,
    178811875 / 945068544,
    814220225 / 1159782912,
    -3700637 / 11593932,
    61727 / 225920,
  ],
  4,
);

/** From Butcher's rows below the diagonal, and the weights of the embedded method. */
function tableauOf(gamma: number, rows: number[][], embedded: number[], errorOrder: number): Tableau {
  const times = [0, ...rows.map((row) => row.reduce((sum, weight) => sum + weight, gamma))];

  // Each h x slope, as a sum of the new kind.
  const slopes = [[1]];
  const converted = (weights: readonly number[]): number[] =>
    weights.map((_, term) => {
      const sum = weights.reduce((total, weight, k) => total + weight * (slopes[k][term] ?? 0), 0);
      return Math.abs(sum) < 1e-13 ? 0 : sum;
    });

  const stages = rows.map((row, k) => {
    const known = converted(row);
    slopes.push([...known.map((weight) => -weight / gamma), 1 / gamma]);
    return { time: times[k + 1], known, guess: guessWeights(times, k + 1, errorOrder > 3) };
  });

  const result = [...rows[rows.length - 1], gamma];
  return { gamma, stages, error: converted(embedded.map((weight, k) => weight - result[k])), errorOrder };
}

/** The stage before, or the parabola through the start and the two stages before. */
function guessWeights(times: readonly number[], stage: number, isExtrapolated: boolean): number[] {
  const earlier = times.slice(0, stage);
  const used = [0, stage - 2, stage - 1].filter((k, place) => place === 0 || k > 0);

  return earlier.map((own, k) => {
    if (k === 0 || !used.includes(k)) return 0;
    if (!isExtrapolated) return Number(k === stage - 1);
    const others = used.filter((other) => other !== k).map((other) => times[other]);
    return others.reduce((weight, time) => (weight * (times[stage] - time)) / (own - time), 1);
  });
}
