import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DECAY, sbml } from "../systems/sbml/support.ts";
import { COLONY, workspace } from "./support.ts";

test("check describes a scenario, a result folder and a checkpoint", () => {
  const asWindowsSavesIt = Buffer.from(`\ufeff${COLONY.replaceAll("\n", "\r\n")}`, "utf16le");
  const { intima } = workspace({ "colony.yaml": asWindowsSavesIt });
  expect(intima("check colony.yaml --json").json).toMatchObject({
    kind: "scenario",
    counts: { cells: 20, sites: 32 },
    variants: { few: { cells: 5 } },
  });
  intima("run colony.yaml --out out --until 3");
  expect(intima("check out --json").json).toMatchObject({ kind: "results", outcome: "completed" });
  expect(intima("check out/checkpoint.zip --json").json).toMatchObject({ kind: "checkpoint", time: 3 });
});

test.each([
  ["a variant", "  odd: { observables: { cells: count(tumor) } }\n"],
  ["a check", "checks: [{ name: A, expect: [{ value: cels, as: a }] }]\n"],
])("check finds a fault in %s", (_, extra) => {
  const { status, stderr } = workspace({ "colony.yaml": COLONY + extra }).intima("check colony.yaml");
  expect(status).toBe(2);
  expect(stderr).toMatch(/colony.yaml:17:\d+.*did you mean/);
});

test("new writes a starter that passes its checks and points to the schema, and never overwrites", () => {
  const { intima, read } = workspace({ "colony.yaml": COLONY });
  expect(intima("new mine").status).toBe(0);
  const written = read("mine.yaml");
  const schema = JSON.parse(readFileSync(new URL(/\$schema=(.*)/.exec(written)![1]), "utf8"));
  expect(Object.keys(schema.properties)).toEqual(expect.arrayContaining(["fields", "cells", "checks"]));
  expect(intima("verify mine.yaml").status).toBe(0);
  expect(intima("new mine --from colony.yaml").status).toBe(2);
  expect(read("mine.yaml")).toBe(written);
  intima("new copy --from colony.yaml");
  expect(intima("check copy.yaml --json").json).toMatchObject({ name: "copy", counts: { cells: 20 } });
});

test("an SBML file is checked, run, resumed and swept as it stands", () => {
  const { intima } = workspace({ "decay.xml": sbml(DECAY) });
  expect(intima("check decay.xml --json").json).toMatchObject({ kind: "sbml", counts: { species: 2 } });
  expect(intima("run decay.xml")).toMatchObject({ status: 2, stderr: expect.stringContaining("--until") });

  expect(intima("run decay.xml --until 2 --out out --json").json.series.A.at(-1)).toBeCloseTo(3 / Math.E, 7);
  expect(intima("resume out --until 4 --json").json.series.A.at(-1)).toBeCloseTo(3 * Math.exp(-2), 7);
  expect(intima("sweep decay.xml --until 2 --vary k=0..1 --threads 1").status).toBe(0);
});
