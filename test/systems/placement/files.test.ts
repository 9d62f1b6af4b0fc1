import { encode } from "fast-png";
import { describe, expect, test } from "vitest";
import { describeData } from "../../../src/cli/commands/check-data.ts";
import { readScenarioText } from "../../../src/io/files/library.ts";
import { piffOf } from "../../../src/io/piff.ts";
import { readPng } from "../../../src/io/readers/png.ts";
import { finalRow, simulate } from "../../support.ts";

const start = (scenario: object, file: string | Uint8Array) => {
  const { series } = simulate({ time: { end: 1 }, ...scenario }, { files: { own: file } });
  return Object.fromEntries(Object.entries(series).map(([name, values]) => [name, values[0]]));
};

/** A grey image from rows of digits, the top row first. */
const image = (...rows: string[]) =>
  encode({
    width: rows[0].length,
    height: rows.length,
    channels: 1,
    data: Uint8Array.from(rows.join(""), Number),
  });

describe("a list of cells", () => {
  const listed = (place: object = {}) => ({
    units: { length: "mm" },
    domain: { size: [2, 2], origin: [-1, -1] },
    cells: { T_cell: { radius: 0.005, variables: { GFP: { initial: 7 } } }, tumour: { radius: 0.01 } },
    place: [{ file: "own", ...place }],
    observables: {
      n: "count(tumour)",
      where: "sum(x + 10 * y)",
      r: "largest(radius, T_cell)",
      green: "sum(GFP)",
    },
  });

  test("without headings has types by number, and lengths in um", () => {
    expect(start(listed(), "100,0,0,1.000e+00\r\n0,-50,0,0\n")).toMatchObject({
      n: 1,
      where: -0.4,
      green: 7,
    });
  });

  test("with headings has types by name, volumes and variables", () => {
    const rows = [
      "x,y,z,type,volume,custom:GFP",
      `0,0,0,t cell,${(4000 * Math.PI) / 3},skip`,
      "50,0,0,T cell,,2",
      "0,90,0,big",
    ];
    const { n, r, green } = start(listed({ types: { big: "tumour" } }), rows.join("\n"));
    expect([n, green]).toEqual([1, 9]);
    expect(r).toBeCloseTo(0.01, 12);
  });

  test("may come from a spreadsheet, with its own unit", () => {
    expect(start(listed({ type: "tumour" }), "Cells\n\nX (mm);Y (mm)\n0,5;0,25\n").where).toBe(3);
  });

  test.each([
    ["0,0,0,2", {}, /own:1: this cell is of the type "2"/],
    ["0,0,0,0\n0,0,5,0", {}, /own:2: this cell has z = 5/],
    ["0,0,0,0\n2000,0,0,0", {}, /own:2: this cell lies outside the domain/],
    ["0,0,0,0.5", {}, /own:1: a type is a name or a whole number/],
    ["x,y,z,type,apoptosis\n0,0,0,tumour,1", {}, /own:2: this cell has a value for "apoptosis"/],
    ["0,0,0,0", { types: { 5: "tumour" } }, /types\.5: in the file/],
    ["0,0,0,0", { count: 3 }, /"count" has nothing to do/],
  ])("%j with %j is refused", (text, place, message) => {
    expect(() => start(listed(place), text)).toThrow(message);
  });
});

describe("drawn cells", () => {
  const drawn = (place: object = {}, periodic: string[] = []) => ({
    domain: { size: [8, 4], periodic },
    potts: {
      site: 1,
      temperature: 5,
      energy: { size: 1 },
      contact: { A: { A: 2, B: 3, medium: 2 }, B: { B: 2, medium: 2 } },
    },
    cells: { A: { body: "potts", volume: 5 }, B: { body: "potts", volume: 5 } },
    place: [{ file: "own", ...place }],
    observables: {
      n: "count()",
      a: "sum(sites, A)",
      b: "sum(sites, B)",
      top: "largest(y)",
      left: "smallest(x)",
      size: "sum(volume)",
    },
  });

  test("of a PIFF file include both ends, add up by id and cover earlier ones", () => {
    const text = "0 A 0 2 0 1 0 0 \n5 A 4 4 0 0 0 0\n1 B 2 4 0 2 0 0\n0 B 7 7 3 3 0 0\n9 Medium 3 3 0 0 0 0";
    expect(start(drawn(), text)).toMatchObject({ n: 2, a: 5, b: 8, size: 10 });
  });

  test("come back from the PIFF file of a run, also across a periodic edge", () => {
    const scenario = { time: { step: 1, end: 5 }, ...drawn({}, ["x"]) };
    const first = simulate(scenario, { files: { own: "1 A 7 7 0 1 0 0\n1 A 0 0 0 1 0 0\n2 B 3 4 1 2 0 0" } });
    expect(first.series.left[0]).toBe(0);
    const { series } = first.run();
    const again = start(scenario, piffOf(first.frame()) as string);
    for (const name of ["a", "b", "top", "left"]) expect(again[name]).toBeCloseTo(series[name].at(-1), 12);
  });

  test.each([
    ["0 A 0 8 0 0 0 0", /own:1: this box lies outside the lattice of 8 x 4 x 1/],
    ["0 A 0 1 0 0 0 0\n1 A 3 2 0 0 0 0", /own:2: this box ends before it starts in x/],
    ["0 A 0 1 0 0 0 0\n1 A 3 4 0 0 0", /own:2: .* has 7 fields/],
    ["Include Clusters\n1 0 A 0 1 0 0 0 0", /own:2: cell 0 has a value for "cluster"/],
  ])("%j is refused", (text, message) => {
    expect(() => start(drawn(), text)).toThrow(message);
  });

  test("of an image are its labels, or the pieces of a mask", () => {
    const own = drawn({ type: "A", size: "drawn" });
    expect(start(own, image("3500", "0003"))).toMatchObject({ n: 2, a: 12, top: 3, left: 3 });
    const pieces = start(own, image("1100", "0001"));
    expect(pieces).toMatchObject({ n: 2, a: 12, top: 3, left: 2 });
    expect(pieces.size).toBeCloseTo(12, 12);
  });
});

