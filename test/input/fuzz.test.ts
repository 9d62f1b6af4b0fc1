// For a long run: INTIMA_FUZZ=100 npx vitest run test/input/fuzz
import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { deflateSync } from "fflate";
import { expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { createSimulation } from "../../entry/api.ts";
import { describeData, describeImage } from "../../src/cli/commands/check-data.ts";
import { InputError, RunError } from "../../src/core/errors.ts";
import { FUNCTIONS } from "../../src/expr/functions.ts";
import { parseQuantity, parseUnit } from "../../src/expr/unit.ts";
import { draftText } from "../../src/io/drafts/draft.ts";
import { draftFromPhysiCell } from "../../src/io/drafts/physicell/project.ts";
import { readXml } from "../../src/io/readers/xml.ts";
import { decodeLeniently } from "../../src/io/text.ts";
import { unpackSetup } from "../../viewer/link.ts";
import { definition, project } from "../io/drafts/support.ts";
import { DECAY, event, math, sbml, TIME, variable } from "../systems/sbml/support.ts";
import { chunk, HEAD, png } from "./support.ts";

const SCALE = Number(process.env.INTIMA_FUZZ ?? 1);

/** Each input gives a result or a clear error, and both happen. */
function fuzz<T>(name: string, runs: number, inputs: fc.Arbitrary<T>, read: (input: T) => unknown) {
  test(`fuzzed ${name} give a result or a clear error`, { timeout: 60_000 * SCALE }, () => {
    const outcomes = new Set<string>();
    const faults = new Map<string, string>();
    for (const input of fc.sample(inputs, { seed: SCALE, numRuns: runs * SCALE })) {
      try {
        read(input);
        outcomes.add("read");
      } catch (error) {
        const { message, stack = "" } = error as Error;
        const isClear =
          (error instanceof InputError || error instanceof RunError) && !/\[object |undefined/.test(message);
        if (isClear) outcomes.add("refused");
        else
          faults.set(stack.split("\n")[1], `${stack.slice(0, 500)}\n${fc.stringify(input).slice(0, 1500)}`);
      }
    }
    expect([...faults.values()]).toEqual([]);
    expect(outcomes.size).toBe(2);
  });
}

const SIGNS = [..."\n\t ,;:\"'#-.()[]{}<>/&*!|=%µ\ufeff\0"];
const WORDS = [
  "0",
  "-1",
  "0.5",
  "1e999",
  "1e-320",
  "NaN",
  "null",
  "true",
  "constructor",
  "__proto__",
  "t",
  "x",
  "um",
];

/** One of the samples with a few of its words and signs dropped, swapped or put in. */
function damaged(...samples: string[]): fc.Arbitrary<string> {
  const pick = fc.noBias(fc.nat(1e6));
  const edit = fc.tuple(pick, fc.oneof(pick, fc.constantFrom("", ...SIGNS, ...WORDS)), fc.boolean());
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map(([text, edits]) => {
      const pieces = text.match(/<[^<> ]+>|[\w.]+|[^\w.]/g) as string[];
      for (const [at, piece, keeps] of edits) {
        const fresh = typeof piece === "number" ? pieces[piece % pieces.length] : piece;
        pieces.splice(at % pieces.length, keeps ? 0 : 1, fresh);
      }
      return pieces.join("");
    });
}

const build = (source, options = {}) => createSimulation(source, { seed: 1, outline: true, ...options });
const soup = (words: string[], joint = "") =>
  fc.array(fc.constantFrom(...words), { maxLength: 7 }).map((own) => own.join(joint));

const FORMS = [
  ...FUNCTIONS.keys(),
  "mean",
  "at",
  "integral",
  "gradient",
  "vector",
  "dot",
  "component",
  "laplacian",
  "count",
  "sum",
  "neighbours",
  "normal",
  "noise",
];
const { expression } = fc.letrec<{ expression: string }>((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...WORDS, "u", "a", "2 um", "3 /h", "gradient(u)"),
    fc
      .tuple(tie("expression"), fc.constantFrom("+", "*", "/", "^", "<", "and"), tie("expression"))
      .map((parts) => `(${parts.join(" ")})`),
    fc
      .tuple(fc.constantFrom(...FORMS), fc.array(tie("expression"), { maxLength: 3 }))
      .map(([name, args]) => `${name}(${args})`),
  ),
}));
fuzz(
  "expressions",
  150,
  fc.oneof(expression, expression, damaged("if(t > 2 h, -mean(u)^2, 1e-3 um^2/(nM min))")),
  (text) =>
    build({
      format: 1,
      time: { end: 1 },
      domain: { size: [2, 2], grid: [2, 2] },
      fields: { u: {} },
      cells: { a: { radius: 1 } },
      definitions: { d: text },
      observables: { o: "mean(d)" },
    }),
);

fuzz("units", 1000, soup([..."/*^() -.1²⁻·%", "um", "µ", "h", "M", "constructor", "1e999", "**"]), (text) => {
  expect(parseUnit(text).text).toBeTypeOf("string");
  expect(parseQuantity(`2 ${text}`).value).not.toBeNaN();
});

const EXAMPLES = readdirSync("docs")
  .filter((page) => page.endsWith(".md"))
  .flatMap((page) =>
    [...readFileSync(`docs/${page}`, "utf8").matchAll(/```yaml\n(format: .*?)```/gs)].map(([, text]) => text),
  );
fuzz("scenario texts", 100, damaged(...EXAMPLES), build);

