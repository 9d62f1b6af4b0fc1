import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { run } from "../../entry/api.ts";
import { InputError } from "../../src/core/errors.ts";
import { readScenarioFile } from "../../src/io/files/library.ts";
import { fragmentFor, unpackSetup } from "../../viewer/link.ts";
import { workspace } from "../cli/support.ts";
import { DECAY, sbml } from "../systems/sbml/support.ts";
import { HEAD } from "./support.ts";

afterEach(() => vi.unstubAllGlobals());

/** The source of each function that is compiled while `action` runs. */
function sourcesOf(action: () => void): string {
  const sources: string[] = [];
  const construct = (target, args) => {
    sources.push(args.join("\n"));
    return Reflect.construct(target, args);
  };
  vi.stubGlobal(
    "Function",
    new Proxy(Function, { construct, apply: (target, _, args) => construct(target, args) }),
  );
  action();
  return sources.join("\n");
}

/** Every kind of name that a scenario can make up is `name` with an ending, or else one of them is `name` itself. */
function named(name: string, bare?: string) {
  const kinds = [
    "parameter",
    "definition",
    "table",
    "global",
    "field",
    "event",
    "type",
    "state",
    "variable",
    "observable",
    "variant",
    "file",
  ];
  const of = Object.fromEntries(kinds.map((kind) => [kind, kind === bare ? name : `${name}_${kind}`]));
  const scenario = {
    format: 1,
    name,
    about: `\`); ${name}(); //`,
    parameters: { [of.parameter]: 2 },
    definitions: { [of.definition]: `${of.parameter} * ${of.table}(t)` },
    files: { [of.file]: { text: "0,1\n1,1" } },
    tables: { [of.table]: { file: of.file } },
    domain: { size: [4], grid: [2] },
    time: { step: 0.5, end: 1 },
    globals: { [of.global]: { rate: of.definition } },
    fields: { [of.field]: { reaction: of.global, diffusion: 1 } },
    events: { [of.event]: { at: 1, set: { [of.global]: `${of.global} + 1` } } },
    cells: {
      [of.type]: {
        body: "point",
        variables: { [of.variable]: { rate: of.parameter } },
        states: { [of.state]: {} },
      },
    },
    place: [{ count: 1 }],
    observables: {
      [of.observable]: `${of.global} + sum(${of.variable}, ${of.type} and ${of.state}) + 0 * mean(${of.field})`,
    },
    variants: { [of.variant]: {} },
  };
  const result = () =>
    run(JSON.stringify(scenario), { variant: of.variant, set: { [of.parameter]: 3 } }).series[
      of.observable
    ].at(-1);
  return { kinds, result };
}

test("no word of a scenario or an SBML file is in the code that is compiled from it", () => {
  const sources = sourcesOf(() => {
    expect(named("telltale").result()).toBeCloseTo(7, 6);
    run(sbml(DECAY).replaceAll(/(?<=id="|<ci> )k\b/g, "telltale"), { until: 1, set: { telltale: 1 } });
  });
  expect(sources).toContain("const v0");
  expect(sources).not.toContain("telltale");
});

test.each(["constructor", "toString", "hasOwnProperty"])("%s is a name like any other", (name) => {
  for (const kind of named(name).kinds) expect(named(name, kind).result(), kind).toBeCloseTo(7, 6);
  for (const use of [name, `${name}(1)`, `1 ${name}`, `t.${name}`])
    expect(() => run(`${HEAD}stop: { a: "${use}" }`)).toThrow(InputError);
});

test("__proto__ reaches no prototype", () => {
  for (const kind of named("__proto__").kinds)
    expect(named("__proto__", kind).result).toThrow(/"__proto__" cannot be a name/);
  const { series } = run(sbml(DECAY).replaceAll(/(?<="|<ci> )A\b/g, "__proto__"), { until: 2 });
  expect(series.__proto___.at(-1)).toBeCloseTo(3 / Math.E, 7);

  const overrides = JSON.parse(
    '{ "observe": { "__proto__": "t" }, "systems": [1], "__proto__": { "polluted": 1 } }',
  );
  const setup = unpackSetup(fragmentFor({ name: "a", text: HEAD, overrides }).slice(8));
  expect(Object.keys(setup!.overrides)).toEqual(["observe"]);
  expect(Object.keys(Object.prototype)).toEqual([]);
});

test.each([
  "globalThis.reached = 1",
  "t); globalThis.reached = (1",
  "constructor.constructor('globalThis.reached = 1')()",
  "[globalThis.reached++][0]",
  "import('node:fs')",
  "1 /* */ + 1",
])("the expression %s is refused", (text) => {
  expect(() => run({ format: 1, time: { end: 1 }, observables: { a: text } })).toThrow(InputError);
  expect(() => run(sbml(DECAY).replace("<ci> k </ci>", `<ci>${text}</ci>`), { until: 1 })).toThrow(
    InputError,
  );
  expect(() => run(`${HEAD}about: !!js/function ${JSON.stringify(text)}`)).toThrow(/for a tag/);
  expect(globalThis).not.toHaveProperty("reached");
});

test("no address is fetched, and a link reads no disk", async () => {
  let connections = 0;
  const server = createServer((_, response) => response.end("0,1\n1,1")).on(
    "connection",
    () => connections++,
  );
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/a.csv`;

  const { path } = workspace({ "own.csv": "0,1\n1,1" });
  const fromDisk = (text: string) => () =>
    run(readScenarioFile(path("a.yaml"), undefined, text), { until: 1 });
  const table = (file: string) => `${HEAD}tables: { a: { file: '${file}' } }\nobservables: { b: a(t) }`;
  expect(fromDisk(table("own.csv"))().series.b[0]).toBe(1);
  for (const text of [
    table(url),
    table(url.slice(5)),
    `${HEAD}sbml: [{ file: '${url}' }]`,
    `format: 1\nstages: { a: { scenario: '${url}' } }`,
  ])
    expect(fromDisk(text)).toThrow(/fetches nothing/);

  for (const target of [url, `file://${path("own.csv")}`]) {
    expect(fromDisk(`<!DOCTYPE sbml [<!ENTITY a SYSTEM "${target}">]>${sbml(DECAY)}`)).toThrow(/entities/);
    expect(fromDisk(`<!DOCTYPE sbml SYSTEM "${target}">${sbml(DECAY)}`)().outcome).toBe("completed");
    expect(fromDisk(sbml(DECAY).replace("</model>", `<xi:include href="${target}"/></model>`))).toThrow(
      /not supported/,
    );
  }
  for (const file of [url, path("own.csv")]) {
    const { text, overrides } = unpackSetup(
      fragmentFor({ name: "a", text: table(file), overrides: {} }).slice(8),
    )!;
    expect(() => run(text, overrides)).toThrow(/has no folder/);
  }

  // Any earlier request would have arrived before this one is answered.
  await (await fetch(url, { headers: { connection: "close" } })).text();
  expect(connections).toBe(1);
});
