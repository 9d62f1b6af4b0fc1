import { describe, expect, test } from "vitest";
import { calibrate } from "../../../entry/api.ts";
import { csv } from "./support.ts";

const decay = {
  format: 1,
  units: { time: "h", length: "um" },
  parameters: { k: { value: "0.5 /h", range: [0.01, 2] }, start: "4 um", dose: 1 },
  time: { step: 1, end: 4, record: 2 },
  globals: { u: { initial: "start", rate: "-dose * k * u" } },
  observables: { size: { value: "u", unit: "um" }, T: "u / start" },
  variants: { idle: { parameters: { k: 0 } } },
};
const TIMES = [0, 0.37, 1.9, 2.001, 7.3];
const size = (t: number, start = 4, k = 0.3) => start * Math.exp(-k * t);
const plain = csv(
  "t,size",
  TIMES.map((t) => [t, size(t)]),
);

function fitted(options: Parameters<typeof calibrate>[1], scenario: object = decay) {
  return calibrate(scenario, {
    fit: ["k"],
    method: "least-squares",
    starts: 1,
    draws: 10,
    seed: 1,
    ...options,
  });
}

describe("a table is read", () => {
  test.each<[string, object]>([
    ["between ticks and beyond the end", { data: plain }],
    [
      "in other units",
      {
        data: csv(
          "Time (min),Size [mm]",
          TIMES.map((t) => [60 * t, size(t) / 1000]),
        ),
      },
    ],
    [
      "with a unit for the time's heading",
      {
        data: csv(
          "days,size",
          TIMES.map((t) => [t / 24, size(t)]),
        ),
      },
    ],
    [
      "with both T and t",
      {
        data: csv(
          "T,t",
          TIMES.map((t) => [size(t, 1), t]),
        ),
      },
    ],
    [
      "with a parameter for a column",
      {
        data: csv(
          "DOSE,size",
          [0.5, 1, 2].map((dose) => [dose, size(4 * dose)]),
        ),
      },
    ],
    ["on a logarithmic scale", { data: plain, compare: "log" }],
    [
      "through mappings and a filter",
      {
        data: csv(
          "clock,left,right,line",
          TIMES.flatMap((t) => [
            [t - 5, size(t), size(t), "A"],
            [t - 5, 9, 9, "B"],
          ]),
        ),
        columns: { t: { column: "clock", offset: 5 }, size: ["left", "right"] },
        where: { line: "A" },
      },
    ],
  ])("%s", async (_, options) => {
    const { posterior, warnings } = await fitted(options);
    expect(posterior.k.mean).toBeCloseTo(0.3, 5);
    expect(warnings).toEqual([]);
  });

  test("with gaps and idle columns, which are named", async () => {
    const data = csv("t,size,sizes,note", [
      [0, 4, 1, "x"],
      [1, "NA", 1, "x"],
      [2, size(2), 1, "x"],
      [3, "", 1, "x"],
    ]);
    const { warnings, readings } = await fitted({ data });
    expect(readings).toBe(2);
    expect(warnings).toEqual([
      'data.csv: nothing in the model matches the columns "sizes" (did you mean "size"?), "note"',
      "data.csv: 2 of 4 readings are missing",
    ]);
  });

  test("with each reading's own standard deviation", async () => {
    const data = csv("t,size,size_sd", [
      [0, 3, 1],
      [0, 8, 2],
    ]);
    const { posterior } = await fitted({ data, fit: { start: "0..10" } });
    expect(posterior.start).toMatchObject({
      mean: expect.closeTo(4, 5),
      sd: expect.closeTo(Math.sqrt(0.8), 5),
    });
  });

  test.each(["value", "correlation"] as const)("as a profile of a field, by %s", async (compare) => {
    const front = {
      format: 1,
      parameters: { w: { value: 1, range: [0.5, 5] } },
      domain: { size: [10], grid: [200] },
      time: { step: 1, end: 1 },
      fields: { c: { initial: "exp(-x / w)" } },
    };
    const brightness = compare === "value" ? 1 : 255;
    const data = csv(
      "t,x,c",
      [0.5, 1, 2.2, 4, 7].map((x) => [1, x, brightness * Math.exp(-x / 2)]),
    );
    const { posterior } = await fitted({ data, fit: ["w"], compare, noise: 0.01 }, front);
    expect(posterior.w.mean).toBeCloseTo(2, 1);
  });
});

