import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { findScenario, readScenarioFile } from "../src/io/files/library.ts";
import type { ScenarioDocument } from "../src/model/loading/document.ts";
import type { Executor } from "../src/studies/executor.ts";
import { SlurmExecutor, type SlurmOptions } from "../src/studies/executors/slurm/executor.ts";
import { threadExecutor } from "../src/studies/executors/threads.ts";
import { installation } from "./installation.ts";

export * from "./index.ts";

/** A scenario from the library or from a file. */
export function readScenario(nameOrPath: string): ScenarioDocument {
  return readScenarioFile(findScenario(nameOrPath, installation.library), installation.library);
}

export interface WorkerOptions {
  /** Default: one for each core. */
  threads?: number;
  /** The modules that export your own systems. Workers cannot be handed the systems themselves. */
  plugins?: readonly string[];
}

/** An executor for `ensemble` and `verify`. Close it when you are done. */
export function workerThreads({
  threads = availableParallelism(),
  plugins = [],
}: WorkerOptions = {}): Executor {
  return threadExecutor(installation.worker, threads, { plugins: plugins.map((file) => resolve(file)) });
}

export type { SlurmOptions };

/** An executor that submits job arrays. Close it when you are done, or to cancel them. */
export function slurmCluster(options: SlurmOptions): Executor {
  return new SlurmExecutor(installation.task, options);
}
