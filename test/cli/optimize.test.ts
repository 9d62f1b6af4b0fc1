import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { CLI, COLONY, CULL, workspace } from "./support.ts";

const [, THERAPY] = /```yaml\n(format: .*?)```/s.exec(readFileSync("docs/control.md", "utf8")) ?? [];

test("optimize finds the manual's therapy, and writes a scenario that repeats it", () => {
  const { intima, read } = workspace({ "therapy.yaml": THERAPY });
  const { status, json } = intima("optimize therapy.yaml --out found --json");
  expect([status, json.status]).toEqual([0, "optimal"]);
  expect(json.objective).toBeCloseTo(json.series.tumour.at(-1), 10);
  expect(Math.min(...json.series.marrow)).toBeCloseTo(0.6, 3);
  expect(json.controls.dose.levels).toHaveLength(20);
  expect(read("found/tables/controls.csv").split("\n")).toHaveLength(22);
  expect(read("found/report.html")).toContain("Optimal controls");
  expect(intima("run found/best.yaml --no-report --json").json.series).toEqual(json.series);
});

test("a result that is not optimal is saved, and fails the command", () => {
  const { intima, read } = workspace({ "therapy.yaml": THERAPY, "colony.yaml": COLONY });
  const { status, stderr } = intima("optimize therapy.yaml --iterations 1 --out found");
  expect(status).toBe(1);
  expect(stderr).toContain("best so far, and are not optimal");
  expect(read("found/best.yaml")).toContain("levels:");
  expect(read("found/report.html")).not.toContain("Optimal controls");
  expect(intima("optimize colony.yaml")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("says nothing to optimize"),
  });
});

test("a search over cells ends the same on one worker, and on two after a kill", async () => {
  const { cwd, intima, path, read } = workspace({ "cull.yaml": CULL });
  const whole = intima("optimize cull.yaml --seed 3 --threads 1 --out whole --json");
  expect([whole.status, whole.json.status]).toEqual([0, "improved"]);
  expect(read("whole/report.html")).toContain("On fresh seeds");

  const line = "optimize cull.yaml --seed 3 --out broken --threads";
  const child = spawn(process.execPath, [CLI, ...line.split(" "), "1"], { cwd, stdio: "ignore" });
  const journal = path("broken/journal.bin");
  while (!existsSync(journal) || statSync(journal).size < 1000) await setTimeout(10);
  child.kill("SIGKILL");
  await once(child, "exit");
  expect(JSON.parse(read("broken/search.json")).best.drug).toHaveLength(2);

  expect(intima(`${line} 2`).stderr).toMatch(/the folder held \d+ finished run/);
  for (const file of ["summary.json", "runs.csv", "best.yaml", "tables/judgement.csv"])
    expect(read(`broken/${file}`)).toBe(read(`whole/${file}`));
});

test("a study that is chosen for the user is named in one note, with the others", () => {
  const study = "{ optimize: { controls: { u: { between: [0, 1] } }, minimize: a } }";
  const { intima } = workspace({
    "two.yaml": `format: 1
parameters: { u: 0.5 }
time: { end: 1 }
globals: { a: { rate: (u - 0.3)^2 } }
studies: { one: ${study}, other: ${study} }`,
  });
  const { stderr } = intima("optimize two.yaml --threads 1");
  expect(stderr).toContain(`own study "one"; it also has: other`);
  expect(stderr).not.toContain("--study");
});
