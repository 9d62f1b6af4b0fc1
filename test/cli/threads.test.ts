import { pathToFileURL } from "node:url";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { createSimulation } from "../../entry/index.ts";
import { nodeHelpers } from "../../entry/node-threads.ts";
import { RunError } from "../../src/core/errors.ts";
import { Heap } from "../../src/core/heap.ts";
import { Task } from "../../src/core/threads/task.ts";
import { Team } from "../../src/core/threads/team.ts";
import { listLibrary, readScenarioFile } from "../../src/io/files/library.ts";
import { workspace } from "./support.ts";

const startHelper = nodeHelpers(pathToFileURL("dist/node-helper.js"));

/** They split even small jobs, and the helpers do a part of each. */
const teams = [1, 2, 4].map((threads) => new Team(threads, startHelper, { grain: 300, insists: true }));
afterAll(() => teams.forEach((team) => void team.dismiss()));

/** Takes a scenario through its start and some ticks with each team. Returns the parts that the helpers did. */
function expectSameBits(source, ticks, options = {}) {
  const before = teams.map(({ helped }) => helped);
  const ends = teams.map((team) => {
    const simulation = createSimulation(source, { ...options, seed: 1, team });
    for (let tick = 0; tick < ticks; tick++) simulation.step();
    return { hash: simulation.stateHash(), series: simulation.series, violations: simulation.violations() };
  });
  expect(ends).toEqual([ends[0], ends[0], ends[0]]);
  return { helped: Math.min(teams[1].helped - before[1], teams[2].helped - before[2]), ...ends[0] };
}

const TISSUE = (domain, rest = "") => `format: 1
units: { length: um, time: min }
domain: ${domain}
time: { step: 0.5, end: 100, record: 1 }
fields: { oxygen: { initial: 38 + x / 50, diffusion: 1000, reaction: -0.1 * oxygen, method: split, boundary: { xmin: { value: 38 } } } }
mechanics: { method: adams-bashforth }
cells:
  small: { radius: 4, uptake: { oxygen: 1 + x / 100 }, footprint: centre, transitions: [{ rate: 0.05, divide: true }] }
  large: { radius: 11, drag: 2, secretion: { oxygen: 3 }, footprint: centre ${rest} }
place: [{ type: large, count: 20 }, { type: small, count: 300, spacing: 4 }]
observables: { mean_oxygen: mean(oxygen), spread: average(x^2) }
`;

const REACTING = (method, shape = "") => `format: 1
domain: { size: [61, 47], grid: [61, 47] ${shape} }
time: { step: 0.1, end: 10, record: 0.1 }
fields:
  u: { initial: 1 + sin(x / 5) * cos(y / 7) / 2, diffusion: 1, reaction: u * exp(-v) - u * y / 100, method: ${method} }
  v: { initial: x / 61, diffusion: 0.5 + u / 10, reaction: tanh(u) - v, method: ${method} }
observables: { total: integral(u) }
`;

/** Coarser or shorter forms of those whose start or first tick takes long. */
const LIGHTER = {
  "backward-step": { set: { n: 12 } },
  couette: { set: { n: 34 } },
  cylinder: { set: { n: 8 } },
  "colon-angiogenesis": { set: { n: 16 }, until: 0.05 },
  "tumour-cahn-hilliard": { set: { n: 32 }, until: 0.002 },
  "tumour-phase-field": { set: { n: 32 }, until: 0.05 },
  "plaque-multiscale": { variant: "steady", set: { n: 12 } },
  "plaque-early": { set: { n: 16, nx: 40 } },
  "stenosis-rupture": { set: { h: 0.05 } },
  coagulation: { until: 0.1 },
};

describe("one, two and four threads give the same bits", () => {
  const helped = new Map();
  test.each(listLibrary("scenarios").map(({ name, path }) => [name, path]))("%s", (name, path) => {
    helped.set(name, expectSameBits(readScenarioFile(path, "scenarios"), 1, LIGHTER[name]).helped);
  });

  test("and the helpers had a share in most of those", () => {
    expect([...helped.values()].filter((parts) => parts > 0).length).toBeGreaterThan(helped.size / 2);
  });

  test.each([
    ["spheres of two sizes in a box", TISSUE("{ size: [110, 110, 110], grid: [21, 14, 11] }")],
    [
      "drifting discs across periodic edges",
      TISSUE("{ size: [300, 300], grid: [45, 40], periodic: [y] }", ", motion: { velocity: [0, 9] }"),
    ],
    ["explicit reactions", REACTING("explicit")],
    ["reactions within a shape", REACTING("explicit", ", shape: { disc: { centre: [30, 23], radius: 22 } }")],
    ["alternating directions", REACTING("alternating")],
  ])("%s, which are those of one piece but for rounding", (_, text) => {
    const { helped, series, violations } = expectSameBits(text, 6);
    // Only one part of each job is sure to go to a helper.
    expect(helped).toBeGreaterThanOrEqual(6);
    expect(violations).toEqual([]);

    const whole = createSimulation(text, { seed: 1 });
    for (let tick = 0; tick < 6; tick++) whole.step();
    for (const [name, values] of Object.entries(whole.series))
      expect(series[name].at(-1) / values.at(-1), name).toBeCloseTo(1, 9);
  });
});

