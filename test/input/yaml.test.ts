import { expect, test } from "vitest";
import { run } from "../../entry/api.ts";
import { readScenarioFile } from "../../src/io/files/library.ts";
import { workspace } from "../cli/support.ts";
import { HEAD, repeated } from "./support.ts";

test.each([
  ["globals:\n\ta: {}", /4:1: .* tab: use spaces/],
  ["globals:\n\u00a0\u00a0a: {}", /4:1: .* no-break space/],
  ["globals:\n  a: {}\n  a: {}", /5:3: "a" is given twice, first on line 4/],
  ["globals: { a: { rate: if(a > 1, a, 0) } }", /3:23: inside \{ \} a comma .* in quotes/],
  ["domain: { size: [max(1, 2), 3] }", /3:18: inside \[ \] a comma .* in quotes/],
  ["globals: { a: { about: one, two } }", /"two" has no value.* in quotes/],
  ["parameters: { a: 0,5 }", /decimals with a point/],
  ["parameters:\n  a: 0,5", /decimals with a point/],
  ["parameters: {a:1}", /write "a: 1"/],
  ["parameters:\n  b: 2\n  a:1", /5:3: a colon needs a space/],
  ["parameters:\n  a = 1", /with a colon and a space/],
  ["about: Growth: a model", /put the value in quotes/],
  ["about: [draft] model", /put all of it in quotes/],
  ["about: #3366cc", /starts with "#" needs quotes/],
  ["about: 'tis\nname: a", /3:1: a quotation mark is never closed/],
  ["name: 2024", /put it in quotes/],
  ["stop:\n  early: !t", /write "not"/],
  ["stop:\n  early: ! t", /write "not"/],
  ["observables:\n  a: - t", /a minus sign has no space/],
  ['files:\n  a: "C:\\Users\\a.csv"', /use single quotes/],
  ["globals:\n  a:\n    initial: 1\n     rate: 1", /6:6: this line is indented further/],
  ["globals:\na: {}", /3:1: globals: .* indent the lines/],
  ["globals:\n  a: { initial: 1\n  b: {}", /4:18: a "\}" is missing/],
  ["warn:\n  when: t > 1\n  say: late", /start each item with "- "/],
  ["// a comment\nname: a", /a comment starts with "#"/],
  ["flow: { boundaries: { left: {} } }", /unknown key "left"; the choices are .*xmin/],
  ["name:\u00a0a\nabout: b", /follows this colon/],
  ["---\nname: a", /3:1: a file holds one scenario/],
  ["about: &a [*a]", /inside the value that it names/],
])("%j is refused with a way to mend it", (text, message) => {
  expect(() => run(HEAD + text)).toThrow(message);
});

test("an anchor serves any number of aliases, and a map's own keys come before merged ones", () => {
  const aliases = repeated(150, (k) => `  a${k}: *first`);
  const { series } = run(
    `${HEAD}globals:\n  a: &first { initial: 2, rate: 1 }\n  b: { rate: 0, <<: *first }\n${aliases}`,
  );
  expect(series.b.at(-1)).toBe(2);
  expect(series.a149.at(-1)).toBeCloseTo(3, 12);
});

const CLEAN = `${HEAD}# Müller's value\nunits: { length: um }\nparameters: { a: 3 µm }\nobservables:\n  b: a - 1 mm\n`;
test.each([
  ["Windows' code page", Buffer.from(CLEAN, "latin1")],
  ["UTF-16 with no mark", Buffer.from(CLEAN, "utf16le").swap16()],
  ["carriage returns", `\ufeff${CLEAN.replaceAll("\n", "\r")}`],
  ["Markdown's fences", `\`\`\`yaml\n${CLEAN}\`\`\`\n`],
  ["a Greek mu and a minus sign", CLEAN.replace("µ", "\u03bc").replace(" - ", " \u2212 ")],
])("a scenario in %s is the clean one", (_, contents) => {
  expect(run(readScenarioFile(workspace({ "a.yaml": contents }).path("a.yaml"))).series.b[0]).toBe(-997);
});

test("a letter of an unknown code page is refused where it is used", () => {
  const { path } = workspace({ "a.yaml": Buffer.from(`${HEAD}about: Müller`, "latin1") });
  expect(() => readScenarioFile(path("a.yaml"))).toThrow(/3:9: .* save the file as UTF-8/);
});
