import { defineConfig } from "tsup";

export default defineConfig({
  entry: [
    "entry/index.ts",
    "entry/node.ts",
    "entry/cli.ts",
    "entry/worker.ts",
    "entry/task.ts",
    "entry/node-helper.ts",
    "entry/web-helper.ts",
  ],
  format: "esm",
  target: "es2022",
  // The entries share their modules, so a plugin and the command that loads it have the same classes.
  splitting: true,
  // A build without types leaves those of the last full one. The viewer has a build of its own.
  clean: ["!*.d.ts", "!viewer/**"],
  removeNodeProtocol: false,
  dts: {
    entry: ["entry/index.ts", "entry/node.ts"],
    compilerOptions: { incremental: false, tsBuildInfoFile: null },
  },
});
