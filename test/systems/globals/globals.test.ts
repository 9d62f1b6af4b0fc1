import { expect, test } from "vitest";
import { finalRow } from "../../support.ts";

const run = (globals, end = 2) => finalRow({ time: { step: end, end }, globals });

test("an oscillator is accurate over one long tick, with no domain", () => {
  const row = run({ x: { initial: 1, rate: "v" }, v: { rate: "-x" }, forced: { rate: "cos(t)" } }, 20);
  expect(row.x).toBeCloseTo(Math.cos(20), 6);
  expect(row.forced).toBeCloseTo(Math.sin(20), 6);
});

test("a stiff equation follows its slow solution", () => {
  expect(run({ y: { rate: "1e9 * (cos(t) - y) - sin(t)" } }).y).toBeCloseTo(Math.cos(2), 7);
});

test("starting values read each other in any order, and a global integrates a field", () => {
  const row = finalRow(`
domain: { size: [2], grid: [10] }
time: { step: 1, end: 1 }
fields: { u: { initial: level * x, reaction: -u } }
globals:
  start: { initial: integral(u) }
  level: { initial: 3 }
  exposure: { rate: mean(u) }`);
  expect(row.start).toBeCloseTo(6, 12);
  expect(row.exposure).toBeCloseTo(3 * (1 - Math.exp(-1)), 4);
});

test("faults name the global", () => {
  expect(() => run({ a: { initial: "b" }, b: { initial: "a" } })).toThrow(/circular: a -> b -> a/);
  expect(() => run({ a: { initial: "log(0)" } })).toThrow(/globals.a.initial: .*finite/);
  expect(() => run({ a: {}, b: { initial: 1, rate: "b^2" } })).toThrow(/"b" grows without bound at t = 1/);
  expect(() => run({ a: { unit: "m", rate: "2 m" } })).toThrow(/globals.a.rate: .*length/);
});