/** Sound YAML, with one value taken out or replaced by one of another kind. */
const ODD_VALUES = [
  undefined,
  null,
  0,
  -1,
  0.5,
  "",
  "constructor",
  "1/0",
  true,
  [],
  [0],
  [[]],
  {},
  { constructor: 1 },
];
const misshapen = fc
  .tuple(fc.constantFrom(...EXAMPLES), fc.noBias(fc.nat(1e6)), fc.constantFrom<unknown>(...ODD_VALUES))
  .map(([text, at, value]) => {
    const data = parseYaml(text);
    const places = Object.keys(data).map((key) => [data, key]);
    for (const [owner, key] of places)
      if (typeof owner[key] === "object")
        places.push(...Object.keys(owner[key] ?? {}).map((inner) => [owner[key], inner]));
    const [owner, key] = places[at % places.length];
    owner[key] = value;
    return JSON.stringify(data);
  });
fuzz("scenario values", 50, misshapen, build);

const CELLS = 'x,y,z,type,volume,custom:GFP\n1,2.5,0,"T cell",2e3,skip\n3,4,0,0\n';
const RULES =
  "// rules\nT cell,time,increases,apoptosis,0.1,5,4,0\nT cell,contact with T cell,decreases,apoptosis,0,1,2,1\n";
const TABLE = "Title\nt (ms);Q_ml_s\n0;1,5\n# note\n1.000,5;2\n";
const PIFF = "Include Clusters\n1 1 T_cell 0 3 0 3 0 0\n1 2 T_cell 4 7 0 3 0 0\n";
const SPACE = "format: 1\nunits: { length: um, time: min }\ntime: { end: 1 }\ndomain: { size: [8, 8] }\n";
const READERS = [
  ["tables", TABLE, "tables: { q: { file: f, units: [s, mL/s] } }\nobservables: { o: q(t) }"],
  ["lists of cells", CELLS, "cells: { T_cell: { radius: 1, variables: { GFP: {} } } }\nplace: [{ file: f }]"],
  [
    "rules",
    RULES,
    "cell_rules: { file: f, base: { T_cell_apoptosis: 0 } }\ncells: { T_cell: { radius: 1, transitions: [{ rate: T_cell_apoptosis, remove: true }] } }",
  ],
  [
    "PIFF files",
    PIFF,
    "potts: { site: 1, temperature: 1, energy: { size: 1 }, contact: { T_cell: { T_cell: 1, medium: 1 } } }\ncells: { T_cell: { body: potts, volume: 9, variables: { cluster: {} } } }\nplace: [{ file: f }]",
  ],
];
for (const [name, sample, keys] of READERS) {
  const encoded = fc
    .tuple(damaged(sample), fc.constantFrom<BufferEncoding>("utf8", "latin1", "utf16le"))
    .map(([text, encoding]) => Buffer.from(text, encoding));
  fuzz(`${name} that are checked`, 250, encoded, (bytes) => describeData(decodeLeniently(bytes, "f"), "f"));
  fuzz(`${name} in a scenario`, 60, encoded, (f) => build(SPACE + keys, { files: { f } }));
}

const images = fc
  .tuple(
    fc.nat(3),
    fc.nat(3),
    fc.constantFrom(1, 2, 8, 16, 3),
    fc.nat(6),
    fc.nat(1),
    fc.nat(40),
    fc.uint8Array({ max: 4, minLength: 40, maxLength: 40 }),
    fc.subarray(["PLTE", "tRNS", "IHDR"]),
    fc.option(fc.nat(80), { freq: 2 }),
  )
  .map(([width, height, depth, colour, interlace, length, rows, others, flipped]) => {
    const bytes = png(
      width,
      height,
      rows.subarray(0, length),
      [depth, colour, 0, 0, interlace],
      ...others.map((type) => chunk(type, rows.subarray(0, 6))),
    );
    if (flipped !== null) bytes[flipped] ^= 0x55;
    return bytes;
  });
fuzz("images", 750, images, (bytes) => describeImage(bytes, "f"));

const NETWORK = sbml({
  FunctionDefinitions: [
    '<functionDefinition id="f"><math><lambda><bvar><ci>a</ci></bvar><ci>a</ci></lambda></math></functionDefinition>',
  ],
  ...DECAY,
  Parameters: [...DECAY.Parameters, variable("p", 1)],
  Rules: [`<rateRule variable="p">${math(["<ci>f</ci>", ["root", TIME]])}</rateRule>`],
  Events: [event("e", ["lt", "A", 2], { A: 3 }, "", `<delay>${math(1)}</delay>`)],
});
fuzz("SBML files", 200, damaged(NETWORK), (text) => build(text, { until: 1 }));

fuzz("PhysiCell settings", 100, damaged(project([definition("T cell", 0)])), (text) => {
  const find = (_: string, path: string) => ({
    path,
    label: path,
    text: path === "cells.csv" ? CELLS : RULES,
  });
  build(draftText(draftFromPhysiCell(readXml(text, "f"), find), "a"), {
    files: { "cells.csv": CELLS, "rules.csv": RULES },
  });
});

const SETUP = JSON.stringify({
  name: "a",
  text: `${HEAD}parameters: { k: 1 }\ntables: { q: { file: f } }\nvariants: { v: {} }`,
  seed: 1,
  overrides: {
    variant: "v",
    set: { k: 2 },
    until: 1,
    record: 1,
    observe: { o: "q(k)" },
    files: { f: { base64: btoa("0,1\n1,2") } },
  },
});
const links = damaged(SETUP).map((text) => Buffer.from(deflateSync(Buffer.from(text))).toString("base64url"));
fuzz("links", 200, fc.oneof(links, links, links.chain(damaged)), (packed) => {
  const setup = unpackSetup(packed);
  if (setup) build(setup.text, { ...setup.overrides, seed: setup.seed });
});
