import { existsSync } from "node:fs";
import nodeModule from "node:module";
import { pathToFileURL } from "node:url";
import { InputError } from "../../core/errors.ts";
import type { System } from "../../model/system.ts";

/** The systems that modules export, singly or in lists. `api` is the module that they get as "intima". */
export async function loadPlugins(files: readonly string[], api: URL): Promise<System[]> {
  if (files.length > 0) resolveIntimaTo(api);
  const systems = new Set<System>();
  for (const file of files) {
    if (!existsSync(file)) throw new InputError(`--plugin: there is no file ${file}`);
    const exports: object = await import(pathToFileURL(file).href).catch((error: Error) => {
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
function resolveIntimaTo(api: URL): void {
  const hook = `export const resolve = (name, context, next) => next(name === "intima" ? ${JSON.stringify(api.href)} : name, context);`;
  nodeModule.register(`data:text/javascript,${encodeURIComponent(hook)}`);
}
