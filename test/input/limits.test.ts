import { readFileSync, truncateSync } from "node:fs";
import { zlibSync } from "fflate";
import { expect, test } from "vitest";
import { run } from "../../entry/api.ts";
import { describeData, describeImage } from "../../src/cli/commands/check-data.ts";
import { LIMITS } from "../../src/core/limits.ts";
import { readInput } from "../../src/io/files/input.ts";
import { readSavedScenario } from "../../src/io/files/library.ts";
import { readXml } from "../../src/io/readers/xml.ts";
import { decodeText } from "../../src/io/text.ts";
import { parseScenario } from "../../src/model/loading/document.ts";
import { fragmentFor, unpackSetup } from "../../viewer/link.ts";
import { workspace } from "../cli/support.ts";
import { math, sbml, variable } from "../systems/sbml/support.ts";
import { chunk, HEAD, png, repeated } from "./support.ts";

const chain = (count: number, next: (before: string) => string) =>
  `definitions:\n  d0: a\n${repeated(count, (k) => `  d${k + 1}: ${next(`d${k}`)}`)}\nglobals: { a: { initial: 1, rate: -d${count} } }`;

test.each([
  ["nesting", `a: ${"[".repeat(5000)}`, /nested more than 100 deep/],
  [
    "nesting by aliases",
    `a0: &a0 []\n${repeated(200, (k) => `a${k + 1}: &a${k + 1} [*a${k}]`)}`,
    /100 deep once its aliases/,
  ],
  [
    "aliases",
    `a0: &a0 [1]\n${repeated(60, (k) => `a${k + 1}: &a${k + 1} [*a${k}, *a${k}]`)}`,
    /500,000 keys and values once/,
  ],
  ["values", `a: [${"1,".repeat(LIMITS.scenarioValues)}]`, /500,000 keys and values: move/],
  ["characters", `stop:\n  a: ${"t".repeat(200_001)}`, /200,000 characters/],
  ["brackets", `stop:\n  a: ${"(".repeat(5000)}`, /nested more than 200 deep/],
  ["arguments", `stop:\n  a: max(${"t,".repeat(5000)}t)`, /1,000 operations/],
  ["a unit", `stop:\n  a: 1 ${"/(".repeat(5000)}`, /unit has more than 200/],
  [
    "definitions",
    chain(2000, (before) => before),
    /globals.a.rate: with the definitions .* 1,000 operations/,
  ],
  [
    "reductions",
    `domain: { size: [1], grid: [1] }\n${chain(60, (before) => `mean(${before}) + max(${before})`)}`,
    /50,000 parts/,
  ],
  ["a grid", "domain: { size: [1, 1, 1], grid: [1e3, 1e3, 1e3] }", /at most 200000000 voxels/],
  ["an axis", "domain: { size: [1], grid: [1.9e8] }", /1000000 voxels along one axis/],
  ["variants", `variants:\n${repeated(1001, (k) => `  v${k}: {}`)}`, /more than 1,000 variants/],
  ["quoted text", `about: "${"word \\e".repeat(300_000)}"`, /double quotes have more than 2,000,000/],
  [
    "a lattice",
    "domain: { size: [1e4, 1e4] }\npotts: { site: 1, temperature: 1, contact: {} }\ncells: { a: { body: potts, volume: 4 } }",
    /at most 27000000 sites/,
  ],
  [
    "cells",
    "domain: { size: [1] }\ncells: { a: { body: point } }\nplace: [{ count: 1e9 }]",
    /at most 20000000 cells/,
  ],
])("a scenario past the limit on %s is refused", (_, text, message) => {
  expect(() => run(HEAD + text)).toThrow(message);
});

test.each([
  ["a long product", `globals: { a: { initial: 1, rate: -1e6 * (a${" * a / a".repeat(495)} - 2) } }`, 2],
  ["a long chain of definitions", chain(490, (before) => before), 1 / Math.E],
  ["definitions that double", chain(100, (before) => `(${before} + ${before}) / 2`), 1 / Math.E],
])("%s within the limits is solved", (_, text, expected) => {
  expect(run(HEAD + text).series.a.at(-1)).toBeCloseTo(expected, 7);
});

