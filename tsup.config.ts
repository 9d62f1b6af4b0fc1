import { mkdirSync, writeFileSync } from "node:fs";
import { defineConfig, type Options } from "tsup";
import { noticesOf, packageOf } from "./scripts/licences.ts";

const modules: Options = {
  entry: ["index", "node", "cli", "load-command", "worker", "task", "node-helper", "web-helper"].map(
    (name) => `entry/${name}.ts`,
  ),
  format: "esm",
  splitting: true,
  // A build without types leaves those of the last full one. The viewer and the scripts have builds of their own.
  clean: ["!*.d.ts", "!viewer/**", "!command.*", "!*.cjs"],
  dts: {
    entry: ["entry/index.ts", "entry/node.ts"],
    compilerOptions: { incremental: false, tsBuildInfoFile: null },
  },
};

/** The shim that tsup has for `import.meta.url` fails on a path with # or %. */
const script: Options = {
  format: "cjs",
  banner: { js: '"use strict"; const scriptUrl = require("node:url").pathToFileURL(__filename).href;' },
  define: { "import.meta.url": "scriptUrl" },
};

const command: Options = {
  ...script,
  entry: ["entry/command.ts"],
  // These two find files of their own.
  noExternal: [/^(?!node:|piscina$|open$)/],
  minifyWhitespace: true,
  esbuildOptions(options): void {
    Object.assign(options, { charset: "ascii", lineLimit: 200, mainFields: ["module", "main"] });
    options.supported = { "dynamic-import": false };
  },
  // esbuild leaves regular expressions as they are. Text of single bytes is read in half the time and memory.
  plugins: [
    {
      name: "ascii",
      renderChunk: (code) => ({
        code: code.replace(
          /[\u0080-\uffff]/g,
          (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`,
        ),
      }),
    },
  ],
  esbuildPlugins: [
    {
      name: "licences",
      setup: (build) =>
        build.onEnd(({ metafile }) => {
          const packages = Object.keys(metafile?.inputs ?? {}).flatMap((file) => packageOf(file) ?? []);
          mkdirSync("dist", { recursive: true });
          writeFileSync("dist/command.licences.md", noticesOf(packages));
        }),
    },
  ],
};

/** A thread starts sooner from a script than from a module. */
const supervised: Options = { ...script, entry: ["entry/supervised.ts"] };

export default defineConfig(
  [modules, command, supervised].map(
    (own): Options => ({ ...own, target: "es2022", removeNodeProtocol: false }),
  ),
);
