import { Piscina } from "piscina";
import type { Executor } from "../executor.ts";
import type { Job, JobResult } from "../job.ts";

export interface WorkerSetup {
  /** Absolute paths of modules whose exports are systems. */
  plugins: readonly string[];
}

/** What a worker answers to a list of jobs. */
export interface BatchResult {
  results: JobResult[];
  milliseconds: number;
}

/** Long beside the cost of a message, and short enough to share the work evenly. */
const BATCH_MS = 25;
const LARGEST_BATCH = 256;
/** Enough to keep the other workers busy behind one slow run, and few enough to keep memory flat. */
const BATCHES_AHEAD_PER_THREAD = 16;

/** Runs jobs on up to `threads` workers. The default export of the module `worker` runs a batch of them. */
export function threadExecutor(worker: URL, threads: number, setup: WorkerSetup): Executor {
  const pool = new Piscina<Job[], BatchResult>({
    filename: worker.href,
    minThreads: 0,
    maxThreads: threads,
    idleTimeout: 30_000,
    workerData: setup,
  });
  let size = 1;
  const submit = (batch: Job[]): Promise<JobResult[]> => {
    const results = pool.run(batch).then(({ results, milliseconds }) => {
      const fitting = Math.floor((BATCH_MS * results.length) / milliseconds);
      size = Math.max(1, Math.min(fitting, 2 * size, LARGEST_BATCH));
      return results;
    });
    // A rejection surfaces when its turn comes, and not at all if the study has stopped by then.
    results.catch(() => {});
    return results;
  };

  return {
    async *run(jobs: Iterable<Job>): AsyncIterable<JobResult> {
      const pending: Promise<JobResult[]>[] = [];
      const waiting: Job[] = [];
      const shareOut = (): void => {
        for (let left = threads; left > 0 && waiting.length > 0; left--)
          pending.push(submit(waiting.splice(0, Math.ceil(waiting.length / left))));
      };
      for (const job of jobs) {
        if (waiting.push(job) < threads * size) continue;
        shareOut();
        while (pending.length >= threads * BATCHES_AHEAD_PER_THREAD) yield* await (pending.shift() ?? []);
      }
      shareOut();
      while (pending.length > 0) yield* await (pending.shift() ?? []);
    },
    close: () => pool.destroy(),
  };
}
