import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { Team } from "../src/core/threads/team.ts";
import { findScenario, readScenarioFile } from "../src/io/files/library.ts";
import type { ScenarioDocument } from "../src/model/loading/document.ts";
import type { RunResult, Simulation } from "../src/model/simulation.ts";
import type { Executor } from "../src/studies/executor.ts";
import { SlurmExecutor, type SlurmOptions } from "../src/studies/executors/slurm/executor.ts";
import { threadExecutor } from "../src/studies/executors/threads.ts";
import * as anywhere from "./api.ts";
import { installation } from "./installation.ts";

export * from "./index.ts";

/** A scenario from the library or from a file. */
export function readScenario(nameOrPath: string): ScenarioDocument {
  return readScenarioFile(findScenario(nameOrPath, installation.library), installation.library);
}

/** As in a browser, with Node's own threads. */
export function createSimulation(
  source: anywhere.ScenarioSource,
  options: anywhere.RunOptions = {},
): Simulation {
  const { threads = 1, team = threads === 1 ? undefined : new Team(threads, installation.startHelper) } =
    options;
  return anywhere.createSimulation(source, { ...options, team });
}

export function run(source: anywhere.ScenarioSource, options: anywhere.RunOptions = {}): RunResult {
  return createSimulation(source, options).run();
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
