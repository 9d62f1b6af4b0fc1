import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ensemble, verify } from "../../entry/index.ts";
import { Scenario } from "../../src/model/loading/scenario.ts";
import { Preparations } from "../../src/model/preparations.ts";
import { onStageClock } from "../../src/model/series.ts";
import { Simulation } from "../../src/model/simulation.ts";
import { builtInSystems } from "../../systems/index.ts";
import { finalRow, resume, simulate } from "../support.ts";

/** Weeks of growth on a line, a beat without space, and seconds of cells in a window that the growth placed. */
const STORY = `
format: 1
units: { length: mm, time: week }
parameters: { growth: 0.1 mm/week, site: 6 mm, strength: 0.3 mm, D: 4 um^2/s }
stages:
  plaque:
    domain: { size: [10], grid: [50] }
    time: { step: 0.4, end: 5, record: 1.5 }
    fields:
      height: { unit: mm, reaction: growth * exp(-((x - site) / 1 mm)^2) }
    observables:
      peak: at(height, site)
      centre: integral(x * height) / max(integral(height), 1e-30 mm^2)
  beat:
    units: { time: s }
    time: { step: 0.03, end: 1, record: 0.25 }
    globals:
      load: { unit: mm, rate: "after(plaque, peak) / 1 s" }
    until: load > strength
    stop_after: { no_rupture: load <= strength }
  clot:
    units: { length: um, time: s }
    domain:
      origin: ["after(plaque, centre) - 50 um"]
      size: [100]
      grid: [10]
    time: { step: 0.5, end: 3, record: 1 }
    fields:
      wound: { initial: "after(plaque, height)", unit: um }
    cells:
      platelet: { body: point, motion: { diffusivity: D } }
    place: [{ type: platelet, count: 5 }]
    observables: { middle: mean(x), depth: mean(wound), spread: average(displacement.x^2) }
`;
const WEEK = 7 * 86400;

describe("stages of different physics", () => {
  test("each has its own clock and units, and reads the results of those before it", () => {
    const { series, outcome } = simulate(STORY).run();
    const [plaque, beat, clot] = [1, 2, 3].map((position) => onStageClock(series, position));
    expect(outcome).toBe("completed");
    expect(plaque.t).toEqual([0, 1.5, 3, 4.5, 5]);
    expect(beat.t).toEqual([0, 0.25, 0.5, 0.63]);
    expect(clot.t).toEqual([0, 1, 2, 3]);
    expect(series.t.at(-1)).toBeCloseTo(5 + 3.63 / WEEK, 13);
    expect(clot.middle[0]).toBeCloseTo(6000, 3);
    expect(clot.depth[0]).toBeCloseTo(1000 * plaque.peak.at(-1), 6);
    expect(clot.peak).toEqual(Array(4).fill(Number.NaN));
  });

  test("an early outcome skips the rest, whose columns stay", () => {
    const { series, outcome } = simulate(STORY, { set: { growth: 0.01 } }).run();
    expect(outcome).toBe("no_rupture");
    expect(series.stage.at(-1)).toBe(2);
    expect(series.depth.every(Number.isNaN)).toBe(true);
  });

  test("the end of the run cuts any stage short, and draws out the last", () => {
    expect(finalRow(STORY, { until: 2 })).toMatchObject({ t: 2, stage: 1 });
    expect(finalRow(STORY, { until: 5 })).toMatchObject({ t: 5, stage: 1 });
    expect(simulate(STORY, { until: "5 week + 0.1 s" }).run().outcome).toBe("completed");
    expect(finalRow(STORY, { until: "5 week + 10.63 s" }).stage_time).toBeCloseTo(10, 6);
  });

  test("a run that is stopped after any step goes on as if it had not been", () => {
    const whole = simulate(STORY).run();
    const simulation = simulate(STORY);
    while (!simulation.finished) {
      simulation.step();
      expect(resume(simulation).run()).toEqual(whole);
    }
  });

  test("so does one that was given an earlier end", () => {
    const until = "5 week + 4 s";
    const whole = simulate(STORY, { until }).run();
    for (const first of [0, 3.3, 5, "5 week + 0.1 s", "5 week + 1.9 s"]) {
      const stopped = simulate(STORY, { until: first });
      stopped.run();
      expect(resume(stopped, { until }).run()).toEqual(whole);
    }
  });

  test("record acts on the stages that share the run's unit, and changes no state", () => {
    const { series, stateHash } = simulate(STORY, { record: 2.5 }).run();
    expect(onStageClock(series, 1).t).toEqual([0, 2.5, 5]);
    expect(onStageClock(series, 3).t).toEqual([0, 1, 2, 3]);
    expect(stateHash).toBe(simulate(STORY).run().stateHash);
  });

  test("an added observable is recorded wherever it can be read", () => {
    const simulation = simulate(STORY, { observe: { cells: "count()" } });
    expect(simulation.observables.at(-1).stages.map(({ name }) => name)).toEqual(["clot"]);
    expect(() => simulate(STORY, { observe: { slip: "mean(heigth)" } })).toThrow(/--observe slip.*"height"/);
  });

  test("steering in any stage is replayed from the file", () => {
    const property = fc.property(fc.nat(40), (steps) => {
      const simulation = simulate(STORY);
      for (let k = 0; k < steps; k++) simulation.step();
      simulation.setParameter("D", 9);
      const result = simulation.run();
      expect(result.parameters.D).toBe(9);
      expect(result.stateHash).not.toBe(simulate(STORY).run().stateHash);
      expect(simulate(simulation.replayable).run()).toEqual(result);
    });
    fc.assert(property, { seed: 1, numRuns: 6, examples: [[13], [35], [36]] });
  });

  test("a check can read one stage on its clock", async () => {
    const checks = `
checks:
  - name: story
    origin: exact
    source: The load rises at a constant rate
    expect:
      - { stage: beat, at: 500 ms, value: load, expected: 0.25, tolerance: 0.01 }
      - { stage: plaque, value: peak, expected: 5 * growth, tolerance: 2 % }
      - { stage: plaque, value: peak, expected: 1, tolerance: 2 % }`;
    const result = await verify(STORY + checks);
    expect(result.checks.map(({ pass }) => pass)).toEqual([true, true, false, true]);
  });
});

