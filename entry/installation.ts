import { fileURLToPath } from "node:url";
import type { Installation } from "../src/cli/context.ts";
import { nodeHelpers } from "./node-threads.ts";

/** Where the parts of the package are, seen from dist/. */
export const installation: Omit<Installation, "builtInSystems" | "api" | "importModule"> = {
  library: fileURLToPath(new URL("../scenarios", import.meta.url)),
  viewer: fileURLToPath(new URL("../dist/viewer", import.meta.url)),
  schema: new URL("../dist/scenario.schema.json", import.meta.url),
  worker: new URL("../dist/worker.js", import.meta.url),
  task: new URL("../dist/task.js", import.meta.url),
  startHelper: nodeHelpers(new URL("../dist/node-helper.js", import.meta.url)),
};
