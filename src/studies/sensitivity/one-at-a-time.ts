import { replicateSeed } from "../../core/random.ts";
import type { Drawn } from "../distributions.ts";
import { studentReach } from "../special.ts";
import { Moments } from "../statistics.ts";
import {
  type Analysis,
  type Estimate,
  type Method,
  type Statistics,
  type Trial,
  withInterval,
} from "./method.ts";

export interface OneAtATimeOptions {
  /** In per cent, positive and rising. */
  steps: readonly number[];
  replicates: number;
  level: number;
}

/** The name of the statistic for a step, as in "+15%". */
export function stepName(step: number): string {
  return `${step > 0 ? "+" : ""}${step}%`;
}

/** With the half-width of its confidence interval, by the delta method: both means have errors, and they are correlated. */
function ratioOfMeans(
  pairs: readonly { top: number; bottom: number }[],
  level: number,
): { value: number; error: number } {
  const { mean: divisor } = Moments.of(pairs.map(({ bottom }) => bottom));
  const value = divisor === 0 ? Number.NaN : Moments.of(pairs.map(({ top }) => top)).mean / divisor;
  const { sd, count } = Moments.of(pairs.map(({ top, bottom }) => (top - value * bottom) / divisor));
  return { value, error: (studentReach(level, count - 1) * sd) / Math.sqrt(count) };
}

/** A sample is the present values, and each parameter moved by each step, all with one seed. */
export function oneAtATimeMethod(
  parameters: readonly Drawn[],
  { steps, replicates, level }: OneAtATimeOptions,
): Method {
  const signed = [...steps.map((step) => -step).reverse(), ...steps];
  const base = Object.fromEntries(parameters.map(({ name, value }) => [name, value]));
  const moved = (value: number): number[] =>
    signed.map((step) => Number((value * (1 + step / 100)).toPrecision(15)));
  const sets = [
    base,
    ...parameters.flatMap(({ name, value }) => moved(value).map((to) => ({ ...base, [name]: to }))),
  ];

  function analyse(): Analysis {
    const samples: (readonly Float64Array[])[] = [];
    const estimate = (output: number): Estimate => {
      /** The differences between two trials, over the seeds for which both have a value. */
      const between = (from: number, to: number): Moments =>
        Moments.of(
          samples.map((trials) => trials[to][output] - trials[from][output]).filter(Number.isFinite),
        );

      const indices = parameters.map((_, k): Statistics => {
        const first = 1 + k * signed.length;
        const [below, above] = [first + steps.length - 1, first + steps.length];
        const pairs = samples.map((trials) => ({
          top: (100 * (trials[above][output] - trials[below][output])) / (2 * steps[0]),
          bottom: trials[0][output],
        }));
        const { value, error } = ratioOfMeans(
          pairs.filter(({ top, bottom }) => Number.isFinite(top + bottom)),
          level,
        );
        const changes = signed.map((step, j) => [stepName(step), between(0, first + j).mean]);
        return {
          ...withInterval("elasticity", value, value - error, value + error),
          ...Object.fromEntries(changes),
        };
      });
      const whole = samples.filter((trials) => trials.every((trial) => Number.isFinite(trial[output])));
      return { count: whole.length, indices };
    };
    return { add: (outputs) => void samples.push(outputs), estimate };
  }

  return {
    samples: replicates,
    replicates: 1,
    trialsPerSample: sets.length,
    vary: Object.fromEntries(parameters.map(({ name, value }) => [name, `${value} ± ${steps.join(", ")} %`])),
    measure: "elasticity",
    *design(seed: number): Iterable<Trial[]> {
      for (let row = 0; row < replicates; row++)
        yield sets.map((set) => ({ set, seed: replicateSeed(seed, row) }));
    },
    analyse,
  };
}