const twoStages = (first, second, rest = {}) => ({
  time: { step: 1 },
  stages: { one: { time: { end: 2 }, ...first }, two: { time: { end: 2 }, ...second } },
  ...rest,
});

describe("what goes on by name", () => {
  const tissue = {
    domain: { size: [10, 4], grid: [20, 8] },
    fields: { u: { initial: "exp(-3 * x^2)", diffusion: 0.1, reaction: "-0.1 * u" } },
    globals: { exposure: { initial: 1, rate: "mean(u)" } },
  };

  test("two stages that change nothing are one run", () => {
    const fields = { u: { ...tissue.fields.u, method: "explicit" } };
    const split = simulate(twoStages({}, {}, { ...tissue, fields }));
    const whole = simulate({ ...tissue, fields, time: { step: 1, end: 4 } });
    expect(split.run().series.exposure.at(-1)).toBeCloseTo(whole.run().series.exposure.at(-1), 12);
    expect(split.frame().layers[0].values).toEqual(whole.frame().layers[0].values);
    expect(split.budgets().map(({ name }) => name)).toEqual(["one: u", "two: u"]);
    expect(split.violations()).toEqual([]);
  });

  test("a field is interpolated to another grid, unless the stage starts it afresh", () => {
    const fields = { u: { initial: "x + 2 * y" }, v: { initial: 1 } };
    const window = { domain: { origin: [2, 1], size: [3, 2], grid: [7, 9] }, fields: { v: { initial: 5 } } };
    const observables = { error: "max(abs(u - x - 2 * y))", fresh: "mean(v)" };
    const row = finalRow(twoStages({}, window, { domain: tissue.domain, fields, observables }));
    expect(row).toMatchObject({ error: expect.closeTo(0, 12), fresh: 5 });
  });

  test("cells keep their identity and values, in the new units, if they lie in the new domain", () => {
    const source = twoStages(
      {},
      {
        units: { length: "mm", time: "min" },
        domain: { size: [0.05, 0.05] },
        time: { end: 30 },
        place: [{ type: "cell", at: [[0.04, 0.04]] }],
      },
      {
        units: { length: "um", time: "h" },
        domain: { size: [100, 100] },
        cells: {
          cell: {
            radius: "2 um",
            variables: { drug: { unit: "1", rate: "1 /h" } },
            states: { young: { transitions: [{ after: "1.5 h", to: "old" }] }, old: {} },
          },
        },
        place: [
          {
            type: "cell",
            at: [
              [80, 80],
              [10, 20],
            ],
          },
        ],
      },
    );
    const simulation = simulate(source);
    simulation.run();
    const [{ properties, centres }] = simulation.frame().layers;
    const column = (name) => [...properties.find((property) => property.name === name).values];
    expect(column("id")).toEqual([2, 3]);
    expect(column("state")).toEqual([1, 0]);
    expect(column("drug")).toEqual([expect.closeTo(2.5, 9), expect.closeTo(0.5, 9)]);
    expect(column("radius")[0]).toBeCloseTo(0.002, 12);
    expect(centres[1][0]).toBeCloseTo(0.02, 12);
  });

  test("Potts cells keep their shapes", () => {
    const simulation = simulate(
      twoStages(
        { time: { end: 60 } },
        {},
        {
          domain: { size: [30, 30], periodic: ["x", "y"] },
          potts: { site: 1, step: 1, temperature: 10, contact: { cell: { cell: 4, medium: 4 } } },
          cells: { cell: { body: "potts", volume: 40, energy: { size: 2 } } },
          place: [{ type: "cell", count: 12 }],
        },
      ),
    );
    const owners = () =>
      simulation
        .frame()
        .layers.find(({ kind }) => kind === "lattice")
        .owners.slice();
    while (!simulation.stage.isOver) simulation.step();
    const before = owners();
    simulation.step();
    expect(simulation.stage.stage.name).toBe("two");
    expect(owners()).toEqual(before);
    simulation.run();
    expect(simulation.violations()).toEqual([]);
  });

  test("stages draw different numbers, and share their patterns", () => {
    const rest = { globals: { W: { noise: 1 } }, observe: { texture: "noise(0.3)" } };
    const { W, texture } = simulate(twoStages({}, {}, rest)).run().series;
    expect(W[4] - W[3]).not.toBeCloseTo(W[1] - W[0], 6);
    expect(new Set(texture).size).toBe(1);
  });

  test("a change outlasts its stage, and gives way to a stage's own value", () => {
    const rest = {
      parameters: { k: 1 },
      globals: { y: { rate: "k" } },
      changes: [{ at: 1, set: { k: 10 } }],
    };
    expect(finalRow(twoStages({}, {}, rest)).y).toBeCloseTo(31, 9);
    expect(finalRow(twoStages({ parameters: { k: 0 } }, {}, rest)).y).toBeCloseTo(20, 9);
    expect(finalRow(twoStages({}, { parameters: { k: 0 } }, rest)).y).toBeCloseTo(11, 9);
  });
});

