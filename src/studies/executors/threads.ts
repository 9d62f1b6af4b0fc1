import { Piscina } from "piscina";
import type { Executor } from "../executor.ts";
import type { Job, JobResult } from "../job.ts";

export interface WorkerSetup {
  /** Absolute paths of modules whose exports are systems. */
  plugins: readonly string[];
}

/** Enough to keep the other workers busy behind one slow run, and few enough to keep memory flat. */
const JOBS_AHEAD_PER_THREAD = 32;

/** Runs jobs on up to `threads` workers. The default export of the module `worker` runs one job. */
export function threadExecutor(worker: URL, threads: number, setup: WorkerSetup): Executor {
  const pool = new Piscina<Job, JobResult>({
    filename: worker.href,
    minThreads: 0,
    maxThreads: threads,
    idleTimeout: 1000,
    workerData: setup,
  });
  return {
    async *run(jobs: Iterable<Job>): AsyncIterable<JobResult> {
      const pending: Promise<JobResult>[] = [];
      for (const job of jobs) {
        const result = pool.run(job);
        // A rejection surfaces when its turn comes, and not at all if the study has stopped by then.
        result.catch(() => {});
        pending.push(result);
        if (pending.length >= threads * JOBS_AHEAD_PER_THREAD) yield* pending.splice(0, 1);
      }
      yield* pending;
    },
    close: () => pool.destroy(),
  };
}
