import fc from "fast-check";
import { expect } from "vitest";
import { readScenarioFile } from "../../src/io/files/library.ts";
import { simulate } from "../support.ts";

/** Runs a library scenario under some of its variants and then an overlay, requires closed budgets, and gives the series. */
export function runnerOf(path: string, ...always: string[]) {
  const { checks: _, variants, ...scenario } = readScenarioFile(path).data as Record<string, object>;
  return (overlay: object, { variant = always, ...options }: Parameters<typeof simulate>[1] = {}) => {
    const simulation = simulate(
      { ...scenario, variants: { ...variants, overlay } },
      { ...options, variant: [variant, "overlay"].flat() },
    );
    const { series, outcome } = simulation.run();
    expect(outcome).toBe("completed");
    expect(simulation.violations()).toEqual([]);
    return series;
  };
}

export const last = (values: number[]) => values.at(-1) as number;
export const spread = (values: number[]) => Math.max(...values) - Math.min(...values);
export const largestRise = (values: number[]) =>
  Math.max(...values.slice(1).map((value, k) => value - values[k]));

/** Each doubling of the resolution must cut the error about fourfold. */
export function expectSecondOrder(errorAt: (n: number) => number, coarsest: number) {
  const [coarse, middle, fine] = [1, 2, 4].map((factor) => errorAt(factor * coarsest));
  expect(Math.abs(Math.log2(coarse / middle) - 2)).toBeLessThan(0.25);
  expect(Math.abs(Math.log2(middle / fine) - 2)).toBeLessThan(0.1);
}

/** Evenly spread, whereas most doubles lie next to zero. */
export const between = (min: number, max: number) =>
  fc.noShrink(fc.nat(1000).map((k) => min + ((max - min) * k) / 1000));
