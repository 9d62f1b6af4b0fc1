import { InputError } from "../../core/errors.ts";
import { type CarriedFile, carry } from "../../io/readers/carried-file.ts";
import { Files } from "../files.ts";
import type { System, WrittenOut } from "../system.ts";
import { borrowScenarios, type Loan } from "./borrowing.ts";
import { type FileOrigins, gatherFiles } from "./gather-files.ts";
import { type Data, isMap } from "./overlay.ts";
import type { CoreSettings } from "./schema.ts";

/** A scenario in which all that stood for other keys is replaced by them. */
export interface Written {
  data: Data;
  /** For each part that a system made, the whole scenario once that part is in. */
  layers: readonly WrittenOut[];
  /** Those that the systems read for it. */
  files: Readonly<Record<string, CarriedFile>>;
  /** What its stages took from other scenarios. */
  loans: readonly Loan[];
}

export const NOTHING_WRITTEN: Written = { data: {}, layers: [], files: {}, loans: [] };

export interface Sources extends Omit<FileOrigins, "otherFiles"> {
  systems: readonly System[];
  validate(data: Data): CoreSettings;
}

/** Writes out the keys of systems, such as `sbml`, and the stages that name another scenario. */
export function writeOut(data: Data, sources: Sources): Written {
  const own = withoutShorthands(data, sources);
  return { ...own, ...borrowScenarios(own.data, (name) => scenarioFile(name, sources)) };
}

/** The names of the files whose contents are written out in it. */
export function filesReadFor({ loans, files }: Written): string[] {
  return [...loans.map(({ scenario }) => scenario), ...Object.keys(files)];
}

function withoutShorthands(data: Data, sources: Sources): Written {
  const systems = sources.systems.filter(
    (system) => system.writeOut && keysOf(system).some((key) => key in data),
  );
  if (systems.length === 0) return { ...NOTHING_WRITTEN, data };

  const settings = sources.validate(data);
  const spent = systems.flatMap(keysOf);
  const own = Object.fromEntries(Object.entries(settings).filter(([key]) => spent.includes(key)));
  const origins = { ...sources, otherFiles: Object.keys(sources.given) };
  const files = gatherFiles(settings, [own as CoreSettings], origins) ?? {};

  let whole: Data = Object.fromEntries(Object.entries(data).filter(([key]) => !spent.includes(key)));
  const layers = systems
    .flatMap((system) => system.writeOut?.(settings, { data, files: new Files(files) }) ?? [])
    .map(({ key, data: part }) => {
      whole = underlay(whole, part);
      return { key, data: whole };
    });
  return { data: whole, layers, files, loans: [] };
}

function keysOf({ keys = {} }: System): string[] {
  return Object.keys(typeof keys === "function" ? keys(() => ({})) : keys);
}

function scenarioFile(name: string, { given, readFile }: Sources): CarriedFile {
  if (Object.hasOwn(given, name)) return carry(given[name], name);
  if (readFile) return readFile(name, "scenario");
  throw new InputError(`this scenario has no folder and no library: give "${name}" in the option "files"`);
}

/** Maps merge, lists are joined, and otherwise the scenario's `own` value holds. */
function underlay(own: Data, below: Data): Data {
  const joined = Object.entries(below).map(([key, value]) => {
    if (!Object.hasOwn(own, key)) return [key, value];
    const mine = own[key];
    if (Array.isArray(mine) && Array.isArray(value)) return [key, [...mine, ...value]];
    return [key, isMap(mine) && isMap(value) ? underlay(mine, value) : mine];
  });
  return { ...own, ...Object.fromEntries(joined) };
}