describe("a stage that prepares", () => {
  const therapy = (growth = "r * n") => ({
    format: 1,
    parameters: { r: 0.5, kill: 1 },
    time: { step: 0.5, end: 1 },
    definitions: { dose: "kill" },
    globals: { n: { initial: 1, rate: `${growth} - dose * n` } },
    observe: { toxicity: "kill * t" },
    stages: { growth: { prepare: true, time: { end: 4 }, definitions: { dose: 0 } }, treatment: {} },
  });

  test("comes before time 0, and leaves no rows", () => {
    const { series } = simulate(therapy()).run();
    expect(Object.keys(series)).toEqual(["t", "n", "toxicity"]);
    expect(series.t).toEqual([0, 0.5, 1]);
    expect(series.n[0]).toBeCloseTo(Math.exp(2), 6);
    expect(simulate(therapy(), { until: 0 }).run().series.t).toEqual([0]);
  });

  test("is run again only if something that it reads has changed, and gives the same bits", () => {
    const preparations = new Preparations();
    const isRecalled = (source, set, seed) => {
      const scenario = new Scenario(source, builtInSystems, { set });
      const simulation = new Simulation(scenario, { seed, preparations });
      const recalled = simulation.stage.isOver;
      const fresh = new Simulation(scenario, { seed });
      expect(simulation.run()).toEqual(fresh.run());
      expect(simulation.checkpoint()).toEqual(fresh.checkpoint());
      return recalled;
    };
    expect(isRecalled(therapy(), {}, 1)).toBe(false);
    expect(isRecalled(therapy(), { kill: 2 }, 2)).toBe(true);
    expect(isRecalled(therapy(), { r: 0.6 }, 1)).toBe(false);

    const random = therapy("(r + noise(1)) * n");
    expect([1, 1, 2].map((seed) => isRecalled(random, {}, seed))).toEqual([false, true, false]);
  });
});

test("an ensemble matches runs on each stage's own clock", async () => {
  const source = twoStages(
    { time: { end: 50 }, until: "y > 3" },
    {},
    { format: 1, globals: { y: { rate: 1, noise: 1 } } },
  );
  const { mean, count } = await ensemble(source, { replicates: 20, seed: 1 });
  const second = onStageClock(mean, 2);
  expect(second.t).toEqual([0, 1, 2]);
  expect(second.y[0]).toBeGreaterThan(3);
  expect(count.slice(-3)).toEqual([20, 20, 20]);
});

describe("faults", () => {
  const globals = { y: { rate: 1 } };

  test.each([
    [{}, { globals: { y: { rate: "z" } } }, /stages.two.globals.y.rate: unknown name "z"/],
    [{}, { globals: { y: { rat: 1 } } }, /stages.two.globals.y.rat: unknown key/],
    [{}, { globals: { y: { rate: "after(two, y)" } } }, /unknown earlier stage "two"/],
    [{}, { parameters: { k: 1 } }, /declare it at the top/],
    [{}, { changes: [] }, /belongs to the whole run/],
    [{}, { prepare: true }, /no later stage/],
    [{ time: {} }, {}, /stages.one: say how long/],
    [{}, { units: { time: "s" } }, /needs a unit of time too/],
    [
      { units: { length: "mm" } },
      { units: { length: "um" } },
      /globals.y: in the stage "two", the two stages have different units/,
    ],
  ])("%j then %j is refused before the first step", (first, second, message) => {
    expect(() => simulate(twoStages(first, second, { globals }))).toThrow(message);
  });

  test("a shape that depends on a result is judged when the result is there", () => {
    const source = (size) =>
      twoStages({}, { domain: { size: [size] }, observables: { answer: 42 } }, { globals });
    expect(finalRow(source("after(one, y)")).answer).toBe(42);

    const simulation = simulate(source("-after(one, y)"));
    expect(() => simulation.run()).toThrow(
      expect.objectContaining({ name: "RunError", message: expect.stringMatching(/stages.two.domain.size/) }),
    );
    expect(simulation.result().series.t).toEqual([0, 1, 2]);
  });
});
