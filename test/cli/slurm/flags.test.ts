import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { study } from "./support.ts";

test.each([
  ["--partition=main", "--partition has no effect without --executor slurm"],
  ["--executor=pbs", "Allowed choices are threads, slurm"],
  ["--executor=slurm --sbatch=--arr=0-9", "with --arr=0-9, Intima could not follow its tasks"],
  ["--executor=slurm --sbatch=--time=5", "use Intima's own --time-limit"],
  ["--executor=slurm --sbatch=-p", "give one long option"],
])("%s is refused before anything is written", async (flags, message) => {
  const { start, path } = study();
  const { status, stderr } = await start(["ensemble", "--replicates=2", ...flags.split(" ")], {
    PATH: "/none",
  }).ended;
  expect(status).toBe(2);
  expect(stderr).toContain(message);
  expect(existsSync(path("results"))).toBe(false);
});

test("a machine without Slurm says so", async () => {
  const { status, stderr } = await study().onCluster("ensemble --replicates=2", [], { PATH: "/none" }).ended;
  expect(status).toBe(2);
  expect(stderr).toContain("run this on a machine that can submit to Slurm");
});
