import { existsSync } from "node:fs";
import nodeModule from "node:module";
import { pathToFileURL } from "node:url";
import { InputError } from "../../core/errors.ts";
import type { System } from "../../model/system.ts";

export interface PluginHost {
  /** What plugins get as "intima". */
  api(): Promise<object>;
  importModule(specifier: string): Promise<object>;
}

/** The systems that modules export, singly or in lists. */
export async function loadPlugins(files: readonly string[], host: PluginHost): Promise<System[]> {
  if (files.length > 0) resolveIntimaTo(await host.api());
  const systems = new Set<System>();
  for (const file of files) {
    if (!existsSync(file)) throw new InputError(`--plugin: there is no file ${file}`);
    const exports: object = await host.importModule(pathToFileURL(file).href).catch((error: Error) => {
      throw new InputError(`--plugin: cannot load ${file}: ${error.message}`);
    });
    const found = Object.values(exports).flat().filter(isSystem);
    if (found.length === 0) throw new InputError(`--plugin: ${file} exports no system; see defineSystem`);
    for (const system of found) systems.add(system);
  }
  return [...systems];
}

function isSystem(value: unknown): value is System {
  const { name, declare, build } = (value ?? {}) as Partial<System>;
  return typeof name === "string" && (typeof declare === "function" || typeof build === "function");
}

/** A plugin must see the copy of Intima that runs it, wherever the file lies and whatever is installed beside it. */
function resolveIntimaTo(api: object): void {
  Object.assign(globalThis, { [Symbol.for("intima")]: api });
  const module = moduleOf(`export const { ${Object.keys(api)} } = globalThis[Symbol.for("intima")];`);
  const hook = `export const resolve = (name, context, next) => next(name === "intima" ? ${JSON.stringify(module)} : name, context);`;
  nodeModule.register(moduleOf(hook));
}

function moduleOf(source: string): string {
  return `data:text/javascript,${encodeURIComponent(source)}`;
}
