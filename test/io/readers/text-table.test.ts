import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../src/core/errors.ts";
import { TIME } from "../../../src/expr/dimension.ts";
import { parseUnit, rescale } from "../../../src/expr/unit.ts";
import { TextTable } from "../../../src/io/readers/text-table.ts";
import { decodeLeniently } from "../../../src/io/text.ts";

/** The times in s and the flows in uL/s. */
function read(contents: string | Uint8Array) {
  const table = new TextTable(decodeLeniently(Buffer.from(contents), "q.csv"), "q.csv");
  return [
    ["t", "s"],
    ["flow rate", "uL/s"],
  ].map(([name, text]) => {
    const [column, wanted] = [table.need(name), parseUnit(text)];
    const unit = table.unit(column, wanted.dimension) ?? wanted;
    return table.rows.map((row) => rescale(table.number(row, column), unit, wanted));
  });
}

const CLEAN = "t (s),flow rate (µL/s)\n0,1.5\n0.25,-1234.5\n";

test.each([
  ["the clean file", CLEAN],
  ["UTF-16 with CR LF", Buffer.from(`\ufeff${CLEAN.replaceAll("\n", "\r\n")}`, "utf16le")],
  ["a legacy code page", Buffer.from(`Müller's data\n${CLEAN}`, "latin1")],
  ["the Greek mu", CLEAN.replace("µ", "μ")],
  ["semicolons and decimal commas", "t (s);flow rate (µL/s)\n0;1,5\n0,25;-1.234,5"],
  ["a declared delimiter", "sep=;\nt;flow rate\n0;1,5\n0,25;\u22121234,5"],
  ["quoted decimal commas", 't,flow rate\n0,"1,5"\n"0,25","-1234,5"'],
  ["tabs", CLEAN.replaceAll(",", "\t")],
  ["spaces under a commented header", "# t flow_rate\n0   1.5\n 0.25 -1.2345e3"],
  ["capitals and underscores", "T_MS,FLOW_RATE_ML_S\n0,0.0015\n250,-1.2345"],
  ["other ways to give units", "t in ms, FlowRate [mm3 s-1]\n0, 1.5\n250, -1234.5"],
  ["a row of units", "t,flow rate\nms,uL/s\n0,1.5\n250,-1234.5"],
  ["units both in the headings and under them", CLEAN.replace("\n", "\ns,(µL/s)\n")],
  ["a Markdown fence", ["```csv", CLEAN, "```"].join("\n")],
  [
    "titles and blanks",
    "Inflow, left side\nPatient,12\n\n,,\nt,flow rate,\n0,1.5,\n\n# note\n0.25,-1234.5,\n,,\n",
  ],
  ["other columns, in another order", "note,flow rate,t\nfirst,1.5,0\n,-1234.5,0.25"],
])("reads %s", (_, contents) => {
  expect(read(contents)).toEqual([
    [0, 0.25],
    [1.5, -1234.5],
  ]);
});

test.each([
  ["t,flow rate\n\n0,1\n1,", 'q.csv:4: column "flow rate" is empty'],
  ["t,flow rate\nn/a,n/a\n1,2", 'q.csv:2: column "t" should be a number, but is "n/a"'],
  ['t,flow rate,note\n0,1,"two\nlines"\n1,x,', "q.csv:4: column"],
  ["t,flow rate\n0,1\n0,5,2,5", "q.csv:3: this row has 4 cells"],
  ['t,flow rate\n0,1\n1,"1,234"', "could be 1.234 or 1234"],
  ["t;flow rate\n0,5;1\n1;1.234", "could be 1.234 or 1234"],
  ['t,flow rate\n0,"1\n1,2', "q.csv:2: a quotation mark is not closed"],
  ["t (cm),flow rate\n0,1", '"cm" is not a unit of time'],
  ["t,flow rat\n0,1", 'did you mean "flow rat"'],
  ["t,T,flow rate\n0,1,2", 'are both "t"'],
  ["t,flow rate\n", "no rows of data"],
  [Buffer.from("t,flow rate (æL/s)\n0,1", "latin1"), "save the file as UTF-8"],
])("refuses %j", (contents, message) => {
  expect(() => read(contents)).toThrow(message);
});

test("a prefix that capitals hide is not guessed", () => {
  const table = new TextTable("T_S,P_MPA\n0,1", "p.csv");
  expect(table.unit(table.need("t"), TIME)?.text).toBe("s");
  expect(() => table.unit(table.need("p"), parseUnit("Pa").dimension)).toThrow("could be mPa or MPa");
});

test("any text gives numbers or an input error", () => {
  const piece = fc.constantFrom(...'t|flow rate|,|;|\t| |\n|\n|"|#|(|)|_|s|1|0.5|-|e|/'.split("|"));
  const isHandled = (pieces: string[]) => {
    try {
      return read(pieces.join("")).flat().every(Number.isFinite);
    } catch (error) {
      return error instanceof InputError;
    }
  };
  fc.assert(fc.property(fc.array(piece, { maxLength: 40, size: "max" }), isHandled), {
    seed: 1,
    numRuns: 2000,
  });
});
