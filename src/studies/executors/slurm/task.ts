import type { RecordReader, Span } from "../../../io/files/run-records.ts";
import type { Job } from "../../job.ts";
import type { TaskFiles } from "./task-files.ts";

/** A job on its way through the cluster. */
export interface Slot {
  readonly job: Job;
  /** The task that has it at present. */
  task?: Task;
  /** Where its result is, once there is one. */
  found?: { file: RecordReader; span: Span };
}

/** Jobs that go into one task. */
export interface Batch {
  readonly slots: readonly Slot[];
  /** How many tasks in a row have had them, and ended without finishing one. */
  readonly failures: number;
}

/** A batch that Slurm has taken. */
export class Task {
  /** When Slurm first said that it had ended well, if its results were not all there by then. */
  completedAt?: number;
  /** How many of its results have been seen. */
  done = 0;

  constructor(
    readonly id: string,
    readonly files: TaskFiles,
    readonly batch: Batch,
  ) {
    for (const slot of batch.slots) slot.task = this;
  }

  get isDone(): boolean {
    return this.done === this.batch.slots.length;
  }

  /** Looks for new results, which come in the order of the batch. */
  gather(): void {
    const file = this.files.results;
    for (const { span } of file.more()) this.batch.slots[this.done++].found = { file, span };
  }

  /** What is left for another task. */
  remainder(): Batch {
    const slots = this.batch.slots.slice(this.done);
    for (const slot of slots) slot.task = undefined;
    return { slots, failures: this.done > 0 ? 0 : this.batch.failures + 1 };
  }
}
