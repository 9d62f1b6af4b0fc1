import { localExecutor } from "../src/cli/executors.ts";
import { loadSystems } from "../src/cli/loading.ts";
import { TaskFiles } from "../src/studies/executors/slurm/task-files.ts";
import { installation } from "./installation.ts";

// One task of a job array. The argument is the stem of its files.
await new TaskFiles(process.argv[2]).perform(async ({ plugins, threads }) => {
  const { systems } = await loadSystems(installation, { plugin: [...plugins] });
  return localExecutor(installation, systems, plugins, threads);
});