describe("a helper that fails", () => {
  /** Runs a job that does `mishap` in any thread but this one. */
  function job(mishap, start = startHelper) {
    const heap = new Heap();
    heap.team = new Team(2, start, { insists: true, patience: mishap.includes("exit") ? 2 : 60 });
    onTestFinished(() => heap.team.dismiss());
    const task = new Task(heap, { source: `return () => { ${mishap} };` }, () => 0);
    return () => task.run(64, 1e6);
  }

  test("by throwing ends the job with its message", () => {
    expect(job('throw new Error("out of luck")')).toThrow(/a thread of the run failed: out of luck/);
  });

  test("by dying in mid-part is given up", () => {
    expect(job("process.exit(3)")).toThrow(/a thread of the run failed: it has not answered for 2 s/);
  });

  test.each([
    ["by not starting", 'throw new Error("no such luck")', /no such luck/],
    ["by dying between jobs", "process.exit(3)", /stopped with exit code 3/],
  ])("%s fails the run as soon as that is known", async (_, code, message) => {
    const dying = nodeHelpers(new URL(`data:text/javascript,${encodeURIComponent(code)}`));
    const text = REACTING("explicit").replace("end: 10", "end: 1e6");
    const simulation = createSimulation(text, { team: new Team(2, dying, { grain: 100 }) });
    const stepOn = async () => {
      for (;;) {
        for (let tick = 0; tick < 20; tick++) simulation.step();
        await new Promise((resume) => setTimeout(resume, 5));
      }
    };
    const error = await stepOn().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(RunError);
    expect(error.message).toMatch(message);
  });
});

test("helpers see memory that was added after they began", () => {
  const heap = new Heap();
  heap.team = teams[1];
  const source =
    "return (from, to, _, at) => { new Float64Array(memory.buffer, at, to).fill(1, from); return to - from; };";
  const fill = new Task(heap, { source });
  for (let length = 1000; length < 2e6; length *= 3) {
    const array = heap.float64(length);
    expect(fill.run(length, 10, array.byteOffset)).toBe(length);
    expect(array.indexOf(0)).toBe(-1);
  }
});

const LARGE = `format: 1
domain: { size: [64, 64, 64], grid: [64, 64, 64] }
time: { step: 1, end: 150, record: 50 }
fields: { u: { initial: x * y + z, diffusion: 1, reaction: -u / 100, method: split } }
`;

test("a small model starts no thread, and a large one none before its first tick", () => {
  const refuse = () => expect.unreachable();
  expect(createSimulation(REACTING("explicit"), { team: new Team(4, refuse) }).run().outcome).toBe(
    "completed",
  );
  const simulation = createSimulation(LARGE, { team: new Team(4, refuse) });
  simulation.step();
  expect(() => simulation.run()).toThrow(/could not be started/);
});

test("a number of threads that cannot be had is refused", () => {
  expect(() => new Team(1.5, startHelper)).toThrow(/whole number of threads from 1 up, not 1.5/);
  expect(() => createSimulation(REACTING("explicit"), { threads: 2 })).toThrow(/intima\/node/);
});

test("the command gives the same hash with threads, also when it is resumed with others", () => {
  const { intima } = workspace({ "large.yaml": LARGE });
  const quiet = "--frames 0 --no-report --json";
  const { stateHash } = intima(`run large.yaml --seed 1 --threads 1 --out one ${quiet}`).json;
  expect(intima(`run large.yaml --seed 1 --threads 4 --until 100 --out four ${quiet}`)).toMatchObject({
    status: 0,
    stderr: "",
  });
  expect(intima("resume four --until 150 --threads 2 --no-report --json").json.stateHash).toBe(stateHash);
});
