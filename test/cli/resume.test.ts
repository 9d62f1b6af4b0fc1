import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { CLI, COLONY, workspace } from "./support.ts";

describe("intima resume", () => {
  test("gives the files of an unbroken run, after stops on and between ticks and rows", () => {
    const { intima, contents } = workspace({ "colony.yaml": COLONY });
    const whole = intima("run colony.yaml --seed 3 --out whole --json").json;
    intima("run colony.yaml --seed 3 --out parts --until 1.5 --no-report");
    for (const stop of [2.5, 4.2, 7.77])
      expect(intima(`resume parts --until ${stop} --no-report`).status).toBe(0);
    const stopped = contents("parts");
    const branch = intima("resume parts --until 20 --out branch --json").json;
    expect(contents("parts")).toEqual(stopped);
    expect({ ...branch, folder: "whole" }).toEqual(whole);
    expect(contents("branch")).toEqual(contents("whole"));
  });

  test("--set becomes a change at the time of the stop", () => {
    const changed = `${COLONY}changes: [{ at: 4.2, set: { rate: 0 } }]\n`;
    const { intima } = workspace({ "colony.yaml": COLONY, "changed.yaml": changed });
    intima("run colony.yaml --seed 3 --out parts --until 4.2");
    const { json } = intima("resume parts --until 20 --set rate=0 --json");
    expect(json.parameters.rate).toBe(0);
    for (const file of ["changed.yaml", "parts/scenario.yaml"])
      expect({ ...intima(`run ${file} --seed 3 --json`).json, folder: "parts" }).toEqual(json);
  });

  test("takes flags that repeat the run's own, and a new column is empty for the earlier rows", () => {
    const drift = "format: 1\ntime: { step: 1, end: 1 }\nglobals: { y: { initial: 0, rate: 0 } }\n";
    const { intima, read } = workspace({
      "drift.yaml": `${drift}variants: { high: { globals: { y: { initial: 2 } } } }`,
    });
    intima("run drift.yaml --seed 3 --variant high --out out");
    for (const until of [2, 3]) {
      const flags = `--seed 3 --variant high --observe twice=2*y --until ${until}`;
      expect(intima(`resume out ${flags}`)).toMatchObject({ status: 0, stderr: "" });
    }
    expect(read("out/series.csv")).toBe("t,y,twice\n0,2,\n1,2,\n2,2,4\n3,2,4\n");
  });

  test("refuses what cannot apply, and leaves the folder as it was", () => {
    const { intima, contents, path } = workspace({ "colony.yaml": COLONY });
    intima("run colony.yaml --seed 3 --out out --until 4.2");
    const before = contents("out");
    for (const [flags, message] of [
      ["--seed 2", "--seed cannot apply"],
      ["--variant few", "began with no variant"],
      ["--until 9 --observe cells=1", "choose another"],
      ["--until 4.1", "already at t = 4.2"],
      ["--set rate=1", "no effect"],
      ["--until 9 --set start=3", '--set start: "start" shapes the model'],
    ])
      expect(intima(`resume out ${flags}`)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining(message),
      });
    expect(contents("out")).toEqual(before);
    writeFileSync(path("out/checkpoint.zip"), readFileSync(path("out/checkpoint.zip")).subarray(0, 500));
    expect(intima("resume out --until 9")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("damaged"),
    });
  });

  test.each([
    ["SIGINT", 60],
    ["SIGKILL", 0],
  ] as const)("goes on after %s", async (signal, seconds) => {
    const { intima, cwd, path, read, contents } = workspace({ "colony.yaml": COLONY });
    const start = "run colony.yaml --seed 3 --set rate=0.0001 --frames 0";
    const line = `${start} --until 1e7 --checkpoint-every ${seconds} --out parts`;
    const child = spawn(process.execPath, [CLI, ...line.split(" ")], { cwd, stdio: "ignore" });
    const exited = once(child, "exit");
    const sign = path(signal === "SIGINT" ? "parts/series.csv" : "parts/checkpoint.zip");
    try {
      await vi.waitUntil(() => existsSync(sign), { timeout: 60_000, interval: 20 });
    } finally {
      child.kill(signal);
    }
    const [code] = await exited;
    const { outcome, time } = JSON.parse(read("parts/result.json"));
    expect([code, outcome]).toEqual(signal === "SIGINT" ? [130, "interrupted"] : [null, "running"]);
    if (signal === "SIGINT") expect(read("parts/report.html")).toContain("<dd>interrupted");
    expect(intima(`resume parts --until ${time + 3}`).status).toBe(0);
    intima(`${start} --until ${time + 3} --out whole`);
    expect(contents("parts")).toEqual(contents("whole"));
  });
});