test.each<[object, string]>([
  [
    { data: csv("t,sise", [[1, 2]]) },
    `data.csv:1: no column is one of the model's observables (size, T); nothing matches "sise" (did you mean "size"?)`,
  ],
  [{ data: csv("when,size", [[1, 2]]) }, 'no column is the time; nothing matches "when"'],
  [
    {
      data: csv("t,size", [
        [0, 2],
        [-1, 2],
      ]),
    },
    "data.csv:3: the time is -1",
  ],
  [
    {
      data: csv("t,size", [
        [0, 2],
        [1, "big"],
      ]),
    },
    'data.csv:3: column "size" should be a number, but is "big"',
  ],
  [{ data: csv("t,size (s)", [[0, 2]]) }, '"s" is not a unit of length'],
  [{ data: csv("t,size,k", [[0, 2, 1]]) }, '"k" cannot be fitted, since a column'],
  [{ data: plain, where: { size: 77 } }, "no row of data.csv has 77"],
  [{ data: plain, fit: ["kk"] }, 'unknown parameter "kk"'],
  [{ data: plain, fit: undefined }, "name the parameters to fit"],
  [{ data: plain, noise: { T: 1 } }, 'unknown measured output "T"'],
  [{ data: plain, noise: 0 }, "a standard deviation is positive"],
  [{ data: plain, points: 50 }, "this is for the method smc"],
  [{ data: plain, cross_validate: "replicates" }, "at least two replicates"],
  [{ data: { b: plain }, experiments: { a: { data: plain } } }, 'unknown step or experiment "b"'],
  [{}, "there are no data"],
])("bad input %# is refused", async (options, message) => {
  await expect(fitted(options)).rejects.toThrow(message);
});

test("experiments share a parameter, have one each, hold one, or are only foretold", async () => {
  const course = (start: number, k: number) =>
    csv(
      "t,size",
      TIMES.map((t) => [t, size(t, start, k)]),
    );
  const { posterior, warnings, comparisons } = await fitted({
    fit: { k: null, start: "1..10" },
    each: ["start"],
    experiments: {
      single: { data: course(2, 0.3) },
      double: { data: course(7, 0.6), set: { dose: 2 } },
      control: { data: course(5, 0), variant: "idle" },
      unseen: { data: course(4, 0.9), set: { dose: 1, start: 4 }, held_out: true },
    },
  });
  const means = Object.entries(posterior).map(([name, { mean }]) => [name, Number(mean.toFixed(4))]);
  expect(Object.fromEntries(means)).toEqual({
    k: 0.3,
    "start@single": 2,
    "start@double": 7,
    "start@control": 5,
  });
  expect(warnings).toContain('"k" is not fitted to "control", which gives it a value or lacks it');
  expect(comparisons.map(({ cdfError }) => cdfError > 1)).toEqual([false, false, false, true]);
});

test("cross-validation scores each replicate by a fit to the others", async () => {
  const rows = [1, 2].flatMap((t) => [4, 4, 5].map((start, k) => [t - 1, "abc"[k], size(t - 1, start)]));
  const options = {
    data: csv("t,replicate,size", rows),
    fit: { start: "1..9" },
    set: { k: 0.3 },
    noise: 1e-6,
  };
  const { crossValidation } = await fitted({ ...options, cross_validate: "replicates" });
  expect(crossValidation!.folds.map(({ name, cdfError }) => [name, Math.round(10 * cdfError) / 10])).toEqual([
    ["replicate a", 12.5],
    ["replicate b", 12.5],
    ["replicate c", 20],
  ]);
  const restarted = await fitted({ ...options, cross_validate: "replicates", first_reading: "start" });
  expect(restarted.crossValidation).toMatchObject({ readings: 3, cdfError: expect.closeTo(0, 2) });
});

describe("runs that give nothing", () => {
  const fragile = {
    ...decay,
    require: [{ that: "k < 1.5 /h", or_refuse: "too fast" }],
    stop: { gone: "u < 0.002 um" },
  };
  const sampled = { data: plain, fit: ["k"], noise: 0.05, particles: 100, draws: 10, seed: 1 };

  test.each([false, true])("are counted and left out, with emulate: %s", async (emulate) => {
    const { posterior, failed, failures, unusable } = await calibrate(fragile, { ...sampled, emulate });
    expect(Math.abs(posterior.k.mean - 0.3)).toBeLessThan(posterior.k.sd);
    expect(failed).toBeGreaterThan(0);
    expect(failures.every(({ set, error }) => set.k >= 1.5 && error.includes("too fast"))).toBe(true);
    expect(unusable.reason).toMatch(/ended as "gone" at t = \d, before the reading at 7.3/);
  });

  test("end the study, with the cause, if they are all there is", async () => {
    await expect(calibrate(fragile, { ...sampled, fit: { k: "1.6..2" } })).rejects.toThrow(
      /only 0 of 50.*too fast/s,
    );
  });
});

test("readings after until are fitted, and a warning says so", async () => {
  const about = async (until?: number) =>
    (await fitted({ data: plain, until })).warnings.filter((text) => text.includes("until"));
  expect(await about(2)).toEqual([expect.stringContaining('2 of 5 readings lie after "until"')]);
  expect(await about()).toEqual([]);
});
