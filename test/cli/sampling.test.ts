import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, statSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { CLI, workspace } from "./support.ts";

const GROWTH = `format: 1
name: growth
parameters: { r: { value: 0.5, range: [0.2, 1] }, start: { value: 1, range: [0.5, 2] } }
require: [{ that: r < 2, or_refuse: Too fast }]
time: { step: 0.01, end: 5, record: 1 }
globals: { N: { initial: start, rate: r * N * (1 - N / 20), noise: 0.1 } }
`;

test("sensitivity gives the same files on one worker and on two, and a finished study is not run again", () => {
  const { intima, contents } = workspace({ "growth.yaml": GROWTH });
  const line = "sensitivity growth.yaml --method sobol --observable N --samples 32 --seed 3 --json";
  const [one, two] = [1, 2].map((threads) => intima(`${line} --threads ${threads} --out on${threads}`).json);
  expect(contents("on2")).toEqual(contents("on1"));
  expect(two.indices.r).toMatchObject({ first: expect.any(Number), total: expect.any(Number) });
  expect(intima(`${line} --out on1`)).toMatchObject({
    json: one,
    stderr: expect.stringContaining("nothing was run"),
  });
});

test("the same command goes on with a study that was interrupted and then killed", async () => {
  const { cwd, path, intima, contents } = workspace({ "growth.yaml": GROWTH });
  const line = "ensemble growth.yaml --replicates 700 --vary r --until 20 --threads 1";
  const journalSize = () => {
    const [folder] = existsSync(path("results")) ? readdirSync(path("results")) : [];
    return statSync(path(`results/${folder}/journal.bin`), { throwIfNoEntry: false })?.size ?? 0;
  };
  for (const [signal, status] of [
    ["SIGINT", 130],
    ["SIGKILL", null],
  ] as const) {
    const before = journalSize();
    const child = spawn(process.execPath, [CLI, ...line.split(" ")], { cwd, stdio: "ignore" });
    await vi.waitUntil(() => journalSize() > before + 100, { timeout: 30_000, interval: 10 });
    child.kill(signal);
    expect((await once(child, "exit"))[0]).toBe(status);
  }
  const { json, stderr } = intima(`${line} --json`);
  expect(stderr).toMatch(/the folder held \d+ finished runs/);
  expect(readdirSync(path("results"))).toHaveLength(1);
  intima(`${line} --seed ${json.seed} --out unbroken`);
  expect(contents(json.folder)).toEqual(contents("unbroken"));
});

test("a sweep reports a failed run with its values, and fails", () => {
  const { intima, read } = workspace({ "growth.yaml": GROWTH });
  const { status, stderr } = intima("sweep growth.yaml --vary r=1,3 --seed 1 --threads 1 --out out");
  expect(status).toBe(1);
  expect(stderr).toMatch(/1 of 2 runs failed.*--seed 1 --set r=3: .*Too fast/);
  expect(read("out/failures.csv")).toMatch(/^seed,r,error\n1,3,.*Too fast/);
  expect(read("out/points.csv")).toMatch(/^r,runs,N\n1,1,[\d.]+\n3,0,\n$/);
  expect(read("out/series.csv").trim().split("\n")).toHaveLength(7);
  expect(read("out/report.html")).toMatch(/Failed runs.*r = 3.*Too fast/s);
});

test("a bad flag is named, and leaves no folder", () => {
  const { intima, path } = workspace({ "growth.yaml": GROWTH });
  expect(intima("sensitivity growth.yaml --vary r=1..0")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--vary r: the ends go from low to high"),
  });
  expect(existsSync(path("results"))).toBe(false);
});
