import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";
import type { Command, createCommand } from "./command.ts";

const SOURCE = fileURLToPath(new URL("../dist/command.cjs", import.meta.url));
/** The script's bytecode, which the build writes. Another version of Node refuses it and compiles the source. */
export const BYTECODE = `${SOURCE}.bytecode`;

/** One script with its bytecode starts in a fraction of the time that Node takes to find and compile some 250 modules. */
export function loadCommand(): Command & { script: Script } {
  const script = new Script(
    `(function (module, exports, require, __filename) {${readFileSync(SOURCE, "latin1")}\n})`,
    {
      filename: SOURCE,
      cachedData: existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined,
    },
  );
  const module = { exports: {} as { createCommand: typeof createCommand } };
  script.runInThisContext()(module, module.exports, createRequire(SOURCE), SOURCE);
  return { ...module.exports.createCommand((specifier) => import(specifier)), script };
}
