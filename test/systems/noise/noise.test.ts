import { expect, test } from "vitest";
import { finalRow, resume, simulate } from "../../support.ts";

const COUNT = 4000;

function paths(type, observe, { size = [1e3, 1e3], start = [1, 500], step = 0.02, end = 1 } = {}) {
  return {
    domain: { axes: ["V", "B"], size },
    time: { step, end, record: end },
    cells: { path: { body: "point", ...type } },
    place: [{ type: "path", at: Array(COUNT).fill(start) }],
    observables: { mean: `average(${observe})`, square: `average((${observe})^2)` },
  };
}

/** Within four standard errors. */
function expectMean(source, expected) {
  const { mean, square } = finalRow(source);
  expect(Math.abs(mean - expected)).toBeLessThan(4 * Math.sqrt((square - mean * mean) / COUNT));
}

test("noise on a path is read in Ito's sense, and each axis has its own", () => {
  const motion = { velocity: ["0.3 * V", 0], noise: ["0.6 * V", 2] };
  expectMean(paths({ motion }, "V"), Math.exp(0.3));
  expectMean(paths({ motion }, "log(V)"), 0.3 - 0.18);
  expectMean(paths({ motion }, "displacement.B^2"), 4);
  expectMean(paths({ motion }, "displacement.B * log(V)"), 0);
});

test("reflected paths settle to a density that goes as 1 / noise^2", () => {
  const options = { size: [1, 1], start: [0.5, 0.5], step: 0.004, end: 1 };
  expectMean(paths({ motion: { noise: ["1 + V", 0] } }, "V", options), 2 * Math.LN2 - 1);
});

test("a cell variable with noise is an Ornstein-Uhlenbeck process", () => {
  const variables = { level: { rate: "-level", noise: 0.5 } };
  expectMean(paths({ variables }, "level^2"), 0.125 * (1 - Math.exp(-2)));
});

const wiener = { time: { step: 0.01, end: 40 }, globals: { W: { noise: 3 }, other: { noise: 3 } } };

test("a global with noise has the quadratic variation of a Wiener process of its own", () => {
  const { W, other } = simulate(wiener).run().series;
  const covariation = (a, b) =>
    a.slice(1).reduce((sum, _, k) => sum + (a[k + 1] - a[k]) * (b[k + 1] - b[k]), 0);
  expect(Math.abs(covariation(W, W) / (9 * 40) - 1)).toBeLessThan(4 * Math.sqrt(2 / 4000));
  expect(Math.abs(covariation(W, other) / (9 * 40))).toBeLessThan(4 * Math.sqrt(1 / 4000));
});

test("a noisy run does not depend on where it is stopped", () => {
  const stopped = simulate(wiener, { until: 0.505 });
  stopped.run();
  expect(resume(stopped, { until: 1 }).run().stateHash).toBe(simulate(wiener, { until: 1 }).run().stateHash);
});

test("noise that is not a number stops the run", () => {
  const source = { time: { end: 1 }, globals: { Y: { initial: -1, noise: "sqrt(Y)" } } };
  expect(() => simulate(source).run()).toThrow(/globals.Y.noise: the noise is NaN/);
});
