import { expect } from "vitest";
import { simulate } from "../../support.ts";
import { steady, vessel } from "../walls/support.ts";

export { observe, tube } from "../walls/support.ts";

/** A steady flow past a wall at y = 1, with a layer half as thick behind it. */
export const tissue = (layer, ...changes) =>
  vessel(
    steady,
    { domain: { grid: [8, 9] }, flow: { equations: "stokes", density: null, solve_interval: 1000 } },
    { layers: { intima: { thickness: 0.5, ...layer } } },
    ...changes,
  );

export const time = (step, end) => ({ time: { step, end } });

/** The last row of a run that must complete with its budgets closed. */
export function endOf(scenario, options = {}) {
  const simulation = simulate(scenario, options);
  const { series, outcome } = simulation.run();
  expect(outcome).toBe("completed");
  expect(simulation.violations()).toEqual([]);
  return Object.fromEntries(Object.entries(series).map(([name, values]) => [name, values.at(-1) as number]));
}
