import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { decodeCheckpoint } from "../../src/model/checkpoint.ts";
import { CLI, workspace } from "./support.ts";

/** From t = 2, a tick lasts for as long as the file "hold" exists. */
const HOLD = `import { existsSync, writeFileSync } from "node:fs";
export const hold = {
  name: "hold",
  build({ world: { clock } }) {
    const advance = () => {
      if (clock.time < 2 || !existsSync("hold")) return;
      writeFileSync("held", "");
      while (existsSync("hold")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
    };
    clock.add({ name: "hold", phase: "states", advance });
  },
};`;
const DRIFT = "format: 1\ntime: { step: 1, end: 5 }\nglobals: { y: { rate: 1 } }";
const FLAGS = "--plugin hold.mjs --no-report --json";
const patiently = (holds: () => boolean) => vi.waitUntil(holds, { timeout: 100_000, interval: 50 });

async function stuck(line: string) {
  const space = workspace({ "drift.yaml": DRIFT, "hold.mjs": HOLD, hold: "" });
  const child = spawn(process.execPath, [CLI, ...`${line} --out out ${FLAGS}`.split(" ")], {
    cwd: space.cwd,
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const heard = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) child[name].on("data", (text) => (heard[name] += text));
  const closed = once(child, "close");
  await patiently(() => existsSync(space.path("held")));
  return { ...space, child, heard, closed };
}

test("a run keeps other commands out; a second Ctrl-C ends its endless tick, and it resumes", async () => {
  const { intima, contents, path, child, heard, closed } = await stuck("run drift.yaml --checkpoint-every 0");
  const before = contents("out");
  for (const line of ["resume out", "run drift.yaml --out out --force"])
    expect(intima(`${line} ${FLAGS}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`in use by process ${child.pid}`),
    });
  expect(contents("out")).toEqual(before);

  child.kill("SIGINT");
  await patiently(() => heard.stderr.includes("Ctrl-C again"));
  child.kill("SIGINT");
  expect(await closed).toEqual([130, null]);
  expect(JSON.parse(heard.stdout).error).toContain("middle of a step");

  rmSync(path("hold"));
  expect(intima(`resume out ${FLAGS}`).json.series.y.at(-1)).toBeCloseTo(5, 9);
  expect(readdirSync(path("out")).join()).not.toContain("lock");
});

test.each(["run drift.yaml", "ensemble drift.yaml --replicates 2 --threads 1"])(
  "SIGTERM ends an endless tick of %s",
  async (line) => {
    const { child, closed } = await stuck(line);
    child.kill("SIGTERM");
    expect(await closed).toEqual([143, null]);
  },
);

test("SIGTERM lets a slow tick finish, and saves it", async () => {
  const { child, closed, path, read } = await stuck("run drift.yaml");
  child.kill("SIGTERM");
  await setTimeout(1000);
  rmSync(path("hold"));
  expect(await closed).toEqual([143, null]);
  expect(JSON.parse(read("out/result.json"))).toMatchObject({ outcome: "interrupted", time: 3 });
  expect(decodeCheckpoint(readFileSync(path("out/checkpoint.zip"))).time).toBe(3);
});

test("a write that fails part of the way leaves whole rows, and a run that resumes", () => {
  const { intima, cwd, read } = workspace({ "drift.yaml": DRIFT });
  const line = "run drift.yaml --until 900 --observe third=t/3 --no-report --out out";
  const limited = spawnSync("bash", ["-c", `ulimit -f 8; exec "$0" "$1" ${line}`, process.execPath, CLI], {
    cwd,
    encoding: "utf8",
  });
  expect(limited).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/cannot write out.series.csv: file too large\n.*intima resume out/),
  });
  const rows = read("out/series.csv");
  expect(rows).toMatch(/\n$/);
  expect(intima("resume out --no-report --json").json.series.third.at(-1)).toBe(300);
  expect(read("out/series.csv").startsWith(rows)).toBe(true);
});
