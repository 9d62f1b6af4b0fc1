import { expect, test } from "vitest";
import { csvTable } from "../../../src/io/csv.ts";
import { Moments } from "../../../src/studies/statistics.ts";
import { finalRow, resume, simulate } from "../../support.ts";

const SCAN = { of: "u", at: 2, bins: [16, 12], blur: 0.05, gain: "1e4 mm^2" };
const MLEM = {
  scan: "photo",
  mlem: { lumps: [9, 9], from: [0.1, 0.1], to: [0.9, 0.9], variance: 0.004, iterations: 200 },
};
const SPOT = "exp(-((x - 0.4)^2 + (y - 0.5)^2) / (2 * 0.004))";
const AMOUNT = 2 * Math.PI * 0.004;

const model = (more: object = {}, scan: object = {}) => ({
  units: { length: "mm", time: "h" },
  domain: { size: [1, 1], grid: [40, 40] },
  time: { step: 1, end: 3 },
  fields: { u: { unit: "1/mm^2", initial: SPOT, reaction: "log(2) * u / 1 h", tolerance: 1e-6 } },
  scans: { photo: { ...SCAN, ...scan } },
  ...more,
});
const countsOf = (simulation: ReturnType<typeof simulate>) => {
  simulation.run();
  return [...simulation.tables()[0].rows()].map((row) => row.at(-1) as number);
};

test("a scan is taken at its times, of the source as it is then", () => {
  const scenario = model(
    { observables: { counts: "photo.counts" } },
    { of: "u * (1 + t / 1 h)", at: [1, 3], noise: false },
  );
  const { series } = simulate(scenario, { record: 0.5 }).run();
  const shares = series.counts.map((counts) => Number((counts / (1e4 * AMOUNT * 16 * 12)).toFixed(2)));
  expect(shares).toEqual([0, 0, 4, 4, 4, 4, 32]);
});

test("counts are Poisson, and follow the run's seed unless the scan has its own", () => {
  const flat = (more: object, seed: number) =>
    countsOf(simulate(model({}, { of: 0, bins: [40, 40], background: 900, ...more }), { seed }));
  const { mean, sd } = Moments.of(flat({}, 1));
  expect(Math.abs(mean - 900)).toBeLessThan(3);
  expect(Math.abs(sd - 30)).toBeLessThan(2);
  expect(flat({}, 2)).not.toEqual(flat({}, 1));
  expect(flat({ seed: 1 }, 2)).toEqual(flat({}, 1));
});

test.each([1, 2, 3])("both methods find a spot in %i dimensions", (axes) => {
  const each = <T>(value: T) => Array(axes).fill(value);
  const spot = `exp(-(${["x", "y", "z"]
    .slice(0, axes)
    .map((axis) => `(${axis} - 0.5)^2`)
    .join("+")}) / 0.02)`;
  const row = finalRow({
    domain: { size: each(1), grid: each(24) },
    time: { end: 0, step: 1 },
    scans: { photo: { of: spot, bins: each(10), blur: 0.08, gain: 1e6, background: 5 } },
    reconstructions: {
      lattice: { scan: "photo", mlem: { lumps: each(5), variance: 0.01, iterations: 100 } },
      free: { scan: "photo", fit: { lumps: 1 } },
    },
    observables: {
      a: `max(abs(lattice - ${spot}))`,
      b: `max(abs(free - ${spot}))`,
      variance: "free.variance",
    },
  });
  expect(Math.max(row.a, row.b)).toBeLessThan(0.03);
  expect(row.variance).toBeCloseTo(0.01, 3);
});

test("a run that is resumed before or after a scan equals an unbroken one", () => {
  const scenario = model({
    reconstructions: { found: MLEM, drawn: { copy: "found", draw: { moves: 50 } } },
    observables: { total: "integral(drawn)" },
  });
  const whole = simulate(scenario).run();
  expect(whole.series.total.map((total) => Math.round((10 * total) / AMOUNT))).toEqual([0, 0, 40, 40]);
  for (const until of [1, 2]) {
    const first = simulate(scenario, { until });
    first.run();
    expect(resume(first, { until: 3 }).run()).toEqual(whole);
  }
});

