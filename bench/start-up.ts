// The time from the start of the command to its first tick, beside that of Node alone.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const REPEATS = 9;
const RUNS = ["bench/workloads/logistic.yaml", "tumour-hybrid --until 1", "thrombus --until 0.01"];

function print(label: string, sample: () => number): void {
  const times = Array.from({ length: REPEATS }, () => Math.round(1000 * sample())).sort((a, b) => a - b);
  console.log(`start-up ${label}: ${times[REPEATS >> 1]} ms of wall time (${times[0]} to ${times.at(-1)})`);
}

function outputOf(...args: string[]): string {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  if (status !== 0) throw new Error(stderr);
  return stdout;
}

export function timeStartUp(): void {
  print("of Node alone", () => Number(outputOf("-p", "process.uptime()")));
  for (const line of RUNS) {
    print(line.split(" ")[0], () => {
      const out = mkdtempSync(join(tmpdir(), "intima-bench-"));
      const flags = ["--profile", "--json", "--no-report", "--out", out];
      const { profile } = JSON.parse(outputOf("dist/cli.js", "run", ...line.split(" "), ...flags));
      rmSync(out, { recursive: true });
      return profile.firstTick;
    });
  }
}
