import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { defineConfig, type Plugin, type Rollup } from "vite";
import { parse } from "yaml";
import { noticesOf, packageOf } from "../scripts/licences.ts";
import { listLibrary } from "../src/io/files/library.ts";

const LIBRARY = "virtual:library";

/** The scenario library as a module, so that the gallery has nothing to fetch or parse. */
function library(): Plugin {
  return {
    name: "library",
    resolveId: (id) => (id === LIBRARY ? `\0${LIBRARY}` : undefined),
    load(id): string | undefined {
      if (id !== `\0${LIBRARY}`) return undefined;
      const folder = fileURLToPath(new URL("../scenarios", import.meta.url));
      const scenarios = listLibrary(folder).map(({ name, subject, path }) => {
        const text = readFileSync(path, "utf8");
        return { name, subject, text, summary: String(parse(text).about ?? "").split("\n")[0] };
      });
      return `export default ${JSON.stringify(scenarios)};`;
    },
  };
}

/** The folders of the packages in the page and its workers. The font comes in through a style sheet. */
const bundled = new Set([dirname(createRequire(import.meta.url).resolve("@fontsource-variable/inter"))]);

function noteBundled(): Plugin {
  return {
    name: "note-bundled",
    moduleParsed({ id }): void {
      const folder = packageOf(id);
      if (folder) bundled.add(folder);
    },
  };
}

/** Vite's own list of licences leaves out the workers. */
function licences(): Plugin {
  return {
    name: "licences",
    generateBundle(): void {
      this.emitFile({
        type: "asset",
        fileName: "licences.md",
        source: noticesOf(bundled),
      });
    },
  };
}

/** Rollup remarks on comments in dependencies that merely mention its annotations. */
const rollupOptions: Rollup.RollupOptions = {
  onwarn: (warning, warn) => warning.code !== "INVALID_ANNOTATION" && warn(warning),
};

export default defineConfig({
  base: "./",
  cacheDir: "../.cache/vite",
  logLevel: "warn",
  plugins: [library(), noteBundled(), licences()],
  worker: { format: "es", rollupOptions, plugins: () => [library(), noteBundled()] },
  build: {
    outDir: "../dist/viewer",
    rollupOptions,
    emptyOutDir: true,
    target: "es2022",
    assetsInlineLimit: (file) => file.endsWith(".svg"),
    chunkSizeWarningLimit: 1000,
    reportCompressedSize: false,
  },
});
