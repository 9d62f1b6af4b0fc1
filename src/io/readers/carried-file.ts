import { InputError } from "../../core/errors.ts";
import { base64, decodeText, fromBase64 } from "../text.ts";

/** A file's contents as plain data, which can stand in a scenario, a job, a checkpoint or a link. */
export interface CarriedFile {
  /** What messages call it: usually the path that it was read from. */
  from?: string;
  text?: string;
  /** The bytes of anything that is not Unicode text. */
  base64?: string;
}

export type FileContents = string | Uint8Array | CarriedFile;

export function carry(contents: FileContents, from: string): CarriedFile {
  if (typeof contents === "string") return carry(new TextEncoder().encode(contents), from);
  if (!(contents instanceof Uint8Array)) return { from, ...contents };

  try {
    return { from, text: decodeText(contents, from) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { from, base64: base64(contents) };
  }
}

export function bytesOf({ from = "a file", text = "", base64: encoded }: CarriedFile): Uint8Array {
  if (encoded === undefined) return new TextEncoder().encode(text);
  try {
    return fromBase64(encoded);
  } catch {
    throw new InputError(`${from}: its contents are not valid base64`);
  }
}
