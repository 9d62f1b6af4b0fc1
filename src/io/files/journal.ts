import { truncateSync } from "node:fs";
import type { Executor } from "../../studies/executor.ts";
import type { Job, JobResult } from "../../studies/job.ts";
import { Appender } from "./appender.ts";
import { writeWhole } from "./disk.ts";
import { encodeRecord, keyOf, OPENING, RecordReader } from "./run-records.ts";

/**
 * The results of a study's runs, in order. A study that asks for the same jobs again gets them from here. From the
 * first record that is damaged, or that belongs to another job, the file is written anew.
 */
export class Journal {
  /** How many runs were not made again. */
  recalled = 0;

  private readonly appender: Appender;
  /** Present for as long as records are being recalled. */
  private reader?: RecordReader;

  constructor(private readonly path: string) {
    this.appender = new Appender(path);
    const reader = new RecordReader(path);
    if (reader.isOurs) this.reader = reader;
    else writeWhole(path, OPENING);
  }

  /** An executor that leaves to `inner` only what the journal lacks. */
  before(inner: Executor): Executor {
    return { run: (jobs) => this.run(jobs, inner), close: () => inner.close() };
  }

  close(): void {
    this.reader = undefined;
    this.appender.flush();
  }

  private async *run(jobs: Iterable<Job>, inner: Executor): AsyncIterable<JobResult> {
    const source = jobs[Symbol.iterator]();
    let next = source.next();
    for (; !next.done; next = source.next()) {
      const result = this.recall(next.value);
      if (!result) break;
      yield result;
    }
    if (next.done) return;

    const keys = new Map<number, string>();
    function* rest(): Iterable<Job> {
      for (let index = 0; !next.done; next = source.next()) {
        keys.set(index++, keyOf(next.value));
        yield next.value;
      }
    }
    let index = 0;
    for await (const result of inner.run(rest())) {
      this.appender.add(encodeRecord(keys.get(index) as string, result));
      keys.delete(index++);
      yield result;
    }
  }

  private recall(job: Job): JobResult | undefined {
    if (!this.reader) return undefined;
    const result = this.reader.next(job);
    if (result) {
      this.recalled++;
      return result;
    }
    truncateSync(this.path, this.reader.position);
    this.reader = undefined;
    return undefined;
  }
}
