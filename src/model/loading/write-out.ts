import type { CarriedFile } from "../../io/readers/carried-file.ts";
import { Files } from "../files.ts";
import type { System, WrittenOut } from "../system.ts";
import { type FileOrigins, gatherFiles } from "./gather-files.ts";
import { type Data, isMap } from "./overlay.ts";
import type { CoreSettings } from "./schema.ts";

export interface Written {
  data: Data;
  /** For each part, the whole scenario once that part is in. */
  layers: readonly WrittenOut[];
  /** Those that were read for it. */
  files: Readonly<Record<string, CarriedFile>>;
}

export const NOTHING_WRITTEN: Written = { data: {}, layers: [], files: {} };

/** The systems whose keys in `data` stand for other keys. */
export function shorthandsIn(data: Data, systems: readonly System[]): System[] {
  return systems.filter((system) => system.writeOut && keysOf(system).some((key) => key in data));
}

function keysOf({ keys = {} }: System): string[] {
  return Object.keys(typeof keys === "function" ? keys(() => ({})) : keys);
}

/** The scenario with those keys written out. */
export function writeOut(
  data: Data,
  settings: CoreSettings,
  systems: readonly System[],
  origins: FileOrigins,
): Written {
  const spent = systems.flatMap(keysOf);
  const own = Object.entries(settings).filter(([key]) => spent.includes(key));
  const files = gatherFiles(settings, [Object.fromEntries(own) as CoreSettings], origins) ?? {};

  let whole: Data = Object.fromEntries(Object.entries(data).filter(([key]) => !spent.includes(key)));
  const layers = systems
    .flatMap((system) => system.writeOut?.(settings, { data, files: new Files(files) }) ?? [])
    .map(({ key, data: part }) => {
      whole = underlay(whole, part);
      return { key, data: whole };
    });
  return { data: whole, layers, files };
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
