import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { XMLValidator } from "fast-xml-parser";
import { expect, vi } from "vitest";
import { createCommand } from "../../../entry/command.ts";
import { releaseLocks } from "../../../src/io/files/lock.ts";
import { decodeCheckpoint } from "../../../src/model/checkpoint.ts";
import { workspace } from "../../cli/support.ts";

const { main } = createCommand((specifier) => import(specifier));

/** The command line within this process, which spares its start. A word that begins with @ is a path in `folder`. */
export function commandIn(folder: string) {
  return async (line: string, ...more: string[]) => {
    const heard = { stdout: "", stderr: "" };
    const spies = (["stdout", "stderr"] as const).map((name) =>
      vi.spyOn(process[name], "write").mockImplementation((text) => {
        heard[name] += text;
        return true;
      }),
    );
    try {
      const words = line.split(" ").map((word) => word.replace(/^@/, `${folder}/`));
      const status = await main([...words, ...more, "--json"]);
      return { status, stderr: heard.stderr, json: JSON.parse(heard.stdout) };
    } finally {
      for (const spy of spies) spy.mockRestore();
      releaseLocks();
    }
  };
}

/** A `workspace` whose command runs within this process. */
export function project(files: Parameters<typeof workspace>[0]) {
  const space = workspace(files);
  return { ...space, intima: commandIn(space.cwd) };
}

/** Small, but with all that a run writes: random numbers, rows between ticks, frames, a table and two stages. */
export const RIPPLES = `format: 1
name: ripples
parameters: { pull: 0.2 }
domain: { size: [8], grid: [8] }
fields: { u: { initial: x, diffusion: 1, reaction: drift, method: implicit } }
globals: { drift: { rate: -pull * drift, noise: 1 }, kicks: { initial: 0 } }
events: { kick: { every: 1, set: { kicks: kicks + 1 } } }
stages:
  first: { time: { step: 0.5, end: 2, record: 0.7 } }
  second: { time: { step: 1, end: 6 } }
`;

/** Every file that a reader would open is complete, and agrees with the files of the `unbroken` run. */
export function expectWhole(folder: string, unbroken: Record<string, string>) {
  const read = (name: string) =>
    existsSync(join(folder, name)) ? readFileSync(join(folder, name), "latin1") : undefined;
  expect(JSON.parse(read("result.json") as string).format).toBe(1);
  expect(read("scenario.yaml")).toBe(unbroken["scenario.yaml"]);
  for (const name of ["series.csv", ...Object.keys(unbroken).filter((own) => own.startsWith("tables"))]) {
    const text = read(name) ?? "";
    expect(text).toBe(unbroken[name].slice(0, text.length));
    expect(text).toMatch(/^$|\n$/);
  }

  const collection = read("frames.pvd");
  if (collection !== undefined) expect(XMLValidator.validate(collection)).toBe(true);
  const listed = [...(collection ?? "").matchAll(/file="(.*?)"/g)].map(([, file]) => file);
  const present = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((file) =>
    /\.vt.$/.test(file),
  );
  for (const file of new Set([...listed, ...present])) expect(read(file), file).toBe(unbroken[file]);

  if (existsSync(join(folder, "checkpoint.zip")))
    decodeCheckpoint(readFileSync(join(folder, "checkpoint.zip")));
}
