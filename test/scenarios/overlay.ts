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
