import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { hostname } from "node:os";
import { encode } from "fast-png";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../src/core/errors.ts";
import { decodeCheckpoint } from "../../../src/model/checkpoint.ts";
import { DECAY, sbml } from "../../systems/sbml/support.ts";
import { project, RIPPLES } from "./support.ts";

const RUN = "run @ripples.yaml --seed 5 --no-report";
const refusal = (message: string | RegExp) => ({ status: 2, stderr: expect.stringMatching(message) });
const ripples = (more = {}) => project({ "ripples.yaml": RIPPLES, ...more });

describe("--until end", () => {
  test.each([0, 0.7, 1.2, 2, 2.5, 8])("takes a staged run that was cut at %d to its own end", async (cut) => {
    const { intima, contents } = ripples();
    await intima(`${RUN} --out @whole`);
    await intima(`${RUN} --out @parts --until ${cut}`);
    expect((await intima("resume @parts --no-report")).stderr).toContain("--until end");
    expect(await intima("resume @parts --until end --no-report")).toMatchObject({ status: 0 });
    // The interval is that of a run without stages, and has no effect here.
    const [parts, whole] = ["parts", "whole"].map((name) => {
      const files = contents(name);
      return { ...files, "result.json": files["result.json"].replace(/"frameInterval".*/, "") };
    });
    expect(parts).toEqual(whole);
  });

  test("is the written end of a plain scenario, and is refused where there is none", async () => {
    const plain =
      "format: 1\nparameters: { T: 2 }\ntime: { step: 1, end: 2 * T }\nglobals: { y: { rate: 1 } }";
    const { intima } = project({ "plain.yaml": plain, "decay.xml": sbml(DECAY) });
    await intima("run @plain.yaml --set T=3 --until 1 --out @plain --no-report");
    expect((await intima("resume @plain --until end --no-report")).json.series.t.at(-1)).toBe(6);
    await intima("run @decay.xml --until 1 --out @decay --no-report");
    expect(await intima("resume @decay --until end")).toMatchObject(refusal("no end of its own"));
  });
});

test("a branch with another value shares the past, repeats from its own scenario, and leaves the first run untouched", async () => {
  const { intima, contents, path } = ripples();
  const whole = (await intima(`${RUN} --out @whole`)).json;
  const { series } = (await intima(`${RUN} --out @first --until 4`)).json;
  const before = [contents("first"), statSync(path("first")).mtimeMs];
  const branch = (await intima("resume @first --until end --set pull=1 --out @branch --no-report")).json;
  expect([contents("first"), statSync(path("first")).mtimeMs]).toEqual(before);
  expect(branch.series.drift.slice(0, series.t.length)).toEqual(series.drift);
  expect(branch.series.drift.at(-1)).not.toBe(whole.series.drift.at(-1));
  expect(Object.keys(contents("branch"))).toEqual(Object.keys(contents("whole")));
  const again = await intima("run @branch/scenario.yaml --seed 5 --out @again --no-report");
  expect(again.json.stateHash).toBe(branch.stateHash);

  // Another name for the folder itself is no branch, so nothing is replaced.
  symlinkSync(path("first"), path("link"));
  await intima("resume @first --until end --out @link --force --no-report");
  expect(contents("first")["checkpoint.zip"]).toBe(contents("whole")["checkpoint.zip"]);
});

test.each(["with", "without"])(
  "a moved folder resumes %s its checkpoint, after its table, mask and SBML have changed or gone",
  async (how) => {
    const image = (data) => encode({ width: 2, height: 2, channels: 1, data: Uint8Array.from(data) });
    const { intima, path } = project({
      "model.yaml": `format: 1
domain: { size: [4, 4], grid: [4, 4], shape: { image: { file: mask.png } } }
time: { step: 1, end: 4 }
tables: { f: { file: rate.csv } }
sbml: [{ file: decay.xml }]
fields: { u: { diffusion: 1, reaction: f(t) * A * x } }`,
      "rate.csv": "  A title: #1 \t\n\nt,f \n0,0\n4,4\n \n\n",
      "mask.png": image([255, 0, 255, 255]),
      "decay.xml": sbml(DECAY),
    });
    const whole = await intima("run @model.yaml --seed 1 --out @whole --no-report");
    expect(whole.status, whole.stderr).toBe(0);
    await intima("run @model.yaml --seed 1 --until 2 --out @part --no-report");
    writeFileSync(path("rate.csv"), "t,f\n0,9\n4,9\n");
    writeFileSync(path("mask.png"), image([255, 255, 0, 255]));
    for (const name of ["decay.xml", "model.yaml", ...(how === "with" ? [] : ["part/checkpoint.zip"])])
      rmSync(path(name));
    mkdirSync(path("elsewhere"));
    renameSync(path("part"), path("elsewhere/moved"));
    const { json } = await intima("resume @elsewhere/moved --until end --no-report");
    expect({ ...json, folder: "" }).toEqual({ ...whole.json, folder: "" });
  },
);

