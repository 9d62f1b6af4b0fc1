import { expect, test } from "vitest";
import { calibrate } from "../../../entry/api.ts";
import { inProcess } from "../../../src/studies/executor.ts";
import { type Job, runJob } from "../../../src/studies/job.ts";
import { builtInSystems } from "../../../systems/index.ts";

const GROWTH = {
  format: 1,
  units: { length: "um" },
  parameters: {
    r: { value: 0.6, range: [0.1, 2] },
    start: { value: "20 um", range: [0, 100] },
    limit: { value: "1 mm", range: [0.2, 5] },
    dose: 0,
  },
  time: { step: 0.5, end: 8 },
  globals: { size: { unit: "um", initial: "start", rate: "(r - dose) * size * (1 - size / limit)" } },
  observables: { size: { value: "size", unit: "mm" } },
};

/** Five patients, each with a rate and a start, and a limit that they share. */
const rows = [0, 1, 2, 3, 4].flatMap((k) =>
  [0, 1, 2, 3.5, 5, 8].map((t) => {
    const size = 0.8 / (1 + (800 / (10 + 10 * k) - 1) * Math.exp(-(0.5 + 0.2 * k) * t));
    return `p${k},${t},${size * (1 + 0.01 * Math.sin(7 * t + k))}`;
  }),
);
const SETTINGS = {
  data: { text: ["experiment,t,size", ...rows].join("\n") },
  fit: ["r", "start", "limit"],
  each: ["r", "start"],
  compare: "log",
  method: "least-squares",
  starts: 1,
  draws: 10,
  seed: 1,
} as const;

async function fitted(options: object, scenario: object = GROWTH) {
  const inner = inProcess(builtInSystems);
  const jobs: Job[] = [];
  const run = (given: Iterable<Job>) => {
    const round = [...given];
    jobs.push(...round);
    return inner.run(round);
  };
  const result = await calibrate(scenario, {
    ...SETTINGS,
    ...options,
    executor: { run, close: inner.close },
  } as never);
  return { ...result, gradients: jobs.filter(({ gradient }) => gradient).length };
}

test("least squares with many unknowns takes exact gradients, and ends at the same fit for less", async () => {
  const [exact, plain] = [await fitted({}), await fitted({ gradients: false })];
  expect([exact.converged, exact.gradients > 0, plain.gradients]).toEqual([true, true, 0]);
  // A gradient costs up to three runs.
  expect(exact.runs + 2 * exact.gradients).toBeLessThan(plain.runs);
  expect(exact.posterior.limit.mean).toBeCloseTo(0.8, 1);
  for (const [name, { mean, sd }] of Object.entries(plain.posterior)) {
    expect(Math.abs(exact.posterior[name].mean - mean)).toBeLessThan(0.01 * sd);
    expect(exact.posterior[name].sd / sd).toBeCloseTo(1, 2);
  }
});

test("a job's gradient is that of its series, in the columns' and the parameters' own units", () => {
  const set = { r: 0.7, limit: 0.5, start: 30, dose: 0.1 };
  const [times, weights] = [
    [0, 1.5, 7.8],
    [20, -1, 0.5],
  ];
  const scenario = { ...GROWTH, time: { step: 0.5, end: 7.8, record_at: times } };
  const by = ["limit", "start", "r"] as const;
  const gradient = { by, rows: [{ observable: "size", times, weights }] };
  const { taken } = runJob({ scenario, seed: 1, set, gradient }, builtInSystems);
  for (const [k, name] of by.entries()) {
    const [up, down] = [1.001, 0.999].map((factor) => {
      const { series } = runJob(
        { scenario, seed: 1, set: { ...set, [name]: set[name] * factor } },
        builtInSystems,
      );
      return series.size.reduce((sum, value, row) => sum + value * weights[row], 0);
    });
    expect((up - down) / (0.002 * set[name]) / Number(taken?.[k][0])).toBeCloseTo(1, 3);
  }
});

test("readings between ticks go without gradients, unless those are asked for", async () => {
  const coarse = { ...GROWTH, time: { step: 1, end: 8 } };
  expect(await fitted({}, coarse)).toMatchObject({ converged: true, gradients: 0 });
  await expect(fitted({ gradients: true }, coarse)).rejects.toThrow(/t = 3.5 falls between two ticks/);
});
