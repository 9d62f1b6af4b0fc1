import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { onTestFinished } from "vitest";

export const CLI = resolve("dist/cli.js");

/** An empty folder with these files in it, and the built command to run there. */
export function workspace(files: Record<string, string | Uint8Array> = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "intima-"));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  const path = (name: string) => join(cwd, name);
  for (const [name, contents] of Object.entries(files)) writeFileSync(path(name), contents);
  const read = (name: string) => readFileSync(path(name), "utf8");
  const intima = (line: string) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...line.split(" ")], {
      cwd,
      encoding: "utf8",
    });
    return { status, stdout, stderr, json: line.includes("--json") ? JSON.parse(stdout) : undefined };
  };
  /** Every file under a folder, with its bytes as text. */
  const contents = (folder: string) =>
    Object.fromEntries(
      readdirSync(path(folder), { recursive: true, encoding: "utf8" })
        .filter((name) => statSync(path(join(folder, name))).isFile())
        .map((name) => [name, readFileSync(path(join(folder, name)), "latin1")]),
    );
  return { cwd, path, read, intima, contents };
}

/** Cells that divide at random. */
export const COLONY = `format: 1
name: colony
units: { length: um, time: h }
parameters: { rate: 0.1 /h, start: 20, idle: 1 }
domain: { size: [400, 400], grid: [8, 4] }
time: { step: 0.5, end: 20, record: 0.3 }
cells:
  tumour:
    body: point
    transitions: [{ rate: rate, divide: true }]
place:
  - { type: tumour, count: start }
observables: { cells: count(tumour) }
variants:
  few: { parameters: { start: 5 } }
  still: { parameters: { rate: 0 } }
`;

/** Cells that a drug kills ever less well, with a fixed amount of it to spend. */
export const CULL = `format: 1
parameters: { drug: { value: 0.5, range: [0, 1] } }
domain: { size: [1] }
time: { step: 0.5, end: 2 }
cells:
  tumour: { body: point, transitions: [{ rate: 2 * drug * exp(-t), remove: true }] }
place: [{ count: 60 }]
studies:
  cull:
    optimize: { controls: { drug: { pieces: 2 } }, minimize: count(), in_total: { all: drug == 1 }, runs: 100, fresh_seeds: 8 }
`;
