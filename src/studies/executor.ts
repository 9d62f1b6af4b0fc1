import { RunError } from "../core/errors.ts";
import type { System } from "../model/system.ts";
import { type Job, type JobResult, performJob } from "./job.ts";

/** Where the runs of a study happen. */
export interface Executor {
  /**
   * Results come in the order of the jobs, so what is made of them does not depend on who ran which. A study calls
   * this once for each of its rounds, and never twice at a time.
   */
  run(jobs: Iterable<Job>): AsyncIterable<JobResult>;
  /** Ends whatever is still running. */
  close(): Promise<void>;
}

const PAUSE_EVERY_MS = 100;

/** Runs jobs one after another in the calling thread, with pauses in which timers and signals are served. */
export function inProcess(systems: readonly System[]): Executor {
  let due = Date.now() + PAUSE_EVERY_MS;
  let isClosed = false;
  const shouldPause = (): boolean => Date.now() >= due;
  const pause = async (): Promise<void> => {
    await new Promise((resolve) => setTimeout(resolve));
    if (isClosed) throw new RunError("the study was stopped");
    due = Date.now() + PAUSE_EVERY_MS;
  };
  return {
    async *run(jobs: Iterable<Job>): AsyncIterable<JobResult> {
      for (const job of jobs) {
        const work = performJob(job, systems, shouldPause);
        let step = work.next();
        for (; !step.done; step = work.next()) await pause();
        yield step.value;
        if (shouldPause()) await pause();
      }
    },
    async close(): Promise<void> {
      isClosed = true;
    },
  };
}

/** Where a study that computes by itself, and not through jobs, keeps the state from which it can go on. */
export interface Notebook {
  /** What an interrupted study left. */
  readonly earlier?: unknown;
  /** The state is plain data, and must stay as it is until the promise is settled. That fails if the study was stopped. */
  keep(state: object, label: string): Promise<void>;
}

export interface StudyOptions {
  /** Default: in this thread. */
  executor?: Executor;
  /** Called for each run in order, with the number of runs so far and the number expected in all. */
  onRun?(result: JobResult, done: number, total: number, label?: string): void;
}
