import {
  closeSync,
  existsSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { getSystemErrorMap } from "node:util";
import { InputError, RunError } from "../../core/errors.ts";
import { decodeText } from "../text.ts";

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

/** Of a file that Intima wrote, which may have any size. */
export function readText(path: string): string {
  return decodeText(readBytes(path), path, { isOwn: true });
}

/** The disk has refused, as it does when it is full. */
export class WriteError extends RunError {}

/** What a file is called while it is being written. */
export const DRAFT = ".part";

/** A large text can come in pieces. */
export type Contents = string | Uint8Array | Iterable<string>;

/** Whoever reads `path` finds the old contents or the new, whenever this process stops. `flush` extends that to a power cut. */
export function writeWhole(path: string, contents: Contents, { flush = false } = {}): void {
  const draft = path + DRAFT;
  const pieces = typeof contents === "string" || contents instanceof Uint8Array ? [contents] : contents;
  writing(path, () => {
    try {
      withFile(draft, "w", (file) => {
        for (const piece of pieces) writeFileSync(file, piece);
        if (flush) fsyncSync(file);
      });
      renameSync(draft, path);
    } catch (error) {
      if (existsSync(draft)) rmSync(draft);
      throw error;
    }
  });
}

/** Adds all of `piece` to the end of a file or, if the disk is full, none of it. */
export function appendWhole(path: string, piece: string | Uint8Array): void {
  writing(path, () =>
    withFile(path, "a", (file) => {
      const { size } = fstatSync(file);
      try {
        writeFileSync(file, piece);
      } catch (error) {
        ftruncateSync(file, size);
        throw error;
      }
    }),
  );
}

/** Makes a file that is already written outlast a power cut. */
export function flushFile(path: string): void {
  writing(path, () => withFile(path, "r+", fsyncSync));
}

/** Turns a refusal by the system into a message that names the path. */
export function writing(path: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall === undefined) throw error;
    throw new WriteError(`cannot write ${path}: ${causeOf(error)}`);
  }
}

function withFile(path: string, mode: string, use: (file: number) => void): void {
  const file = openSync(path, mode);
  try {
    use(file);
  } finally {
    closeSync(file);
  }
}