test("the table of a scan, read as measurements in any order, starts a field", () => {
  const source = simulate(
    model({ reconstructions: { found: MLEM }, observables: { total: "integral(found)" } }),
  );
  const { series } = source.run();
  const [table] = source.tables();
  const rows = [...table.rows()].reverse();
  const measured = (text: string) =>
    model(
      {
        files: { data: { text } },
        reconstructions: { found: MLEM },
        fields: { u: { initial: "found" } },
        observables: { total: "integral(u)" },
      },
      { of: undefined, at: undefined, file: "data" },
    );

  expect(finalRow(measured(csvTable(table.columns, rows))).total).toBe(series.total.at(-1));
  const inMicrons = rows.map(([, x, y, count]) => [1000 * Number(x), 1000 * Number(y), count]);
  expect(finalRow(measured(csvTable(["x (um)", "y (um)", "Counts"], inMicrons))).total).toBe(
    series.total.at(-1),
  );
  for (const [wrong, message] of [
    [rows.slice(1), /rows for 191 of 192 bins, and none for that at \(0.96875, 0.958333\)/],
    [[...rows, rows[0]], /data:194: .* already has a count, in line 2/],
    [[[0, 0.5, 0.5, 1]], /data:2: no bin has its centre at \(0.5, 0.5\)/],
    [[[...rows[0].slice(0, 3), -1]], /data:2: a count cannot be negative/],
  ] as const)
    expect(() => simulate(measured(csvTable(table.columns, wrong)))).toThrow(message);
});

test("a later stage takes a reconstruction up in its own units, and each run draws its own", () => {
  const staged = (start: object, at = 2) => ({
    ...model({ scans: undefined, time: { step: 1 } }),
    stages: {
      before: {
        prepare: true,
        time: { end: 2 },
        scans: { photo: { ...SCAN, at, seed: 5 } },
        reconstructions: { found: MLEM },
      },
      later: {
        units: { length: "um" },
        domain: { size: [1000, 1000], grid: [50, 50] },
        time: { end: 0 },
        reconstructions: { start: { copy: "found", ...start } },
        fields: { u: { unit: "1/um^2", initial: "start" } },
        observables: { total: "integral(u)" },
      },
    },
  });
  const total = (start: object, seed: number) => finalRow(staged(start), { seed }).total;
  expect(total({}, 1) / (4 * AMOUNT)).toBeCloseTo(1, 2);
  expect(total({}, 2)).toBe(total({}, 1));

  const draw = { draw: { moves: 100, step: "0.01 /mm^2" } };
  expect(total(draw, 2)).not.toBe(total(draw, 1));
  expect(total(draw, 2) / total({}, 1)).toBeCloseTo(1, 1.5);
  expect(() => total({ draw: { moves: 1, largest_height: "1 /mm^2" } }, 1)).toThrow(
    /start outside its prior/,
  );
  expect(() => finalRow(staged({}, 3))).toThrow(/"photo" ended before it was taken/);
});

test("a source beyond the lumps is warned of", () => {
  const warnings = (from: number[]) => {
    const simulation = simulate(
      model({ reconstructions: { found: { ...MLEM, mlem: { ...MLEM.mlem, from } } } }),
    );
    simulation.run();
    return simulation.warnings;
  };
  expect(warnings([0.1, 0.1])).toEqual([]);
  expect(warnings([0.45, 0.1])).toEqual([expect.stringContaining('"found" reaches beyond its lumps')]);
});

test.each([
  [{}, { at: 1.5 }, /not a multiple of the step/],
  [{}, { at: [2, 1] }, /times must rise/],
  [{}, { of: undefined }, /either "of" a source or read from a "file"/],
  [{}, { of: "u - 1" }, /scans.photo.of: a source must be 0 or more.* t = 2/],
  [{}, { gain: "1 h" }, /units do not convert/],
  [{}, { from: [0, 0] }, /"from" and "to" go together/],
  [{}, { from: [2, 0], to: [3, 1] }, /outside the domain/],
  [{}, { noise: false, seed: 1 }, /takes no seed/],
  [{ reconstructions: { a: { ...MLEM, scan: "foto" } } }, {}, /unknown scan "foto"/],
  [{ reconstructions: { a: { scan: "photo" } } }, {}, /give one method/],
  [{ reconstructions: { a: { copy: "a" } } }, {}, /unknown earlier reconstruction/],
  [{ reconstructions: { a: { scan: "photo", fit: { lumps: 99 } } } }, {}, /only 192 bins/],
  [{ reconstructions: { a: { scan: "photo", fit: { lumps: 1 }, draw: { moves: 1 } } } }, {}, /can be drawn/],
  [{ reconstructions: { a: MLEM }, fields: { u: { initial: "a" } } }, { at: 0 }, /circular/],
])("%j with the scan %j is refused", (more, scan, message) => {
  expect(() => simulate(model(more, scan)).run()).toThrow(message);
});
