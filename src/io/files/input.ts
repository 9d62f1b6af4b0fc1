import { closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { InputError } from "../../core/errors.ts";
import { LIMITS } from "../../core/limits.ts";
import { type CarriedFile, carry } from "../readers/carried-file.ts";
import { causeOf } from "./disk.ts";

const PIECE = 1 << 16;

/** The bytes of a file or a pipe that a user gives. One past the limit is refused before it fills the memory. */
export function readInput(path: string): Uint8Array {
  let bytes: Uint8Array | undefined;
  try {
    const handle = openSync(path, "r");
    try {
      bytes = readWithinLimit(handle);
    } finally {
      closeSync(handle);
    }
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${causeOf(error)}`);
  }
  if (bytes) return bytes;
  throw new InputError(`${path} is larger than the ${LIMITS.fileBytes / 1e6} MB that a file may have`);
}

function readWithinLimit(handle: number): Uint8Array | undefined {
  const { size } = fstatSync(handle);
  if (size > LIMITS.fileBytes) return undefined;

  // A pipe has no size, and a file may grow.
  const pieces: Uint8Array[] = [];
  for (let total = 0; total <= LIMITS.fileBytes; ) {
    const piece = new Uint8Array(Math.max(size - total, PIECE));
    const count = readSync(handle, piece);
    if (count === 0) return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
    pieces.push(count < piece.length ? piece.slice(0, count) : piece);
    total += count;
  }
  return undefined;
}

/** The first bytes of a plain file, one to a character; or nothing, so that a pipe keeps them. */
export function startOfFile(path: string, count: number): string {
  if (isSpecial(path)) return "";
  const [handle, start] = [openSync(path, "r"), Buffer.alloc(count)];
  try {
    return start.toString("latin1", 0, readSync(handle, start));
  } finally {
    closeSync(handle);
  }
}

/** A file that a scenario names. */
export function readCarried(path: string): CarriedFile {
  if (isSpecial(path)) throw new InputError(`cannot read ${path}: it is not a plain file`);
  return carry(readInput(path), path);
}

function isSpecial(path: string): boolean {
  try {
    return !statSync(path).isFile();
  } catch {
    // Reading it says why.
    return false;
  }
}
