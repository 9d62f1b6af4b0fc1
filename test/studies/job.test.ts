import { expect, test } from "vitest";
import { createSimulation, loadScenario, readScenario, run } from "../../entry/node.ts";
import { runJob } from "../../src/studies/job.ts";

const DOSED = {
  format: 1,
  units: { time: "h" },
  parameters: { k: "0.5 /min", start: 1, dose: 2, span: 2, late: 0 },
  require: [{ that: "k > 0", or_refuse: "The rate is positive" }],
  time: { step: 0.25, end: "span", record: 0.4 },
  changes: [{ at: 1, set: { late: 1 } }],
  globals: { drug: { initial: "start * uniform(1, 2)", rate: "late - k * drug / 60", noise: 0.1 } },
  events: { injection: { at: 0, every: 0.6, set: { drug: "drug + dose" } } },
  stop: { overdose: "drug > 20" },
};

const STAGED = {
  format: 1,
  parameters: { k: 1, start: 1 },
  globals: { y: { initial: "start", rate: "-k * y" } },
  stages: {
    settle: { prepare: true, time: { end: 1 } },
    held: { parameters: { k: 3 }, time: { end: 1, step: 0.5 } },
    free: { time: { end: 1, step: 0.5 } },
  },
};

const PATTERNED = { ...DOSED, observables: { rough: "drug * noise(t)" } };

const doses = [
  { k: 0.2, start: 3, dose: 1 },
  { k: 0.9, start: 1, dose: 30 },
  { k: 0.4, start: 2, dose: 5 },
  { span: 1.1 },
  { span: 1.7 },
  {},
];

test.each([
  ["events, changes, noise and a stop", DOSED, doses],
  ["a pattern that is drawn while building", PATTERNED, doses],
  ["stages", STAGED, [{ k: 2 }, { k: 0.5 }, { start: 4 }]],
  ["plaque-control", readScenario("plaque-control"), [{ phi: 0.1 }, { phi: 0.5 }]],
])("jobs in a row equal runs made alone, bit for bit, with %s", (name, source, sets) => {
  const until = name === "plaque-control" ? 5 : undefined;
  const { data, systems } = loadScenario(source, { until });
  for (const [seed, set] of sets.entries()) {
    const { series, stateHash, outcome } = run(source, { seed, set, until });
    expect(runJob({ scenario: data, seed, set, hash: true }, systems)).toMatchObject({
      series,
      stateHash,
      outcome,
    });
  }
});

test("a model restarts unless a new value is part of its structure", () => {
  const simulation = createSimulation(DOSED, { restartable: true });
  expect(simulation.restart({ k: 2, start: 2, dose: 1 }, 5)).toBe(true);
  expect(simulation.restart({ span: 3 }, 5)).toBe(false);
});

test("a value that the scenario refuses fails its run alone, in the same words whatever ran before", () => {
  const { data, systems } = loadScenario(DOSED);
  const [first, good, second] = [-1, 1, -1].map((k) =>
    runJob({ scenario: data, seed: 1, set: { k } }, systems),
  );
  expect(first).toMatchObject({
    outcome: "failed",
    set: { k: -1 },
    error: expect.stringContaining("The rate is positive"),
  });
  expect(good.outcome).toBe("completed");
  expect(second).toEqual(first);
});
