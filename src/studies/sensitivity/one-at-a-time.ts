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
      const centre = Moments.of(samples.map(([trial]) => trial[output]).filter(Number.isFinite));

      const indices = parameters.map((_, k): Statistics => {
        const first = 1 + k * signed.length;
        const across = between(first + steps.length - 1, first + steps.length);
        const scale = centre.mean === 0 ? Number.NaN : 100 / (2 * steps[0] * centre.mean);
        const value = scale * across.mean;
        const error =
          (Math.abs(scale) * studentReach(level, across.count - 1) * across.sd) / Math.sqrt(across.count);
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
