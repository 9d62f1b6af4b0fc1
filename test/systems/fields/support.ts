import { expect } from "vitest";
import { simulate } from "../../support.ts";

export const METHODS = ["adaptive", "implicit", "split", "alternating", "explicit"];

export function box(dimensions, count, more = {}) {
  return { size: Array(dimensions).fill(1), grid: Array(dimensions).fill(count), ...more };
}

/** Runs a scenario, requires closed budgets, and returns the final value of each observable. */
export function solve(scenario) {
  const simulation = simulate(scenario);
  const { series } = simulation.run();
  expect(simulation.violations()).toEqual([]);
  return Object.fromEntries(Object.entries(series).map(([name, values]) => [name, values.at(-1)]));
}

export function errorOf(domain, time, u, exact, norm = "max") {
  return solve({ domain, time, fields: { u }, observables: { error: `${norm}(abs(u - (${exact})))` } }).error;
}

/** The order of accuracy, from the errors at a resolution and at twice that. */
export function orderOf(errorAt, resolution) {
  return Math.log2(errorAt(resolution) / errorAt(2 * resolution));
}