test.each([
  ["<a>".repeat(500) + "</a>".repeat(500), /:1: elements lie more than 400 deep/],
  ["<a/>".repeat(LIMITS.xmlTags + 1), /4,000,000 tags/],
  [
    sbml({
      Parameters: repeated(2001, (k) => variable(`p${k}`, 1)).split("\n"),
      Rules: [
        repeated(2000, (k) => `<assignmentRule variable="p${k}">${math(`p${k + 1}`)}</assignmentRule>`),
      ],
    }),
    /with the rules written out/,
  ],
])("XML %# past a limit is refused", (text, message) => {
  expect(() => run(text, { until: 1 })).toThrow(message);
});

test.each([
  ["1,".repeat(20_000), /10,000 columns/],
  ["1,".repeat(LIMITS.tableCells + 1), /20,000,000 cells/],
  ["1 A 0 99999 0 99999 0 0", /over 100000000 sites/],
  ["1 A 0 9999 0 9999 0 0\n".repeat(5), /:5: .* several times over/],
])("text %# past a limit is refused", (text, message) => {
  expect(() => describeData(text, "file")).toThrow(message);
});

test("a file with too many bytes or lines is refused", () => {
  const { path } = workspace({ large: "" });
  truncateSync(path("large"), LIMITS.fileBytes + 1);
  expect(() => readInput(path("large"))).toThrow(/larger than the 100 MB/);
  expect(() => decodeText(Buffer.alloc(LIMITS.lines + 1, "\n"), "file")).toThrow(/5,000,000 lines/);
});

test("tags in comments and empty elements do not count as nesting", () => {
  const tags = "<a>".repeat(500);
  const root = readXml(`<r><!-- ${tags} --><![CDATA[${tags}]]>${'<b c=">"/>'.repeat(500)}</r>`, "file");
  expect(root.children).toHaveLength(500);
});

test("a long text in JSON's quotes is read whole, and what follows keeps its place", () => {
  const about = 'a "word",\tµ\n'.repeat(LIMITS.quotedCharacters / 10);
  const quoted = JSON.stringify(about);
  expect(parseScenario(`{"about":${quoted},"format":1}`).data).toEqual({ about, format: 1 });
  const document = parseScenario(`about: &a ${quoted} # note\nblock: |-\n  ${quoted}\nagain: *a`);
  expect(document.data).toEqual({ about, block: quoted, again: about });
  expect(document.locate(["again"], "key")).toMatchObject({ line: 4, column: 1 });
});

test("a result folder's scenario may pass the limits on one file", () => {
  const { path } = workspace({ saved: `about: "${"a".repeat(LIMITS.fileBytes)}"` });
  expect((readSavedScenario(path("saved")).data as { about: string }).about.length).toBe(LIMITS.fileBytes);
});

test("an image is held to the size that it states, and its profile is never unpacked", () => {
  const zeros = new Uint8Array(1e6);
  expect(() => describeImage(png(1e5, 1e5, zeros), "file")).toThrow(/100,000,000 pixels/);
  expect(() => describeImage(png(1e4, 1e4, zeros), "file")).toThrow(/do not make 10000 x 10000/);
  expect(() => describeImage(png(10, 10, zeros), "file")).toThrow(/do not make 10 x 10/);

  const cutProfile = chunk("iCCP", Buffer.concat([Buffer.from("a\0\0"), zlibSync(zeros).subarray(0, 50)]));
  expect(describeImage(png(1, 1, Uint8Array.of(0, 9), undefined, cutProfile), "file").json).toMatchObject({
    counts: { cells: 1 },
  });
});

test("an interlaced image needs the rows of all its passes", () => {
  const interlaced = (...rows: number[]) =>
    describeImage(png(3, 1, Uint8Array.from(rows), [8, 0, 0, 0, 1]), "file");
  expect(interlaced(0, 7, 0, 8, 0, 9).json).toMatchObject({ counts: { cells: 3 } });
  expect(() => interlaced(0, 7, 8, 9)).toThrow(/do not make 3 x 1/);
});

test("a link that unpacks to too much is refused", () => {
  const unpacked = (length: number) =>
    unpackSetup(fragmentFor({ name: "", text: " ".repeat(length), overrides: {} }).slice(8));
  expect(unpacked(1e5)?.text.length).toBe(1e5);
  expect(unpacked(LIMITS.linkBytes)).toBeUndefined();
});

test("the manual states each limit", () => {
  const table = readFileSync("docs/files.md", "utf8").split("## Limits")[1].split("\n## ")[0];
  for (const [name, limit] of Object.entries(LIMITS))
    expect(table).toContain(
      name.endsWith("Bytes") ? ` ${limit / 1e6} MB` : ` ${limit.toLocaleString("en")} `,
    );
});
