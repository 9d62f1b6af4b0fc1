import { InputError, unknownName } from "../../core/errors.ts";
import { type CarriedFile, carry, type FileContents } from "../../io/readers/carried-file.ts";
import { type FileName, fileNamesIn } from "../files.ts";
import { blame, fail } from "../settings.ts";
import type { FileSource } from "./document.ts";
import type { CoreSettings } from "./schema.ts";

export interface FileOrigins {
  /** These come before the scenario's own. */
  given: Readonly<Record<string, FileContents>>;
  /** The names that the scenario's variants read. */
  otherFiles: readonly string[];
  readFile?: FileSource;
}

/** The contents of each file that the stages read, or nothing if they neither read nor list any. */
export function gatherFiles(
  settings: CoreSettings,
  stages: readonly CoreSettings[],
  { given, otherFiles, readFile }: FileOrigins,
): Record<string, CarriedFile> | undefined {
  const named = fileNamesIn(stages);
  const listed = settings.files ?? {};

  const known = new Set([...named.keys(), ...otherFiles]);
  for (const name of Object.keys(given)) {
    if (known.has(name)) continue;
    const none = known.size === 0 ? "; this scenario names none" : "";
    throw new InputError(`--file: ${unknownName("file", name, known)}${none}`);
  }

  const contentsOf = (file: FileName): CarriedFile => {
    const { name } = file;
    if (Object.hasOwn(given, name)) return carry(given[name], name);

    const isListed = Object.hasOwn(listed, name);
    const entry = isListed ? listed[name] : name;
    const place = isListed ? [listed, name] : file;
    if (typeof entry !== "string") {
      const isEmpty = entry.text === undefined && entry.base64 === undefined;
      return isEmpty ? fail(place, `this file is for you to give: add --file ${name}=PATH`, "key") : entry;
    }

    if (!readFile) fail(place, `this scenario has no folder: give "${name}" in the option "files"`);
    return blame(place, () => readFile(entry));
  };

  if (named.size === 0 && !settings.files) return undefined;
  return Object.fromEntries([...named].map(([name, file]) => [name, contentsOf(file)]));
}
