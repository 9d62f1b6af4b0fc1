import { mkdirSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { workspace } from "./support.ts";

test("a copy of a scenario in another folder still finds its files, and keeps its comments", () => {
  const { intima, path, read } = workspace();
  mkdirSync(path("old"));
  writeFileSync(path("old/q.csv"), "t,q\n0,3\n1,3\n");
  writeFileSync(
    path("old/model.yaml"),
    `format: 1
files: { named: ./q.csv } # measured
tables: { p: { file: named }, q: { file: q.csv } }
time: { end: 1 }
observables: { sum: p(t) + q(t) / 2.0 }`,
  );

  expect(intima("new copy --from old/model.yaml").status).toBe(0);
  expect(read("copy.yaml")).toContain('files: { named: "old/q.csv" } # measured');
  expect(intima("run copy.yaml --threads 1 --json").json.series.sum.at(-1)).toBe(4.5);
});
