import { copyFileSync, existsSync, readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { type Checkpoint, decodeCheckpoint, encodeCheckpoint } from "../../model/checkpoint.ts";
import { ScenarioDocument } from "../../model/loading/document.ts";
import { type Data, isMap } from "../../model/loading/overlay.ts";
import { DRAFT, readBytes, writeWhole, writing } from "./disk.ts";
import { FILES, type ResultFolder } from "./folder.ts";
import { FRAME_FILE } from "./frames.ts";
import { readSavedScenario } from "./library.ts";
import type { RunManifest } from "./recorder.ts";

/** What a run's folder holds for going on. */
export interface SavedRun {
  manifest: RunManifest;
  /** It has the end and the changes of the latest resume, which the checkpoint may be older than. */
  document: ScenarioDocument;
  /** Absent if the run stopped before it had written one. */
  checkpoint?: Checkpoint;
}

const names = z.array(z.string());
/** The part of the manifest that a resume builds on. */
const NEEDED = z.object({
  name: z.string(),
  outcome: z.string(),
  seed: z.number(),
  time: z.number(),
  columns: z.array(z.object({ name: z.string() })),
  recording: z.object({
    frameInterval: z.number(),
    framesPerStage: z.number(),
    plugins: names,
    provenance: z.object({ given: z.string(), variants: names, checks: names }),
    lateColumns: names,
    ownEnd: z.union([z.number(), z.string(), z.null()]),
  }),
});

export function readCheckpoint(path: string): Checkpoint {
  const bytes = readBytes(path);
  try {
    return decodeCheckpoint(bytes);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  }
}

export function findCheckpoint(folder: ResultFolder): Checkpoint | undefined {
  const path = folder.file("checkpoint");
  return existsSync(path) ? readCheckpoint(path) : undefined;
}

/** Refuses a folder whose parts do not belong together. */
export function readSavedRun(folder: ResultFolder): SavedRun {
  const manifest = folder.readManifest() as RunManifest;
  const fault = NEEDED.safeParse(manifest).error?.issues[0];
  if (fault)
    throw new InputError(
      `${folder.file("manifest")} is damaged: "${fault.path.join(".")}" is missing or wrong`,
    );

  const checkpoint = findCheckpoint(folder);
  const path = folder.file("scenario");
  if (!checkpoint) return { manifest, document: readSavedScenario(path) };
  if (checkpoint.seed !== manifest.seed)
    throw new InputError(`${folder.file("checkpoint")} is that of another run, with seed ${checkpoint.seed}`);

  const document = existsSync(path)
    ? readSavedScenario(path)
    : new ScenarioDocument(checkpoint.scenario, path);
  const [now, then] = [document.data, checkpoint.scenario].map(fixedPart);
  const changed = Object.keys({ ...now, ...then }).find((key) => !isDeepStrictEqual(now[key], then[key]));
  if (changed !== undefined) {
    const advice = "undo the edit or delete the file, and give new values with --set";
    throw new InputError(
      `${path} differs from the scenario in ${FILES.checkpoint} under "${changed}": ${advice}`,
    );
  }
  return { manifest, document, checkpoint };
}

/** A scenario without what a resume can change. */
function fixedPart(scenario: unknown): Data {
  const plain: unknown = JSON.parse(JSON.stringify(scenario ?? null));
  const {
    name: _name,
    changes: _changes,
    observe: _observe,
    time,
    stages,
    ...rest
  } = isMap(plain) ? plain : ({} as Data);
  const without = (clock: unknown, ...keys: string[]): Data =>
    Object.fromEntries(Object.entries(clock ?? {}).filter(([key]) => !keys.includes(key)));
  const parts = Object.entries(stages ?? {}).map(([name, stage]) => [
    name,
    { ...stage, time: without(stage?.time, "record") },
  ]);
  return { ...rest, time: without(time, "end", "record"), stages: parts };
}

/** Gives a branch the frames so far and then the checkpoint. The source may be running still. */
export function copyProgress(source: ResultFolder, branch: ResultFolder, checkpoint?: Checkpoint): void {
  if (!checkpoint) return;
  const frames = source.file("frames");
  for (const file of existsSync(frames) ? readdirSync(frames) : []) {
    if (!FRAME_FILE.test(file)) continue;
    const path = branch.fileIn("frames", file);
    writing(path, () => {
      copyFileSync(join(frames, file), path + DRAFT);
      renameSync(path + DRAFT, path);
    });
  }
  writeWhole(branch.file("checkpoint"), encodeCheckpoint(checkpoint), { flush: true });
}
