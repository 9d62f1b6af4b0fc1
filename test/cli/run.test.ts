import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { COLONY, workspace } from "./support.ts";

describe("intima run", () => {
  test("applies its flags, and writes a folder that explains and repeats the run", () => {
    const { intima, read, contents } = workspace({ "colony.yaml": COLONY });
    const flags =
      "--variant few --variant still --set rate=4.8/day --until 5 --record 2 --observe twice=2*cells";
    const { status, json, stderr } = intima(`run colony.yaml ${flags} --json`);
    expect([status, stderr]).toEqual([0, ""]);
    expect(json).toMatchObject({ outcome: "completed", parameters: { rate: expect.closeTo(0.2), start: 5 } });
    expect(json.series.t).toEqual([0, 2, 4, 5]);
    expect(json.series.twice).toEqual(json.series.cells.map((count) => 2 * count));

    const files = contents(json.folder);
    const manifest = JSON.parse(files["result.json"]);
    expect(manifest).toMatchObject({
      format: 1,
      seed: json.seed,
      stateHash: json.stateHash,
      units: { time: "h" },
    });
    expect(manifest.budgets[0]).toMatchObject({ opening: 5, closing: json.series.cells[3] });
    expect(files["series.csv"]).toMatch(/^t,cells,twice\n0,5,10\n2,.*\n4,.*\n5,.*\n$/);
    expect(files["tables/lineage.csv"]).toMatch(/^t,event,id/);
    const frames = [...files["frames.pvd"].matchAll(/timestep="(.*?)".*file="(.*?)"/g)];
    expect(frames.map(([, time]) => Number(time))).toEqual(json.series.t);
    expect(read(`${json.folder}/${frames[0][2]}`)).toContain('NumberOfPoints="5"');

    const again = intima(`run ${json.folder}/scenario.yaml --seed ${json.seed} --frames 0 --json`).json;
    expect(again.stateHash).toBe(json.stateHash);
    expect(again.folder).not.toBe(json.folder);
    expect(contents(again.folder)["frames.pvd"]).toBeUndefined();
  });

  test.each([
    ["colony.yaml --set rat=1", 'did you mean "rate"'],
    ["colony.yaml --set rate=1um", "does not convert"],
    ["colony.yaml --seed 1.5", "whole number"],
    ["colony.yaml --untl 3", "--until"],
    ["absent.yaml", "no file absent.yaml"],
    ["broken.yaml", "broken.yaml:13:"],
  ])("refuses %s and leaves nothing behind", (line, message) => {
    const { intima, path } = workspace({
      "colony.yaml": COLONY,
      "broken.yaml": COLONY.replace("count(tumour)", "count("),
    });
    const { status, stderr, json } = intima(`run ${line} --json`);
    expect(status).toBe(2);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/\n\s+at /);
    expect(json.error).toContain(message);
    expect(existsSync(path("results"))).toBe(false);
  });

  test("replaces only its own results, and only when told to", () => {
    const { intima, path, contents } = workspace({ "colony.yaml": COLONY });
    intima("run colony.yaml --out out --until 2");
    writeFileSync(path("out/notes.txt"), "mine");
    const before = contents("out");
    expect(intima("run colony.yaml --out out").status).toBe(2);
    expect(intima("run colony.yaml --out out --force --set rat=1").status).toBe(2);
    expect(contents("out")).toEqual(before);
    expect(intima("run colony.yaml --out out --force --until 0 --frames 0").status).toBe(0);
    expect(contents("out")).toMatchObject({ "notes.txt": "mine", "series.csv": "t,cells\n0,20\n" });
    expect(existsSync(path("out/frames"))).toBe(false);

    mkdirSync(path("other"));
    writeFileSync(path("other/result.json"), "{}");
    expect(intima("run colony.yaml --out other --force").status).toBe(2);
    expect(contents("other")).toEqual({ "result.json": "{}" });
  });

  test("says what it cannot honour, and keeps a scenario's name from steering the output", () => {
    const { intima, path } = workspace({ "colony.yaml": COLONY.replace("name: colony", "name: ../up") });
    const { status, stderr, stdout } = intima("run colony.yaml --set idle=2 --threads 2 --observe odd=1/t");
    expect(status).toBe(0);
    expect(stderr).toMatch(/idle has no effect.*"odd" is not finite \(first at t = 0/s);
    expect(stdout).toContain("completed at t = 20 h");
    expect(readdirSync(path("results"))).toEqual([expect.stringMatching(/^up-\d/)]);
  });

  test("a run that fails exits with 1 and keeps its rows", () => {
    const failing = COLONY.replace("rate: rate,", 'rate: "if(t < 1, rate, 0 / 0)",');
    const { intima, read } = workspace({ "colony.yaml": failing });
    const { status, json } = intima("run colony.yaml --out out --json");
    expect([status, json.outcome]).toEqual([1, "failed"]);
    expect(json.series.t.length).toBeGreaterThan(1);
    expect(read("out/series.csv").trim().split("\n")).toHaveLength(json.series.t.length + 1);
    expect(JSON.parse(read("out/result.json"))).toMatchObject({ outcome: "failed", error: json.error });
  });
});
