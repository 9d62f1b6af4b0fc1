import { readdirSync } from "node:fs";
import fc from "fast-check";
import { XMLValidator } from "fast-xml-parser";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { csvLine } from "../../../src/io/csv.ts";
import { distinctNames } from "../../../src/io/file-names.ts";
import { markup } from "../../../src/io/markup.ts";
import { project } from "./support.ts";

const awkward = fc.string({
  unit: fc.oneof(
    fc.constantFrom(..."./\\:=+-@\"',;<>&\t\r\n \0aA\uffff𝓍", "..", "]]>", "NUL"),
    fc.string({ unit: "binary" }),
  ),
});
const runs = { seed: 11, numRuns: 300 };

test("any names become distinct, short, single parts of a path", () => {
  fc.assert(
    fc.property(
      fc.array(
        fc.oneof(
          awkward,
          awkward.map((name) => `${"𝓍".repeat(90)}${name}`),
        ),
      ),
      (names) => {
        const files = [...names, ...names.map((name) => name.toUpperCase())].map(distinctNames());
        expect(new Set(files.map((file) => file.toLowerCase())).size).toBe(files.length);
        for (const file of files) {
          expect(file).toMatch(/^(?!nul$)[\p{L}\p{N}_][\p{L}\p{N}_-]*$/iu);
          expect(Buffer.byteLength(file)).toBeLessThan(200);
        }
      },
    ),
    runs,
  );
});

test("text in a CSV file keeps to its cell, and never starts a formula", () => {
  fc.assert(
    fc.property(awkward, (text) => {
      const { data } = Papa.parse<string[]>(csvLine([-1, text, 2]).slice(0, -1), {
        delimiter: ",",
        newline: "\n",
      });
      expect(data).toEqual([["-1", expect.toBeOneOf([text, `'${text}`]), "2"]]);
      expect(data[0][1]).not.toMatch(/^\s*[=+\-@]/);
    }),
    runs,
  );
});

test("text in markup has no sign that XML would act on or refuse", () => {
  fc.assert(
    fc.property(awkward, (text) => {
      expect(String(markup`${text}`).replace(/&#\d+;/g, "")).not.toMatch(
        /[<>&"'\ufffe\uffff]|[^\P{Cc}\t\n]/u,
      );
    }),
    runs,
  );
});

const TRAP = `=../../x/<b onclick="y">,'&\n</title></text>`;
const trap = JSON.stringify(TRAP);
const MODEL = `format: 1
name: ${trap}
about: ${trap}
source: ${trap}
parameters: { k: { value: 1, range: [0, 2], about: ${trap} } }
domain: { size: [2, 2], grid: [2, 2] }
time: { step: 1, end: 1 }
fields: { u: { about: ${trap}, initial: k * (x < y) } }
observables: { top: { value: max(u), about: ${trap} } }
warn: [{ when: t > 0, say: ${trap} }]
variants: { ${trap}: { parameters: { k: 2 } } }
checks: [{ name: ${trap}, expect: [{ name: top, value: top, above: 0.5, origin: exact, source: ${trap} }] }]
`;

test("a scenario's words stay in the folder, and stay text in every file", async () => {
  const { intima, cwd, contents } = project({ "model.yaml": MODEL });
  for (const [line, ...more] of [
    ["run @model.yaml --out @in/a/run --variant", TRAP],
    ["sweep @model.yaml --vary k=0,1 --threads 1 --out @in/a/sweep"],
    ["verify @model.yaml --threads 1 --out @in/a/verify"],
  ]) {
    const { status, stderr } = await intima(line, ...more);
    expect(status, stderr).toBe(0);
  }
  const { "model.yaml": _, ...files } = contents(".");
  expect(readdirSync(`${cwd}/in/a`)).toEqual(["run", "sweep", "verify"]);
  for (const [name, text] of Object.entries(files)) {
    expect(name).toMatch(/^in\/a\/(run|sweep|verify)\/(\w+\/)?[\w.-]+$/);
    if (/\.(vt.|pvd)$/.test(name)) expect(XMLValidator.validate(text)).toBe(true);
    if (name.endsWith(".html")) {
      expect(text).toContain("&#60;b onclick");
      for (const raw of ["<b onclick", 'onclick="y"', "'&\n", "\n</title></text>"])
        expect(text).not.toContain(raw);
    }
  }
  const [heading, row] = Papa.parse<string[]>(files["in/a/verify/checks.csv"]).data;
  expect(row[heading.indexOf("source")]).toBe(`'${TRAP}`);
});

test.each([
  "fields: { ../u: {} }",
  "stages: { ../u: { time: { end: 1 } } }",
  "regions: { ../u: { where: x > 1 } }",
])("a path is no name: %s", async (entry) => {
  const text = `format: 1\ndomain: { size: [2, 2], grid: [2, 2] }\ntime: { step: 1, end: 1 }\n${entry}`;
  const { intima, cwd } = project({ "model.yaml": text });
  expect(await intima("run @model.yaml --out @out")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("a name has"),
  });
  expect(readdirSync(cwd)).toEqual(["model.yaml"]);
});
