import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import type { ResultFolder } from "../io/files/folder.ts";
import type { System } from "../model/system.ts";
import { type Executor, inProcess, type StudyOptions } from "../studies/executor.ts";
import { repeatFlags } from "../studies/runner.ts";
import { WarningCount } from "../studies/warned.ts";
import { type ClusterFlags, type Installation, Interruption, type RunFlags } from "./context.ts";
import { onInterrupt } from "./supervisor.ts";
import { Progress, tell } from "./terminal.ts";

export interface ExecutorSetup {
  installation: Installation;
  flags: RunFlags & ClusterFlags;
  systems: readonly System[];
  folder: ResultFolder;
  /** As many as are expected. No more workers are started than this. */
  runs: number;
  /** Warnings that the user has had already. */
  told?: readonly string[];
}

/** Gives a study the executor that the flags ask for, and a progress bar. A signal closes the executor. */
export async function conduct<T>(
  setup: ExecutorSetup,
  study: (options: Required<StudyOptions>) => Promise<T>,
): Promise<T> {
  const executor = await chooseExecutor(setup);
  const progress = new Progress();
  const show = (done: number, total: number, label = ""): void =>
    progress.update(done / total, `${label} ${done} of ${total} runs`.trim());
  const warnings = new WarningCount();
  const onRun: Required<StudyOptions>["onRun"] = (run, ...counts) => {
    for (const { warning } of warnings.add(run))
      if (!setup.told?.includes(warning)) tell("warning", `with ${repeatFlags(run)}: ${warning}`);
    show(...counts);
  };
  let stopListening = (): void => {};
  const interruption = new Promise<never>((_, reject) => {
    stopListening = onInterrupt((exitCode) => reject(new Interruption(exitCode)));
  });
  try {
    if (setup.runs > 0) show(0, setup.runs);
    return await Promise.race([interruption, study({ executor, onRun })]);
  } finally {
    progress.clear();
    await executor.close();
    stopListening();
  }
}

async function chooseExecutor({
  installation,
  flags,
  systems,
  folder,
  runs,
}: ExecutorSetup): Promise<Executor> {
  const plugins = (flags.plugin ?? []).map((file) => resolve(file));
  if (flags.executor !== "slurm")
    return localExecutor(
      installation,
      systems,
      plugins,
      Math.min(flags.threads ?? availableParallelism(), runs),
    );

  const { SlurmExecutor } = await import("../studies/executors/slurm/executor.ts");
  return new SlurmExecutor(installation.task, { ...flags, folder: folder.path, plugins, tell });
}

export async function localExecutor(
  installation: Installation,
  systems: readonly System[],
  plugins: readonly string[],
  threads: number,
): Promise<Executor> {
  if (threads <= 1) return inProcess(systems);
  const { threadExecutor } = await import("../studies/executors/threads.ts");
  return threadExecutor(installation.worker, threads, { plugins });
}