describe("what is stored", () => {
  test("a checkpoint with any byte changed, or cut short anywhere, is refused or is read as it was", async () => {
    const { intima, path } = project({
      "small.yaml": "format: 1\ntime: { step: 1, end: 2 }\nglobals: { y: { rate: 1 } }",
    });
    await intima("run @small.yaml --out @out --no-report");
    const bytes = new Uint8Array(readFileSync(path("out/checkpoint.zip")));
    const sound = decodeCheckpoint(bytes);
    let refused = 0;
    for (let at = 0; at < bytes.length; at++) {
      let read: unknown;
      try {
        read = decodeCheckpoint(bytes.with(at, bytes[at] ^ (1 << (at % 8))));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        refused++;
      }
      // The archive's dates and the like carry nothing.
      if (read) expect(read).toEqual(sound);
      if (at % 7 === 0) expect(() => decodeCheckpoint(bytes.subarray(0, at))).toThrow(InputError);
    }
    expect(refused).toBeGreaterThan(bytes.length / 3);
  });

  test("a newer format, a stranger's checkpoint or an edit is refused, and the folder stays as it is", async () => {
    const { intima, path, contents } = ripples();
    await intima(`${RUN} --out @sound --until 3`);
    await intima("run @ripples.yaml --seed 6 --no-report --out @other --until 3");
    const newer = (text) => text.replace(/"format": ?1/, '"format":2');
    const rezipped = (bytes) => {
      const entries = unzipSync(bytes);
      return zipSync(
        { ...entries, "checkpoint.json": strToU8(newer(strFromU8(entries["checkpoint.json"]))) },
        { level: 0 },
      );
    };
    for (const [file, spoil, message] of [
      ["checkpoint.zip", rezipped, "checkpoint has format 2.*reads format 1"],
      ["checkpoint.zip", () => "", "damaged"],
      ["checkpoint.zip", () => readFileSync(path("other/checkpoint.zip")), "another run, with seed 6"],
      ["result.json", (bytes) => newer(String(bytes)), "has format 2.*reads format 1"],
      ["result.json", (bytes) => String(bytes).replace('"seed"', '"sead"'), 'damaged: "seed"'],
      [
        "scenario.yaml",
        (bytes) => String(bytes).replace("pull: 0.2", "pull: 3"),
        'under "parameters".*--set',
      ],
    ] as const) {
      cpSync(path("sound"), path("out"), { recursive: true });
      writeFileSync(path(`out/${file}`), spoil(readFileSync(path(`out/${file}`))));
      const before = contents("out");
      expect(await intima("resume @out --until end")).toMatchObject(refusal(message));
      expect(contents("out")).toEqual(before);
    }
    rmSync(path("out/scenario.yaml"));
    expect(await intima("resume @out --until end --no-report")).toMatchObject({ status: 0 });
  });

  test("a study's folder has a format too, and a newer one is neither read nor replaced", async () => {
    const { intima, path, read, contents } = ripples();
    const study = "ensemble @ripples.yaml --replicates 2 --threads 1 --seed 1 --no-report --out @out";
    await intima(study);
    writeFileSync(path("out/result.json"), read("out/result.json").replace('"format": 1', '"format": 2'));
    const before = contents("out");
    for (const line of [study, `${study} --force`, `${RUN} --out @out --force`])
      expect(await intima(line)).toMatchObject(refusal("has format 2"));
    expect(contents("out")).toEqual(before);
  });
});

describe("a claim on a folder", () => {
  async function claimed(claim: object) {
    const space = ripples();
    await space.intima(`${RUN} --out @out --until 3`);
    const folder = String(statSync(space.path("out"), { bigint: true }).ino);
    writeFileSync(space.path("out/lock-results-a-1.json"), JSON.stringify({ folder, ...claim }));
    return space;
  }

  test("from another machine holds, says how to lift it, and does not bind a copy", async () => {
    const { intima, path } = await claimed({ host: "elsewhere", pid: 1 });
    expect(await intima("resume @out --until end")).toMatchObject(
      refusal("on elsewhere.*remove .*lock-results-a-1"),
    );
    cpSync(path("out"), path("copy"), { recursive: true });
    expect(await intima("resume @copy --until end --no-report")).toMatchObject({ status: 0 });
  });

  test.runIf(process.platform === "linux")(
    "is void once its number has passed to another process",
    async () => {
      const { intima, path } = await claimed({ host: hostname(), pid: process.ppid, began: "earlier" });
      expect(await intima("resume @out --until end --no-report")).toMatchObject({ status: 0 });
      expect(readdirSync(path("out")).join()).not.toContain("lock");
    },
  );

  test("that was left before the manifest was written lets the command be given again", async () => {
    const { intima, path } = await claimed({ host: hostname(), pid: 0 });
    rmSync(path("out/result.json"));
    expect(await intima("resume @out")).toMatchObject(refusal("give that again"));
    expect(await intima(`${RUN} --out @out`)).toMatchObject({ status: 0 });
  });
});