describe("a mask", () => {
  const size = 200;
  const disc = Array.from({ length: size }, (_, row) =>
    Array.from({ length: size }, (_, x) => Number(Math.hypot(x + 0.5 - 100, row + 0.5 - 70) < 60)).join(""),
  );

  test("bounds a field as the shape that it shows does", () => {
    const centreIn = (shape: object, options = {}) =>
      finalRow(
        {
          domain: { size: [2, 2], grid: [40, 40], shape },
          time: { step: 1, end: 2 },
          fields: {
            u: { diffusion: 1, reaction: 4, method: "implicit", step: 0.1, boundary: { edge: { value: 0 } } },
          },
          observables: { centre: "at(u, 1, 1.3)" },
        },
        options,
      ).centre;
    const exact = centreIn({ disc: { centre: [1, 1.3], radius: 0.6 } });
    expect(centreIn({ image: { file: "own" } }, { files: { own: image(...disc) } }) / exact).toBeCloseTo(
      1,
      2,
    );
  });

  test("is read alike at any depth and with any channels", () => {
    const forms = [
      { channels: 1, depth: 1, data: Uint8Array.of(0b10100000, 0b01000000) },
      { channels: 1, depth: 16, data: Uint16Array.of(300, 0, 300, 0, 300, 0) },
      { channels: 2, data: Uint8Array.of(9, 255, 9, 0, 9, 255, 0, 255, 9, 255, 9, 0) },
      { channels: 3, data: Uint8Array.from([1, 0, 1, 0, 1, 0].flatMap((on) => [0, 200 * on, 0])) },
      {
        channels: 1,
        palette: [
          [255, 0, 0],
          [0, 0, 0],
        ],
        data: Uint8Array.of(0, 1, 0, 1, 0, 1),
      },
    ];
    for (const form of forms) {
      const { labels } = readPng(encode({ width: 3, height: 2, ...form }), "own");
      expect([...labels].map(Math.sign)).toEqual([0, 1, 0, 1, 0, 1]);
    }
  });

  test("is refused if it is damaged", () => {
    expect(() => readPng(image(...disc).subarray(0, 100), "own")).toThrow("own: this PNG image is damaged");
  });
});

const data = process.env.INTIMA_REFERENCE_DATA;
test.skipIf(data === undefined).each([
  ["physicell-cells/worm.csv", { counts: { cells: 11 }, types: { 0: 11 } }],
  ["physicell-cells/fibre-crosslinks.csv", { counts: { cells: 41 }, types: { 0: 1, 1: 39, 2: 1 } }],
  ["physicell-cells/custom-division.csv", { counts: { cells: 4 }, types: { default: 4 } }],
  [
    "physicell-cells/immune-function.csv",
    { counts: { cells: 28 }, types: { "fast T cell": 5, "tumor cell": 20 } },
  ],
  ["physicell-rules/tumour-immune.csv", { counts: { rules: 27 } }],
  ["physicell-rules/immune-function.csv", { counts: { rules: 5 } }],
  ["piff/bacterium-macrophage-walls.piff", { counts: { cells: 16, sites: 4881 } }],
  ["piff/foam.piff", { counts: { cells: 226, sites: 10201 } }],
  ["piff/compartments.piff", { counts: { cells: 9, sites: 108 } }],
])("the published %s is understood (needs INTIMA_REFERENCE_DATA)", (path, expected) => {
  expect(describeData(readScenarioText(`${data}/formats/${path}`), "unnamed")?.json).toMatchObject(expected);
});
