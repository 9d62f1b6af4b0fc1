import type { System } from "../model/system.ts";
import { type Job, type JobResult, runJob } from "./job.ts";

/** Where the runs of a study happen. */
export interface Executor {
  /** Results come in the order of the jobs, so what is made of them does not depend on who ran which. */
  run(jobs: Iterable<Job>): AsyncIterable<JobResult>;
  /** Ends whatever is still running. */
  close(): Promise<void>;
}

/** Runs jobs one after another in the calling thread. */
export function inProcess(systems: readonly System[]): Executor {
  return {
    async *run(jobs: Iterable<Job>): AsyncIterable<JobResult> {
      for (const job of jobs) yield runJob(job, systems);
    },
    close: async () => {},
  };
}

export interface StudyOptions {
  /** Default: in this thread. */
  executor?: Executor;
  /** Called for each run in order, with the number of runs so far and in all. */
  onRun?(result: JobResult, done: number, total: number): void;
}
