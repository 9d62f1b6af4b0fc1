import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { onTestFinished, type TestContext, vi } from "vitest";
import { CLI, workspace } from "../support.ts";

/** The tests never submit to a Slurm that the machine may have of its own. */
export function needCluster({ skip }: TestContext) {
  const { INTIMA_TEST_SLURM: named, SLURM_CONF: used, CI } = process.env;
  if (named && named === used) return;
  const reason = "there is no test cluster: install Slurm and run the tests through .ci/with-slurm";
  if (CI === "true") throw new Error(reason);
  process.stderr.write(`Skipping a Slurm test, as ${reason}.\n`);
  skip(reason);
}

const DECAY = `format: 1
name: decay
parameters: { k: { value: 0.5, range: [0.1, 1] }, u0: { value: 1, range: [1, 2] } }
time: { step: 1, end: 3 }
globals: { u: { initial: u0, rate: -k * u, noise: 0.1 } }
observables: { level: u, root: sqrt(u - 0.3) }
checks:
  - { name: Start, replicates: 3, origin: exact, source: u0, expect: [{ value: level, at: 0, expected: 1, tolerance: 0 }] }
`;

/** In a task, it notes each run. That with the seed 1 waits while there is a file "hold", and dies if there is one "crash". */
const WITNESS = `import { appendFileSync, existsSync } from "node:fs";
export const witness = {
  name: "witness",
  build: ({ world }) => world.clock.add({ name: "witness", phase: "states", advance(_, count) {
    const { SLURM_JOB_ID: job } = process.env;
    if (!job || count > 0) return;
    appendFileSync("begun", job + " " + world.seed + "\\n");
    if (world.seed !== 1) return;
    if (existsSync("crash")) throw new RangeError("the witness gives up");
    while (existsSync("hold")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
  } }),
};`;

export const slurm = (command: string, ...args: string[]) =>
  execFileSync(command, args, { encoding: "utf8" }).trim();

export const until = (condition: () => unknown) =>
  vi.waitUntil(condition, { timeout: 60_000, interval: 100 });

/** The lines that squeue prints for these options. */
export const queue = (format: string, ...options: string[]) =>
  slurm("squeue", "--noheader", "--array", `--format=${format}`, ...options)
    .split("\n")
    .filter(Boolean);

export function study(plugin = "witness.mjs") {
  const space = workspace({ "decay.yaml": DECAY, [plugin]: WITNESS });
  const start = (args: string[], env = {}) => {
    const child = spawn(process.execPath, [CLI, ...args, "decay.yaml", "--seed=1", `--plugin=${plugin}`], {
      cwd: space.cwd,
      env: { ...process.env, ...env },
    });
    let stderr = "";
    child.stderr.on("data", (text) => {
      stderr += text;
    });
    const ended = new Promise<{ status: number | null; stderr: string }>((resolve) =>
      child.on("close", (status) => resolve({ status, stderr })),
    );
    onTestFinished(async () => {
      child.kill();
      await ended;
    });
    const jobName = () => /--name=(\S+)/.exec(stderr)?.[1];
    return { child, ended, told: () => stderr, ours: async () => `--name=${await until(jobName)}` };
  };

  return {
    ...space,
    start,
    onCluster: (line: string, more: string[] = [], env = {}) =>
      start([...line.split(" "), "--executor=slurm", "--out=cluster", ...more], env),
    /** The folder that the same study leaves without a cluster. */
    locally: async (line: string) => {
      await start([...line.split(" "), "--threads=1", "--out=local", "--force"]).ended;
      return space.contents("local");
    },
    /** For each run that a task has begun: the task's job, and the seed. */
    begun: () =>
      (existsSync(space.path("begun")) ? space.read("begun").trim().split("\n") : []).map((line) =>
        line.split(" "),
      ),
    put: (name: string) => writeFileSync(space.path(name), ""),
    remove: (name: string) => rmSync(space.path(name)),
    /** An environment in which shell scripts stand before Slurm's commands. In them, `real` is the command. */
    wrapping: (scripts: Record<string, string>) => {
      mkdirSync(space.path("bin"));
      for (const [name, script] of Object.entries(scripts)) {
        const real = `real() { PATH="\${PATH#*:}" ${name} "$@"; }`;
        writeFileSync(space.path(`bin/${name}`), `#!/bin/sh\n${real}\n${script}\n`, { mode: 0o755 });
      }
      return { PATH: `${space.path("bin")}:${process.env.PATH}` };
    },
  };
}
