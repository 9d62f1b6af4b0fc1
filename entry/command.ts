// The whole of the command line. The build makes one script of this and its packages, which `loadCommand` starts.
import type { Installation } from "../src/cli/context.ts";
import { main } from "../src/cli/main.ts";
import type { BatchResult, WorkerSetup } from "../src/studies/executors/threads.ts";
import type { Job } from "../src/studies/job.ts";
import { installation as places } from "./installation.ts";

export interface Command {
  /** Gives the exit code. */
  main(args: readonly string[]): Promise<number>;
  /** What a worker thread of a study does with each batch of jobs. */
  batchRunner(setup: WorkerSetup): Promise<(batch: Job[]) => BatchResult>;
  /** One task of a job array, by the stem of its files. */
  performTask(stem: string): Promise<void>;
}

export function createCommand(importModule: Installation["importModule"]): Command {
  const installation: Installation = {
    ...places,
    builtInSystems: async () => (await import("../systems/index.ts")).builtInSystems,
    api: () => import("./index.ts"),
    importModule,
  };
  const systemsWith = async (plugins: readonly string[]): ReturnType<Installation["builtInSystems"]> => {
    const { loadSystems } = await import("../src/cli/loading.ts");
    return (await loadSystems(installation, { plugin: [...plugins] })).systems;
  };

  return {
    main: (args) => main(args, installation),

    async batchRunner({ plugins }): ReturnType<Command["batchRunner"]> {
      const systems = await systemsWith(plugins);
      const { runJob } = await import("../src/studies/job.ts");
      return (batch) => {
        const start = performance.now();
        const results = batch.map((job) => runJob(job, systems));
        return { results, milliseconds: performance.now() - start };
      };
    },

    async performTask(stem): Promise<void> {
      const { TaskFiles } = await import("../src/studies/executors/slurm/task-files.ts");
      const { localExecutor } = await import("../src/cli/executors.ts");
      await new TaskFiles(stem).perform(async ({ plugins, threads }) =>
        localExecutor(installation, await systemsWith(plugins), plugins, threads),
      );
    },
  };
}
