import { describe, expect, test } from "vitest";
import { calibrate } from "../../../entry/api.ts";
import { drawsCsv } from "../../../src/io/report/calibration/tables.ts";
import { inferDirectly } from "../../../src/studies/calibration/inference.ts";
import { cdfDistance, summaryOf } from "../../../src/studies/calibration/scores.ts";
import { inferInWaves } from "../../../src/studies/calibration/waves.ts";
import { csv, drawProblem, logistic, wandering } from "./support.ts";

const line = {
  format: 1,
  parameters: { a: 0, b: 0 },
  time: { step: 10, end: 10 },
  observables: { y: "a + b * t" },
};
const ROWS = [
  [0.3, 1.4],
  [1.7, 1.6],
  [1.7, 2.3],
  [4.1, 2.8],
  [6.25, 4.4],
];
const fit = { a: "normal(0, 2)", b: "normal(0, 1)" };
const quick = { seed: 1, draws: 10 };

/** The exact posterior of a line under those priors, with a noise of 0.5. */
function conjugate() {
  const sum = (term: (t: number, y: number) => number) =>
    ROWS.reduce((total, [t, y]) => total + term(t, y), 0) / 0.25;
  const [aa, ab, bb] = [sum(() => 1) + 1 / 4, sum((t) => t), sum((t) => t * t) + 1];
  const [pullA, pullB, determinant] = [sum((_, y) => y), sum((t, y) => t * y), aa * bb - ab * ab];
  const a = { mean: (bb * pullA - ab * pullB) / determinant, sd: Math.sqrt(bb / determinant) };
  const b = { mean: (aa * pullB - ab * pullA) / determinant, sd: Math.sqrt(aa / determinant) };
  const misfit = sum((_, y) => y * y) - a.mean * pullA - b.mean * pullB;
  const logEvidence = -(ROWS.length * Math.log(2 * Math.PI * 0.25) + Math.log(4 * determinant) + misfit) / 2;
  return { a, b, correlation: -ab / Math.sqrt(aa * bb), logEvidence };
}

function expectNear(found: { mean: number; sd: number }, exact: { mean: number; sd: number }, slack = 1) {
  expect(Math.abs(found.mean - exact.mean) / exact.sd).toBeLessThan(0.12 * slack);
  expect(Math.abs(found.sd / exact.sd - 1)).toBeLessThan(0.09 * slack);
}

describe("a conjugate Gaussian posterior", () => {
  const exact = conjugate();

  test.each([false, true])("is found, with emulate: %s", async (emulate) => {
    const result = await calibrate(line, { data: csv("t,y", ROWS), fit, noise: 0.5, emulate, ...quick });
    expectNear(result.posterior.a, exact.a);
    expectNear(result.posterior.b, exact.b);
    expect(Math.abs(result.identifiability.correlation.a.b - exact.correlation)).toBeLessThan(0.05);
    expect(result.converged).toBe(true);
    if (!emulate) expect(Math.abs(result.logEvidence! - exact.logEvidence)).toBeLessThan(0.2);
  });

  test("is the same in two steps, and through a table of draws", async () => {
    const [early, late] = [csv("t,y", ROWS.slice(3)), csv("t,y", ROWS.slice(0, 3))];
    const steps = { early: { data: early, fit }, late: { data: late } };
    const stepped = await calibrate(line, { steps, noise: 0.5, ...quick });
    const prior = { text: drawsCsv(stepped.steps!.early) };
    const resumed = await calibrate(line, { data: late, prior, noise: 0.5, ...quick });
    // The first posterior's own sampling error is handed on.
    for (const { posterior } of [stepped, resumed]) {
      expectNear(posterior.a, exact.a, 1.5);
      expectNear(posterior.b, exact.b, 1.5);
    }
  });
});

