import { Random, replicateSeed } from "../../core/random.ts";
import { SobolSequence } from "../sobol-sequence.ts";
import { studentReach } from "../special.ts";
import { Moments } from "../statistics.ts";
import { distributionsOf, type Variable, valuesAt } from "../variables.ts";
import {
  type Analysis,
  type Estimate,
  type Method,
  type Statistics,
  type Trial,
  withInterval,
} from "./method.ts";

export interface SobolOptions {
  samples: number;
  replicates: number;
  level: number;
  /** Whether the seed matters. It is then one more factor, which shows how much is left to chance. */
  isRandom: boolean;
}

/** A sample is two independent points A and B, and for each factor the point A with that factor from B (Saltelli 2002). */
export function sobolMethod(variables: readonly Variable[], options: SobolOptions): Method {
  const { samples, replicates, isRandom } = options;
  const size = variables.length;
  return {
    samples,
    replicates,
    trialsPerSample: 2 + size + Number(isRandom),
    vary: distributionsOf(variables),
    measure: "total",
    *design(seed: number): Iterable<Trial[]> {
      const sequence = new SobolSequence(2 * size, new Random(seed, "sobol"));
      for (let row = 0; row < samples; row++) {
        const shares = sequence.point(row);
        const [a, b] = [shares.slice(0, size), shares.slice(size)].map((half) => valuesAt(variables, half));
        const [seedA, seedB] = [1, 2].map((which) => replicateSeed(seed, 2 * row + which));
        yield [
          { set: a, seed: seedA },
          { set: b, seed: seedB },
          ...variables.map(({ name }) => ({ set: { ...a, [name]: b[name] }, seed: seedA })),
          ...(isRandom ? [{ set: a, seed: seedB }] : []),
        ];
      }
    },
    analyse: (_, outputs) => new VarianceShares(size, outputs, options),
  };
}

/** The samples are summed in this many blocks, which the jackknife leaves out in turn. */
const BLOCKS = 32;
/** Of the sums of a block: the count, the values at A and B, and their squares; then three for each factor. */
const [COUNT, VALUES, SQUARES, FACTORS] = [0, 1, 2, 3];

/**
 * With d = Y(A, factor from B) - Y(A), the first-order index is E[(Y(B) - E Y) d] / Var Y (Saltelli et al. 2010), and
 * the total index is E[d^2] / (2 Var Y) (Jansen 1999).
 */
class VarianceShares implements Analysis {
  private readonly factors: number;
  private readonly width: number;
  private readonly blocks: Float64Array[];
  /** The first value of each output, which is taken from all so that no digits are lost in the squares. */
  private readonly origins: Float64Array;
  private added = 0;

  constructor(
    private readonly parameters: number,
    outputs: number,
    private readonly options: SobolOptions,
  ) {
    this.factors = parameters + Number(options.isRandom);
    this.width = FACTORS + 3 * this.factors;
    this.blocks = Array.from(
      { length: Math.min(BLOCKS, options.samples) },
      () => new Float64Array(outputs * this.width),
    );
    this.origins = new Float64Array(outputs).fill(Number.NaN);
  }

  add(outputs: readonly Float64Array[]): void {
    const { origins, blocks, width, factors } = this;
    const sums = blocks[Math.floor((this.added++ * blocks.length) / this.options.samples)];
    for (let output = 0, at = 0; output < origins.length; output++, at += width) {
      if (!outputs.every((trial) => Number.isFinite(trial[output]))) continue;
      if (Number.isNaN(origins[output])) origins[output] = outputs[0][output];
      const [a, b] = [outputs[0][output] - origins[output], outputs[1][output] - origins[output]];
      sums[at + COUNT]++;
      sums[at + VALUES] += a + b;
      sums[at + SQUARES] += a * a + b * b;
      for (let k = 0; k < factors; k++) {
        const d = outputs[2 + k][output] - outputs[0][output];
        sums[at + FACTORS + 3 * k] += d;
        sums[at + FACTORS + 3 * k + 1] += b * d;
        sums[at + FACTORS + 3 * k + 2] += d * d;
      }
    }
  }

  estimate(output: number): Estimate {
    const { width, parameters, options } = this;
    const parts = this.blocks
      .map((sums) => sums.subarray(output * width, (output + 1) * width))
      .filter((sums) => sums[COUNT] > 0);
    const whole = new Float64Array(width).map((_, k) => parts.reduce((sum, part) => sum + part[k], 0));
    const origin = this.origins[output];
    const others = parts.map((part) => whole.map((sum, k) => sum - part[k]));
    const reach =
      (studentReach(options.level, parts.length - 1) * (parts.length - 1)) / Math.sqrt(parts.length);

    const statistic = (name: "first" | "total", factor: number): Statistics => {
      const value = sharesOf(whole, factor, origin)[name];
      const error = reach * Moments.of(others.map((sums) => sharesOf(sums, factor, origin)[name])).sd;
      return withInterval(name, value, value - error, value + error);
    };
    return {
      count: whole[COUNT],
      indices: Array.from({ length: parameters }, (_, k) => ({
        ...statistic("first", k),
        ...statistic("total", k),
      })),
      ...(options.isRandom && { chance: sharesOf(whole, parameters, origin).total }),
    };
  }
}

/** An output that varies by no more than rounding has no indices. */
function sharesOf(sums: Float64Array, factor: number, origin: number): { first: number; total: number } {
  const count = sums[COUNT];
  const mean = sums[VALUES] / (2 * count);
  const spread = sums[SQUARES] / (2 * count) - mean * mean;
  const variance = spread > 1e-26 * origin * origin ? spread : Number.NaN;
  const at = FACTORS + 3 * factor;
  return {
    first: (sums[at + 1] - mean * sums[at]) / (count * variance),
    total: sums[at + 2] / (2 * count * variance),
  };
}
