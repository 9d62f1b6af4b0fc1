import { describe, expect, test } from "vitest";
import { readScenarioFile } from "../../src/io/files/library.ts";
import { finalRow, resume, simulate } from "../support.ts";

const DECAY = `
format: 1
name: decay
units: { time: s }
parameters: { k: { value: 0.5 /s, range: [0, 2] }, start: 2 }
time: { step: 0.5, end: 2 }
globals: { level: { initial: start, unit: 1, rate: -k * level } }
variants: { fast: { parameters: { k: 1 } } }
checks: [{ name: unread, expect: [{ value: level, above: 0, origin: exact, source: none }] }]
`;
const files = { decay: DECAY };
const chain = (stage: object, top: object = {}) => ({
  units: { time: "min" },
  ...top,
  stages: {
    fill: { time: { step: 1, end: 3 }, globals: { store: { unit: 1, rate: 1 } } },
    drain: { scenario: "decay", ...stage },
  },
});

describe("a scenario as a stage", () => {
  test.each([
    ["as it is", {}, {}, 2 * Math.exp(-1)],
    ["under a variant", { variant: "fast" }, {}, 2 * Math.exp(-2)],
    ["with another value, in its own unit", { parameters: { k: "60 /min" } }, {}, 2 * Math.exp(-2)],
    ["fed by the stage before", { parameters: { start: "after(fill, store)" } }, {}, 3 * Math.exp(-1)],
    ["with a parameter of the file", {}, { parameters: { k: "15 /min" } }, 2 * Math.exp(-0.5)],
    ["with keys laid over it", { time: { end: 4 } }, {}, 2 * Math.exp(-2)],
  ])("runs %s", (_, stage, top, level) => {
    expect(finalRow(chain(stage, top), { files }).level).toBeCloseTo(level, 5);
  });

  test("is written out, so a checkpoint needs no other file", () => {
    const source = chain({ parameters: { start: "after(fill, store)" } });
    const simulation = simulate(source, { files });
    for (let step = 0; step < 5; step++) simulation.step();
    expect(resume(simulation).run()).toEqual(simulate(source, { files }).run());
  });

  test("says how one of its parameters can be set", () => {
    expect(() => simulate(chain({}), { files, set: { k: 1 } })).toThrow(
      /"k" is a constant of the stage "drain": to set it, declare it/,
    );
  });

  test("is found in the library by its name", () => {
    const { readFile } = readScenarioFile("bench/workloads/diffusion.yaml", "scenarios");
    expect(readFile?.("cavity", "scenario").text).toContain("name: cavity");
    expect(() => readFile?.("cavty", "scenario")).toThrow(/cavity/);
  });

  test.each([
    [{ variant: "fats" }, DECAY, /stages.drain.variant: .*fast/],
    [{ parameters: { strat: 1 } }, DECAY, /stages.drain.parameters.strat: .*start/],
    [{ parameters: { start: "after(fill, stor)" } }, DECAY, /stages.drain.parameters.start: .*store/],
    [{}, DECAY.replace("-k *", "-q *"), /stages.drain.scenario: in decay, globals.level.rate: .*"q"/],
    [{}, `${DECAY}changes: []`, /decay has "changes"/],
    [{}, "[1]", /decay is not a scenario/],
    [{ scenario: "other" }, DECAY, /give "other" in the option "files"/],
    [{ scenario: undefined, variant: "fast" }, DECAY, /of which "scenario"/],
  ])("names the place of a fault", (stage, decay, message) => {
    expect(() => simulate(chain(stage), { files: { decay } })).toThrow(message);
  });
});

describe("only_if", () => {
  const stage = (rate: number, rest: object = {}) => ({
    time: { end: 2 },
    globals: { u: { rate } },
    ...rest,
  });
  const source = (last: object = {}) => ({
    parameters: { limit: 1 },
    time: { step: 1 },
    stages: {
      grow: stage(1),
      treat: stage(-0.5, { only_if: "after(grow, u) > limit" }),
      watch: stage(10, { observe: { treated: "ran(treat)" }, ...last }),
    },
  });

  test("a skipped stage takes no time, and the next goes on from the one before", () => {
    expect(finalRow(source())).toMatchObject({ t: 6, u: expect.closeTo(21), treated: 1 });
    const { series } = simulate(source(), { set: { limit: 5 } }).run();
    expect(series.stage).toEqual([1, 1, 1, 3, 3, 3]);
    expect([series.t[5], series.u[5], series.treated[5]]).toEqual([4, expect.closeTo(22), 0]);
  });

  test("a run whose last stages are skipped is complete", () => {
    const { outcome, series } = simulate(source({ only_if: "after(treat, u) > 0" }), {
      set: { limit: 5 },
    }).run();
    expect([outcome, series.t.at(-1)]).toEqual(["completed", 2]);
  });

  test("a run resumes beyond a skipped stage, and the condition can be steered", () => {
    const simulation = simulate(source());
    simulation.step();
    simulation.setParameter("limit", 5);
    for (let step = 0; step < 3; step++) simulation.step();
    expect(simulation.stage.stage.name).toBe("watch");
    expect(resume(simulation).run()).toEqual(simulation.run());
  });

  test("its faults are found before the run", () => {
    expect(() => simulate(source({ only_if: "after(grow, v) > 0" }))).toThrow(/stages.watch.only_if/);
    expect(() => simulate({ stages: { one: stage(1, { only_if: "1" }) } })).toThrow(/always run/);
  });
});

test("a warning is given once, with its time", () => {
  const simulation = simulate({ time: { step: 1, end: 4 }, warn: [{ when: "t > 1.5", say: "It is late." }] });
  expect(simulation.warnings).toEqual([]);
  simulation.run();
  expect(simulation.warnings).toEqual(["It is late (first at t = 2)"]);
  expect(resume(simulation).warnings).toEqual(simulation.warnings);
});
