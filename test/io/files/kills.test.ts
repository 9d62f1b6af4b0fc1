import { spawnSync } from "node:child_process";
import { cpSync, existsSync, rmSync } from "node:fs";
import fc from "fast-check";
import { build } from "tsup";
import { expect, test } from "vitest";
import { expectWhole, project, RIPPLES } from "./support.ts";

const KILLS = 100;
const NOT_NEEDED = /commands\/(?!run|resume)|files\/pictures|chosen-frames|report\/run/;

/**
 * Runs the bundle from V8's cache, which its first use writes. Once the folder is there it counts the changes made on the
 * disk, and sends itself SIGKILL after the one named in MOMENT. So the moments do not depend on how busy the machine is.
 */
const LAUNCHER = `const fs = require("fs");
const cachedData = fs.existsSync("cache") ? fs.readFileSync("cache") : undefined;
const source = "(require) => {" + fs.readFileSync("small-command.js", "utf8") + "\\n}";
const script = new (require("vm").Script)(source, { cachedData });
let changes = 0;
for (const name of ["openSync", "writeFileSync", "renameSync", "rmSync", "mkdirSync"]) {
  const original = fs[name];
  fs[name] = (...args) => {
    const result = original(...args);
    const isChange = name !== "openSync" || args[1] === "w";
    if (isChange && fs.existsSync("out") && ++changes === Number(process.env.MOMENT)) process.kill(process.pid, "SIGKILL");
    return result;
  };
}
script.runInThisContext()(require);
process.on("exit", () => {
  console.error(changes);
  if (!cachedData) fs.writeFileSync("cache", script.createCachedData());
});`;

test(`killed at ${KILLS} random moments, a run is whole and resumes to the same files`, {
  timeout: 1_200_000,
}, async () => {
  const { intima, cwd, path, contents } = project({ "ripples.yaml": RIPPLES, "launcher.cjs": LAUNCHER });
  await build({
    entry: ["test/io/files/small-command.ts"],
    outDir: cwd,
    outExtension: () => ({ js: ".js" }),
    format: "cjs",
    external: [NOT_NEEDED],
    noExternal: [/^[^.]/],
    config: false,
    silent: true,
  });
  const launch = (line: string, moment = 0) => {
    const words = `launcher.cjs ${line} --no-report --checkpoint-every 0`.split(" ");
    return spawnSync(process.execPath, words, { cwd, env: { MOMENT: String(moment) }, encoding: "utf8" });
  };
  const start = "run ripples.yaml --seed 5 --frames 2 --out out";
  const changes = Number(launch(start).stderr);
  const whole = contents("out");

  const seen = { kills: 0, beforeCheckpoint: 0, inResume: 0 };
  const moments = fc.tuple(fc.integer({ min: 1, max: changes }), fc.nat(3));
  for (const [moment, kind] of fc.sample(moments, { seed: 11, numRuns: 2 * KILLS, unbiased: true })) {
    if (seen.kills === KILLS) break;
    // One in four is a resume of what the last kill left, which has less to do.
    const isResume = kind === 0;
    if (!isResume) rmSync(path("out"), { recursive: true });
    const { signal, status } = isResume ? launch("resume out", Math.ceil(moment / 6)) : launch(start, moment);
    if (status === 0) continue;
    expect(signal).toBe("SIGKILL");

    seen.kills++;
    if (!existsSync(path("out/checkpoint.zip"))) seen.beforeCheckpoint++;
    if (isResume) seen.inResume++;
    expectWhole(path("out"), whole);
    cpSync(path("out"), path("copy"), { recursive: true });
    const resumed = await intima("resume @copy --no-report");
    expect(resumed.status, resumed.stderr).toBe(0);
    expect(contents("copy")).toEqual(whole);
    rmSync(path("copy"), { recursive: true });
  }
  expect(seen.kills).toBe(KILLS);
  expect(Math.min(seen.beforeCheckpoint, seen.inResume)).toBeGreaterThan(5);
});
