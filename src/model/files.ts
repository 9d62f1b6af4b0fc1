import * as z from "zod";
import { bytesOf, type CarriedFile } from "../io/readers/carried-file.ts";
import { TextTable } from "../io/readers/text-table.ts";
import { decodeLeniently, decodeText } from "../io/text.ts";
import { about, blame } from "./settings.ts";

/** A file as a setting names it: by a key of `files`, or else by its path. `model.files` gives its contents. */
export class FileName {
  constructor(readonly name: string) {}
}

export const fileName = z
  .string()
  .min(1)
  .transform((name) => new FileName(name))
  .describe('A path from the folder of the scenario, or a name under "files"');

const carried = z
  .strictObject({
    about,
    from: z.string().optional().describe("What messages call the file"),
    text: z.string().optional().describe("The contents"),
    base64: z.base64().optional().describe("The contents, if they are not text"),
  })
  .refine(
    ({ text, base64 }) => text === undefined || base64 === undefined,
    'give "text" or "base64", not both',
  );

export const filesSchema = z
  .record(z.string(), z.union([z.string().min(1), carried]))
  .describe("Files by name, each a path or its contents. --file NAME=PATH puts another in its place");

export type FilesSettings = z.output<typeof filesSchema>;

/** Each file that validated settings name, with a place where they do. */
export function fileNamesIn(settings: object, found = new Map<string, FileName>()): Map<string, FileName> {
  if (settings instanceof FileName) return found.set(settings.name, settings);
  for (const inner of Object.values(settings)) {
    if (typeof inner === "object" && inner !== null) fileNamesIn(inner, found);
  }
  return found;
}

/** The contents of the files that a scenario names. They came with it: a model never reads a disk. */
export class Files {
  constructor(private readonly settings: FilesSettings = {}) {}

  /** What messages call a file. */
  label(file: FileName): string {
    return this.carried(file).from ?? file.name;
  }

  bytes(file: FileName): Uint8Array {
    return bytesOf(this.carried(file));
  }

  text(file: FileName): string {
    return blame(file, () => decodeText(this.bytes(file), this.label(file)));
  }

  /** Lets a legacy code page through, as `decodeLeniently` does. */
  lenientText(file: FileName): string {
    return blame(file, () => decodeLeniently(this.bytes(file), this.label(file)));
  }

  /** Gives `read` the file as a table. A fault in it is reported at the setting that names the file. */
  table<T>(file: FileName, read: (table: TextTable) => T): T {
    return blame(file, () => read(new TextTable(this.lenientText(file), this.label(file))));
  }

  /** Loading has replaced each path with its contents. */
  private carried({ name }: FileName): CarriedFile {
    return this.settings[name] as CarriedFile;
  }
}
