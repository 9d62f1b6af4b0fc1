import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { COLONY, workspace } from "./support.ts";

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
