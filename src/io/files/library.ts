import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import { InputError, unknownName } from "../../core/errors.ts";
import { type FileSource, parseScenario, type ScenarioDocument } from "../../model/loading/document.ts";
import type { Data } from "../../model/loading/overlay.ts";
import { Scenario } from "../../model/loading/scenario.ts";
import type { System } from "../../model/system.ts";
import type { CarriedFile } from "../readers/carried-file.ts";
import { decodeLeniently } from "../text.ts";
import { readText } from "./disk.ts";
import { readCarried, readInput } from "./input.ts";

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
  if (given.includes("://")) refuseAddress(given);
  const exists = existsSync(given);
  if (exists && !statSync(given).isDirectory()) return given;
  const entry = listLibrary(library).find(({ name }) => name === given);
  if (entry) return entry.path;
  if (exists) throw new InputError(`${given} is a folder, not a scenario; "intima resume" continues a run`);
  if (/[\\/.]/.test(given)) throw new InputError(`there is no file ${given}`);
  return libraryPath(given, library);
}

function libraryPath(given: string, library: string): string {
  const entries = listLibrary(library);
  const names = entries.map(({ name }) => name);
  if (names.includes(given)) return entries[names.indexOf(given)].path;
  throw new InputError(`${unknownName("scenario", given, names)} ("intima list" shows the library)`);
}

/** Comments, and the notes of an SBML file, may be in any code page, since nothing is read from them. */
export function readScenarioText(path: string): string {
  return decodeLeniently(readInput(path), path);
}

/** Its stages may name the scenarios of the `library`. */
export function readScenarioFile(
  path: string,
  library?: string,
  text = readScenarioText(path),
): ScenarioDocument {
  return parseScenario(text, path, sourceBeside(path, library));
}

/** That of a result folder. It carries the contents of all its files, so it may be larger than a user's own. */
export function readSavedScenario(path: string): ScenarioDocument {
  return parseScenario(readText(path), path, sourceBeside(path), { isOwn: true });
}

/** By path, the files that a scenario and its variants name. A fault is left for whoever loads the scenario to report. */
export function filesBeside(
  path: string,
  systems: readonly System[],
  library?: string,
): Record<string, CarriedFile> {
  const found = new Map<string, CarriedFile>();
  const source = sourceBeside(path, library);
  const noting: FileSource = (named, kind) => {
    const file = source(named, kind);
    // A link that is passed on should not tell where the files lie.
    found.set(named, { ...file, from: named });
    return file;
  };

  const document = unlessFaulty(() => parseScenario(readScenarioText(path), path, noting));
  if (!document) return {};
  const variants = Object.keys((document.data as Data | null)?.variants ?? {});
  for (const variant of [undefined, ...variants])
    unlessFaulty(() => new Scenario(document, systems, { variant }));
  return Object.fromEntries(found);
}

/** Without a library, a scenario's name is looked up in the file's own folder. */
function sourceBeside(path: string, library: string = dirname(path)): FileSource {
  return (named, kind) => {
    refuseAddress(named);
    if (/\p{Cc}/u.test(named))
      throw new InputError(
        "between double quotes a backslash starts an escape: use single quotes, or / in a path",
      );
    if (kind !== "scenario" || /[\\/.]/.test(named))
      return readCarried(isAbsolute(named) ? named : join(dirname(path), named));
    return readCarried(libraryPath(named, library));
  };
}

/** Windows would fetch a path that starts with two strokes from another computer. */
function refuseAddress(named: string): void {
  if (/^([a-z][a-z\d+.-]+:\/\/|[\\/]{2}|[\\/]\?\?[\\/])/i.test(named))
    throw new InputError(
      `${named} is an address, and Intima fetches nothing: download the file, and give its path`,
    );
}

function unlessFaulty<T>(load: () => T): T | undefined {
  try {
    return load();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
