import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { expectWhole, project, RIPPLES } from "./support.ts";

// Where nothing may be mounted, test/cli/interrupt.test.ts still has writes fail part of the way, by a limit on files.
test("wherever the disk fills, the error names the file, and the folder resumes on a larger one", async ({
  skip,
}) => {
  const { intima, path, contents } = project({ "ripples.yaml": RIPPLES });
  const flags = "--seed 5 --frames 2 --no-report --checkpoint-every 0";
  await intima(`run @ripples.yaml ${flags} --out @whole`);
  const whole = contents("whole");

  mkdirSync(path("disk"));
  if (spawnSync("mount", ["-t", "tmpfs", "-o", "size=4k", "tmpfs", path("disk")]).status !== 0)
    skip("a small disk cannot be mounted here");
  const [failedOn, checkpoints] = [new Set<string>(), new Set<string>()];
  try {
    for (let pages = 1; ; pages++) {
      execFileSync("mount", ["-o", `remount,size=${4 * pages}k`, path("disk")]);
      const { status, stderr } = await intima(`run @ripples.yaml ${flags} --out @disk/out`);
      if (status === 0) break;
      expect(status).toBe(1);
      const [, file] =
        /^error: .*cannot write .*disk\/out\/(.*): no space left on device$/m.exec(stderr) ?? [];
      expect(file, stderr).toBeDefined();
      failedOn.add(file.replace(/[/-].*/, ""));
      if (!existsSync(path("disk/out"))) {
        expect(readdirSync(path("disk"))).toEqual([]);
        continue;
      }

      expectWhole(path("disk/out"), whole);
      checkpoints.add(contents("disk/out")["checkpoint.zip"]);
      // Trying again on the full disk does no harm.
      expect((await intima("resume @disk/out --no-report --checkpoint-every 0")).status).toBe(1);
      cpSync(path("disk/out"), path("moved"), { recursive: true });
      await intima("resume @moved --no-report");
      expect(contents("moved")).toEqual(whole);
      for (const name of ["moved", "disk/out"]) rmSync(path(name), { recursive: true });
    }
  } finally {
    execFileSync("umount", [path("disk")]);
  }
  expect([...failedOn]).toEqual(
    expect.arrayContaining(["result.json", "series.csv", "frames", "checkpoint.zip"]),
  );
  expect(checkpoints.size).toBeGreaterThan(2);
});
