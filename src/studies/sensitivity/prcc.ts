import { atanh, tanh } from "../../core/maths/index.ts";
import { Random, replicateSeed } from "../../core/random.ts";
import { cholesky, dot, gram, type Matrix, solveCholesky } from "../../numerics/linear/symmetric.ts";
import { latinHypercube } from "../designs.ts";
import { normalQuantile, studentTails } from "../special.ts";
import { distributionsOf, type Variable, valuesAt } from "../variables.ts";
import {
  type Analysis,
  type Estimate,
  type Method,
  type Statistics,
  type Trial,
  withInterval,
} from "./method.ts";

export interface PrccOptions {
  samples: number;
  replicates: number;
  level: number;
}

/** Partial rank correlation over a Latin hypercube (Marino et al. 2008). A sample is one point, with a seed of its own. */
export function prccMethod(
  variables: readonly Variable[],
  { samples, replicates, level }: PrccOptions,
): Method {
  function* design(seed: number): Iterable<Trial[]> {
    let row = 0;
    for (const shares of latinHypercube(samples, variables.length, new Random(seed, "prcc")))
      yield [{ set: valuesAt(variables, shares), seed: replicateSeed(seed, ++row) }];
  }

  function analyse(seed: number): Analysis {
    const sets = Array.from(design(seed), ([{ set }]) => set);
    const rows: Float64Array[] = [];
    const inputsOf = (kept: readonly number[]): RankedInputs =>
      new RankedInputs(variables.map(({ name }) => kept.map((row) => sets[row][name])));
    let last: { kept: string; inputs: RankedInputs } | undefined;
    return {
      add: ([outputs]) => void rows.push(outputs),
      estimate(output: number): Estimate {
        const kept = [...rows.keys()].filter((row) => Number.isFinite(rows[row][output]));
        if (last?.kept !== kept.join()) last = { kept: kept.join(), inputs: inputsOf(kept) };
        const partial = last.inputs.partialCorrelations(kept.map((row) => rows[row][output]));
        const freedom = kept.length - variables.length - 1;
        return { count: kept.length, indices: partial.map((r) => judged(r, freedom, level)) };
      },
    };
  }

  return {
    samples,
    replicates,
    trialsPerSample: 1,
    vary: distributionsOf(variables),
    measure: "prcc",
    design,
    analyse,
  };
}

/** With Fisher's interval, and the two-sided p-value of t = r sqrt(freedom / (1 - r^2)). */
export function judged(r: number, freedom: number, level: number): Statistics {
  if (freedom < 2 || Number.isNaN(r))
    return { ...withInterval("prcc", Number.NaN, Number.NaN, Number.NaN), p: Number.NaN };
  const reach = normalQuantile((1 + level) / 2) / Math.sqrt(freedom - 1);
  const p = studentTails(r * Math.sqrt(freedom / (1 - r * r)), freedom);
  return { ...withInterval("prcc", r, tanh(atanh(r) - reach), tanh(atanh(r) + reach)), p };
}

export class RankedInputs {
  private readonly columns: Float64Array[];
  /** Of their matrix of correlations C. Absent if one of them follows from the others. */
  private readonly factor?: Matrix;

  constructor(inputs: readonly (readonly number[])[]) {
    this.columns = inputs.map(scaledRanks);
    this.factor = cholesky(gram(this.columns));
  }

  /**
   * For each input, the correlation of its ranks with the output's, once the other inputs' are regressed out of both.
   * With the regression's coefficients b and unexplained share u, that is b_k / sqrt(b_k^2 + u inverse(C)_kk).
   */
  partialCorrelations(output: readonly number[]): number[] {
    const { columns, factor } = this;
    if (!factor) return columns.map(() => Number.NaN);
    const ranks = scaledRanks(output);
    const correlations = columns.map((column) => dot(column, ranks));
    const slopes = solveCholesky(factor, correlations);
    const unexplained = 1 - dot(slopes, correlations);
    // Where one input explains all, nothing is left for the others to go with.
    if (unexplained < 1e-12)
      return Array.from(slopes, (slope) => (Math.abs(slope) < 1e-6 ? 0 : Math.sign(slope)));
    return Array.from(slopes, (slope, k) => {
      const inflation = solveCholesky(
        factor,
        columns.map((_, j) => Number(j === k)),
      )[k];
      return slope / Math.sqrt(slope * slope + unexplained * inflation);
    });
  }
}

/** With mean 0 and length 1. Equal values share the mean of their ranks. */
function scaledRanks(values: readonly number[]): Float64Array {
  const order = [...values.keys()].sort((a, b) => values[a] - values[b]);
  const ranks = new Float64Array(values.length);
  for (let first = 0, end = 0; first < order.length; first = end) {
    while (end < order.length && values[order[end]] === values[order[first]]) end++;
    for (let k = first; k < end; k++) ranks[order[k]] = (first + end - order.length) / 2;
  }
  const length = Math.sqrt(dot(ranks, ranks));
  return ranks.map((rank) => rank / length);
}
