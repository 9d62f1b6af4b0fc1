import { existsSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { getSystemErrorMap } from "node:util";
import { InputError, RunError } from "../../core/errors.ts";
import { type CarriedFile, carry } from "../readers/carried-file.ts";
import { decodeText } from "../text.ts";

const MAX_CARRIED_MB = 100;

/** The system's own words for a failed file operation, such as "no space left on device". */
export function causeOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}

export function readBytes(path: string): Uint8Array {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${causeOf(error)}`);
  }
}

export function readText(path: string): string {
  return decodeText(readBytes(path), path);
}

/** A file that a scenario names. */
export function readCarried(path: string): CarriedFile {
  if (existsSync(path)) {
    const entry = statSync(path);
    if (!entry.isFile()) throw new InputError(`cannot read ${path}: it is not a plain file`);
    if (entry.size > MAX_CARRIED_MB * 1e6)
      throw new InputError(`${path} is larger than the ${MAX_CARRIED_MB} MB that a scenario can carry`);
  }
  return carry(readBytes(path), path);
}

/** Whoever reads `path` finds the old contents or the new, whenever this process stops. `flush` extends that to a power cut. */
export function writeWhole(path: string, contents: string | Uint8Array, { flush = false } = {}): void {
  const draft = `${path}.part`;
  try {
    writeFileSync(draft, contents, { flush });
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new RunError(`cannot write ${path}: ${causeOf(error)}`);
  }
}

export function appendText(path: string, text: string): void {
  try {
    writeFileSync(path, text, { flag: "a" });
  } catch (error) {
    throw new RunError(`cannot write ${path}: ${causeOf(error)}`);
  }
}

/** A name from a scenario, made fit to be one part of a path. */
export function fileName(name: string): string {
  const plain = name.replace(/[^\p{L}\p{N}_]+/gu, "-").slice(0, 60);
  return plain.replace(/^-|-$/g, "") || "unnamed";
}
