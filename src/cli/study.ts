import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import type { System } from "../model/system.ts";
import { type Executor, inProcess, type StudyOptions } from "../studies/executor.ts";
import type { Installation, RunFlags } from "./context.ts";
import { Progress } from "./terminal.ts";

export interface StudySetup {
  installation: Installation;
  flags: RunFlags;
  systems: readonly System[];
  /** No more workers are started than this. */
  runs: number;
}

/** Gives a study the executor that the flags ask for, and a progress bar. */
export async function conduct<T>(
  setup: StudySetup,
  study: (options: Required<StudyOptions>) => Promise<T>,
): Promise<T> {
  const executor = await chooseExecutor(setup);
  const progress = new Progress();
  const show = (done: number, total: number): void =>
    progress.update(done / total, `${done} of ${total} runs`);
  try {
    if (setup.runs > 0) show(0, setup.runs);
    return await study({ executor, onRun: (_, done, total) => show(done, total) });
  } finally {
    progress.clear();
    await executor.close();
  }
}

async function chooseExecutor({ installation, flags, systems, runs }: StudySetup): Promise<Executor> {
  const threads = Math.min(flags.threads ?? availableParallelism(), runs);
  if (threads <= 1) return inProcess(systems);
  const { threadExecutor } = await import("../studies/executors/threads.ts");
  const plugins = (flags.plugin ?? []).map((file) => resolve(file));
  return threadExecutor(installation.worker, threads, { plugins });
}
