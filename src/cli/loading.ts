import { InputError } from "../core/errors.ts";
import { findScenario, readScenarioFile } from "../io/files/library.ts";
import { loadPlugins } from "../io/files/plugins.ts";
import type { Data } from "../model/loading/overlay.ts";
import { type Overrides, Scenario } from "../model/loading/scenario.ts";
import type { System } from "../model/system.ts";
import type { CommonFlags, Installation } from "./context.ts";

export interface LoadedSystems {
  systems: readonly System[];
  /** The names of those that came from plugins. */
  plugins: string[];
}

export async function loadSystems(installation: Installation, flags: CommonFlags): Promise<LoadedSystems> {
  const builtIn = await installation.builtInSystems();
  const own = await loadPlugins(flags.plugin ?? [], installation);
  return { systems: [...builtIn, ...own], plugins: own.map(({ name }) => name) };
}

export function loadScenario(
  installation: Installation,
  given: string,
  { systems }: LoadedSystems,
  overrides?: Overrides,
): Scenario {
  const scenario = new Scenario(
    readScenarioFile(findScenario(given, installation.library), installation.library),
    systems,
    overrides,
  );
  refuseIdleFiles(overrides ?? {}, [scenario.data], scenario.borrowed);
  return scenario;
}

/** Each file given with --file must be read by one of the resolved scenarios. */
export function refuseIdleFiles(
  { files = {} }: Overrides,
  resolved: readonly Data[],
  borrowed: readonly string[] = [],
): void {
  const read = [...resolved.flatMap((data) => Object.keys(data.files ?? {})), ...borrowed];
  const idle = Object.keys(files).find((name) => !read.includes(name));
  if (idle !== undefined)
    throw new InputError(`--file ${idle}: only another variant reads this file; choose it with --variant`);
}
