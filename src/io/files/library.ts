import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError, unknownName } from "../../core/errors.ts";
import { parseScenario, type ScenarioDocument } from "../../model/loading/document.ts";
import { readText } from "./disk.ts";

export interface LibraryEntry {
  name: string;
  /** The folder that it stands in. */
  subject: string;
  path: string;
}

/** The scenarios under a folder, by subject and name. */
export function listLibrary(library: string): LibraryEntry[] {
  if (!existsSync(library)) return [];
  return readdirSync(library, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".yaml"))
    .sort()
    .map((file) => ({ name: basename(file, ".yaml"), subject: dirname(file), path: join(library, file) }));
}

/** The path of a scenario. A file of that name comes before the library, and the library before a folder. */
export function findScenario(given: string, library: string): string {
  const exists = existsSync(given);
  if (exists && !statSync(given).isDirectory()) return given;
  const entries = listLibrary(library);
  const entry = entries.find(({ name }) => name === given);
  if (entry) return entry.path;
  if (exists) throw new InputError(`${given} is a folder, not a scenario; "intima resume" continues a run`);
  if (/[\\/.]/.test(given)) throw new InputError(`there is no file ${given}`);
  const names = entries.map(({ name }) => name);
  throw new InputError(`${unknownName("scenario", given, names)} ("intima list" shows the library)`);
}

export function readScenarioFile(path: string): ScenarioDocument {
  return parseScenario(readText(path), path);
}
