import { findScenario, readScenarioFile } from "../io/files/library.ts";
import { loadPlugins } from "../io/files/plugins.ts";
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
  const own = await loadPlugins(flags.plugin ?? [], installation.api);
  return { systems: [...builtIn, ...own], plugins: own.map(({ name }) => name) };
}

export function loadScenario(
  installation: Installation,
  given: string,
  { systems }: LoadedSystems,
  overrides?: Overrides,
): Scenario {
  return new Scenario(readScenarioFile(findScenario(given, installation.library)), systems, overrides);
}
