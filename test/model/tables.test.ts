import { describe, expect, test } from "vitest";
import { curveThrough, fourierSeries, INTERPOLATIONS } from "../../src/numerics/curves.ts";
import { finalRow, simulate } from "../support.ts";

const read = (table: object, value: string, files?: Record<string, string>) =>
  finalRow(
    {
      units: { length: "cm", time: "s" },
      tables: { f: table },
      time: { step: 1, end: 0 },
      observables: { value },
    },
    { files },
  ).value;

const rows = [
  [0, 4],
  [1, 8],
  [3, 0],
];

describe("a table", () => {
  test.each([
    [{ rows }, "f(0.25)", 5],
    [{ rows }, "f(-1) + f(9)", 4],
    [{ rows, interpolation: "cosine" }, "f(1/3)", 5],
    [{ rows, period: "span" }, "f(6.25) + f(-2)", 13],
    [{ rows, period: 5 }, "f(9) + f.period", 7],
    [{ rows, units: ["ms", "mm"] }, "f(1 ms)", 0.8],
    [
      {
        rows: [
          [0, "0 mm"],
          ["1 min", "1 m"],
        ],
      },
      "f(30)",
      50,
    ],
    [
      {
        rows: [
          [0, 2, 0],
          [3, 5, "90 deg"],
        ],
        harmonics: true,
        period: 6,
      },
      "f(1)",
      -3,
    ],
  ])("%j gives %s = %d", (table, value, expected) => {
    expect(read(table, value)).toBeCloseTo(expected, 12);
  });

  test("takes the units of its file's headings before its own", () => {
    const table = { file: "q.csv", units: ["s", "mL/s"] };
    expect(read(table, "f(0.5)", { "q.csv": "t_ms,Q_L_min\n0,0\n1000,6\n" })).toBeCloseTo(50, 12);
    expect(read(table, "f(0.5)", { "q.csv": "t,Q\n0,0\n1,6\n" })).toBeCloseTo(3, 12);
  });

  test.each([
    [
      {
        rows: [
          [1, 0],
          [1, 2],
        ],
      },
      "f(0)",
      /rows\[1\]: the arguments must rise/,
    ],
    [{ rows, period: 2 }, "f(0)", /more than the period/],
    [{ rows, units: ["s", "cm"] }, "f(1 cm)", /expected time but found length/],
    [{ rows }, "f", /is a table: give it an argument/],
    [{ rows, harmonics: true }, "f(0)", /has 3 values, not 2/],
    [{ file: "q.csv" }, "f(0)", /give "q.csv" in the option "files"/],
  ])("%j is refused", (table, value, message) => {
    expect(() => read(table, value)).toThrow(message);
  });

  test("can stand in an equation that is solved implicitly", () => {
    const { series } = simulate(`
tables: { f: { rows: [[0, 1], [2, -1]] } }
time: { step: 1, end: 1 }
globals: { u: { initial: 0, rate: 1e6 * f(u) } }`).run();
    expect(series.u.at(-1)).toBeCloseTo(1, 5);
  });
});

test("each curve's slope is the derivative of its value", () => {
  const curves = [
    ...INTERPOLATIONS.map((kind) => curveThrough([0, 1, 3, 4], [1, 2, 7, 1], kind, true)),
    fourierSeries([{ order: 2, amplitude: 3, phase: 1 }], 4),
  ];
  for (const { value, slope } of curves) {
    for (const x of [0.3, 1.7, 7.6])
      expect(slope(x)).toBeCloseTo((value(x + 1e-6) - value(x - 1e-6)) / 2e-6, 6);
  }
});

test("a smooth curve has no corner, even where it repeats, and does not overshoot", () => {
  const { value, slope } = curveThrough([0, 1, 1.1, 3, 4], [1, 2, 9, 0, 1], "smooth", true);
  for (const x of [0, 1, 1.1, 3]) expect(slope(x - 1e-10)).toBeCloseTo(slope(x + 1e-10), 5);

  const values = Array.from({ length: 401 }, (_, k) => value(k / 100));
  expect(Math.min(...values)).toBeCloseTo(0, 12);
  expect(Math.max(...values)).toBeCloseTo(9, 12);
});