test("unknown noise gives Student's t for a level, and the inverse chi for the noise", async () => {
  const values = [4.1, 5.3, 4.6, 5.9, 5.2, 4.4, 5.5, 4.9, 3.9, 5.2];
  const data = csv(
    "t,y",
    values.map((value, k) => [k % 3, value]),
  );
  const { posterior, noise } = await calibrate(line, { data, fit: { a: "0..10" }, ...quick });
  const squares = values.reduce((sum, value) => sum + (value - 4.9) ** 2, 0);
  expectNear(posterior.a, { mean: 4.9, sd: Math.sqrt(squares / 7 / 10) }, 1.2);
  // E[sd] = sqrt(S / 2) Gamma(4) / Gamma(4.5), and E[sd^2] = S / 7.
  const mean = (Math.sqrt(squares / 2) * 6) / 11.6317284;
  expectNear(noise.y, { mean, sd: Math.sqrt(squares / 7 - mean * mean) }, 1.5);
});

async function coverage(problems: number, solve: (seed: number) => ReturnType<typeof solved>) {
  const hits: number[] = [];
  for (let seed = 1; seed <= problems; seed++) hits.push(...(await solve(seed)));
  return summaryOf(hits).mean;
}

async function solved(
  { problem, truth, random }: ReturnType<typeof drawProblem>,
  infer: typeof inferInWaves,
  replicates: number,
) {
  const { populations } = await infer(problem, { particles: 120, replicates, random });
  const draws = populations.flatMap((own) => own.draws);
  return Array.from(truth, (value, k) => {
    const { low, high } = summaryOf(draws.map(({ values }) => values[k]));
    return Number(value > low && value < high);
  });
}

test("90 % intervals cover the truth 90 % of the time", async () => {
  const share = await coverage(80, (seed) =>
    solved(drawProblem(logistic, ["0.2..1.5", "2..10"], "loguniform(0.03, 0.3)", 2, seed), inferDirectly, 1),
  );
  // 160 intervals give the share a standard error of 0.024.
  expect(Math.abs(share - 0.9)).toBeLessThan(0.06);
});

test("and so do the emulator's", async () => {
  const share = await coverage(40, (seed) =>
    solved(drawProblem(logistic, ["0.2..1.5", "2..10"], "loguniform(0.03, 0.3)", 2, seed), inferInWaves, 1),
  );
  // The standard error is 0.034.
  expect(Math.abs(share - 0.9)).toBeLessThan(0.08);
});

test("a random model's own scatter widens the posterior, on the emulator as with ensembles", async () => {
  const sds = [];
  for (const [infer, replicates] of [
    [inferInWaves, 2],
    [inferDirectly, 16],
  ] as const) {
    const { problem, truth, random } = drawProblem(wandering, ["0.3..0.3001", "2..10"], "0.001..0.002", 4, 1);
    const { populations } = await infer(problem, { particles: 200, replicates, random });
    const { mean, sd } = summaryOf(populations.flatMap(({ draws }) => draws.map(({ values }) => values[1])));
    expect(Math.abs(mean - truth[1])).toBeLessThan(3 * sd);
    sds.push(sd);
  }
  // Each of the 48 steps shows 0.3 level with a kick of 0.15. The model's mean has an error too.
  const exact = 0.15 / 0.3 / Math.sqrt(48);
  for (const sd of sds) expect(Math.abs(sd / exact - 1.08)).toBeLessThan(0.25);
});

test("parameters that act only as a product are named, with the product", async () => {
  const decay = {
    ...line,
    parameters: { a: 0.5, b: 0.6, c: 1 },
    observables: { y: "exp(-a * b * t) + 1e-9 * c" },
  };
  const { identifiability, posterior } = await calibrate(decay, {
    synthetic: { outputs: ["y"], every: 2, noise: 0.005 },
    fit: { a: "0.05..3", b: "0.05..3", c: "0..2" },
    noise: 0.005,
    particles: 400,
    ...quick,
  });
  expect(identifiability.ridges).toMatchObject([
    { parameters: ["a", "b"], combinations: [{ formula: "a * b" }] },
  ]);
  expect(identifiability.uninformed).toEqual(["c"]);
  // Along a b = 0.3 the density is 1 / a, from 0.1 to 3.
  expectNear(posterior.a, { mean: 2.9 / Math.log(30), sd: 0.771 }, 1.5);
});

test("the CDF distance is Wasserstein's", () => {
  expect(cdfDistance([3, 1, 2], [1, 2, 3])).toBe(0);
  expect(cdfDistance([1, 2], [4, 7])).toBeCloseTo(4, 12);
  expect(cdfDistance([0], [-1, 1, 4])).toBeCloseTo(2, 12);
});
