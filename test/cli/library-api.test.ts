import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { workspace } from "./support.ts";

/** The code blocks of the manual's page, by the file name in their first line. */
const examples = Object.fromEntries(
  [...readFileSync("docs/library-api.md", "utf8").matchAll(/```\w+\n(?:\/\/|#) (\S+)\n(.*?)```/gs)].map(
    ([, name, code]) => [name, code],
  ),
);

/** d' = 2 - d / 2 from 0, in the steps of the example. */
const DAMAGE = 4 * (1 - Math.exp(-2));

test("the documented system runs through the API", () => {
  const { cwd, path } = workspace(examples);
  mkdirSync(path("node_modules"));
  symlinkSync(process.cwd(), path("node_modules/intima"), "junction");
  const printed = execFileSync(process.execPath, ["study.mjs"], { cwd, encoding: "utf8" });
  expect(printed.trim().split("\n").map(Number)).toEqual([
    expect.closeTo(DAMAGE, 12),
    expect.closeTo(2 * DAMAGE, 12),
  ]);
});

test("the documented system runs as a plugin: resumed, and in worker threads", () => {
  const { intima } = workspace(examples);
  const plugin = "--plugin radiation.mjs --json";
  expect(intima(`run irradiated.yaml --until 1 --out out ${plugin}`).status).toBe(0);
  expect(intima("resume out --until 4")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("radiation"),
  });
  expect(intima(`resume out --until 4 ${plugin}`).json.series.harm.at(-1)).toBeCloseTo(DAMAGE, 12);
  const { mean } = intima(`ensemble irradiated.yaml --replicates 2 --threads 2 ${plugin}`).json;
  expect(mean.harm.at(-1)).toBeCloseTo(DAMAGE, 12);
});

test("a plugin that does not load, or has no system, is bad input", () => {
  const { intima } = workspace({ ...examples, "broken.mjs": "export {", "empty.mjs": "export const a = 1;" });
  for (const file of ["broken.mjs", "empty.mjs"])
    expect(intima(`run irradiated.yaml --plugin ${file}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(file),
    });
});
