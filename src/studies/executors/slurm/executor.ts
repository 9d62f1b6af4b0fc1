import { randomUUID } from "node:crypto";
import { mkdirSync, realpathSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { InputError, RunError } from "../../../core/errors.ts";
import { writeWhole } from "../../../io/files/disk.ts";
import { keyOf } from "../../../io/files/run-records.ts";
import type { Executor } from "../../executor.ts";
import { fingerprintOf } from "../../fingerprint.ts";
import type { Job, JobResult } from "../../job.ts";
import { repeatFlags } from "../../runner.ts";
import { hasEnded, Queue, type Request, SCRIPT, Setback, type Standing } from "./queue.ts";
import { type Batch, type Slot, Task } from "./task.ts";
import { TaskFiles, type TaskSetup } from "./task-files.ts";

export interface SlurmOptions extends Request {
  /** One that the nodes see under the same path. The tasks' files go into a folder "slurm" within it. */
  folder: string;
  /** The modules that export your own systems. */
  plugins?: readonly string[];
  /** The most that are queued or running at a time. Default: 100. */
  maxTasks?: number;
  /** Default: so many that a round fills `maxTasks` tasks, but at most 1000. */
  runsPerTask?: number;
  tell?(kind: "note" | "warning", message: string): void;
}

const MOST_TASKS = 100;
const MOST_RUNS_PER_TASK = 1000;
/** Jobs are taken up for this many times `maxTasks` tasks, so that one slow task does not idle the rest. */
const AHEAD = 3;
/** After this many tasks in a row that finish no run, the study stops. */
const MOST_FAILURES = 3;

/** Slurm is asked again after a quarter of the time that the round has taken so far, within these bounds. */
const [SOONEST_POLL_MS, LATEST_POLL_MS] = [500, 30_000];
/** A network file system may show a node's writes this much later. */
const FILE_LAG_MS = 90_000;
/** How long a controller that has answered before may be silent. */
const LONGEST_SILENCE_MS = 1_800_000;

/** Reasons to wait that need no telling. */
const USUAL_REASONS = /^(None|Priority|Resources|BeginTime|Prolog|Nodes required|$)/;

/** Runs jobs in batches, as the tasks of job arrays. The module `program` performs a task on its node. */
export class SlurmExecutor implements Executor {
  private readonly queue: Queue;
  private readonly folder: string;
  private readonly script: string;
  private readonly setup: TaskSetup;
  private readonly maxTasks: number;
  private readonly stopping = new AbortController();
  private readonly told = new Set<string>();

  /** The results that an earlier command left in the folder, by the key of their job. */
  private readonly leftovers = new Map<string, Slot["found"]>();
  private readonly live = new Set<Task>();
  private waiting: Batch[] = [];
  /** Known from the first round on. */
  private arrayLimit?: number;
  /** What is being asked of Slurm. */
  private asking: Promise<unknown> = Promise.resolve();
  private silentSince?: number;
  private isInRound = false;
  /** Whether Slurm may have taken a job without saying so. */
  private mayHaveStrays = false;

  constructor(
    private readonly program: URL,
    private readonly options: SlurmOptions,
  ) {
    const { folder, plugins = [], threads = 1, maxTasks = MOST_TASKS, runsPerTask = 1 } = options;
    for (const [name, value] of Object.entries({ threads, maxTasks, runsPerTask })) {
      if (!Number.isInteger(value) || value < 1)
        throw new InputError(`${name} is a whole number from 1 up, not ${value}`);
    }
    mkdirSync(folder, { recursive: true });
    this.folder = resolve(folder, "slurm");
    this.script = join(this.folder, "task.sh");
    this.maxTasks = maxTasks;
    this.setup = { plugins: plugins.map((file) => resolve(file)), threads };
    // The name follows from the folder, so that a later command finds the jobs of one that was killed.
    this.queue = new Queue(`intima-${fingerprintOf([realpathSync(folder)]).slice(0, 16)}`, options);
  }

  async *run(jobs: Iterable<Job>): AsyncIterable<JobResult> {
    const source = jobs[Symbol.iterator]();
    const { signal } = this.stopping;
    const started = Date.now();
    const window: Slot[] = [];
    let nextPoll = started;
    const wasAbandoned = this.isInRound;
    this.isInRound = true;
    if (this.arrayLimit === undefined) await this.ask(this.open());
    else if (wasAbandoned) await this.ask(this.clearQueue());

    for (;;) {
      signal.throwIfAborted();
      this.takeUp(source, window);
      if (window.length === 0) break;

      if (Date.now() >= nextPoll) {
        await this.ask(this.tend());
        nextPoll =
          Date.now() + Math.min(Math.max((Date.now() - started) / 4, SOONEST_POLL_MS), LATEST_POLL_MS);
      }

      window[0].task?.gather();
      const firstOpen = window.findIndex((slot) => !slot.found);
      for (const slot of window.splice(0, firstOpen < 0 ? window.length : firstOpen)) {
        signal.throwIfAborted();
        yield* this.deliver(slot);
      }
      await sleep(firstOpen === 0 ? SOONEST_POLL_MS / 2 : 0, undefined, { signal });
    }
    this.isInRound = false;
  }

  /** Cancels our jobs. Their results so far stay in the folder, unless every round was finished. */
  async close(): Promise<void> {
    this.stopping.abort(new RunError("the study was stopped"));
    await this.asking.catch(() => {});
    if (this.arrayLimit === undefined) return;
    try {
      if (this.isInRound || this.mayHaveStrays) await this.clearQueue();
    } catch (error) {
      const advice = `end them with: scancel --name=${this.queue.name}`;
      this.tell("warning", `jobs may be left in the queue (${(error as Error).message}); ${advice}`);
    }
    if (!this.isInRound) rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }

  private ask(work: Promise<void>): Promise<void> {
    this.asking = work;
    return work;
  }

  private async open(): Promise<void> {
    const { signal } = this.stopping;
    const limit = await this.queue.arrayLimit(signal);
    const orphans = [...(await this.queue.list(signal)).values()].filter((task) => !hasEnded(task));
    if (orphans.length > 0) {
      this.tell(
        "note",
        "cancelling the tasks that an earlier command left in the queue; their finished runs are kept",
      );
      await this.clearQueue();
    }

    mkdirSync(this.folder, { recursive: true });
    writeWhole(this.script, SCRIPT);
    for (const { results: file } of TaskFiles.within(this.folder))
      for (const { key, span } of file.more()) this.leftovers.set(key, { file, span });
    this.arrayLimit = limit;
  }

  /** A job whose submission was under way may appear after the first cancellation, hence the second look. */
  private async clearQueue(): Promise<void> {
    this.live.clear();
    this.waiting = [];
    for (let tries = 0; tries < 20; tries++) {
      await this.queue.cancelAll();
      const left = [...(await this.queue.list()).values()];
      if (left.every((task) => hasEnded(task) || task.state === "COMPLETING")) return;
      await sleep(SOONEST_POLL_MS);
    }
    throw new RunError("Slurm does not cancel them");
  }

  /** Adds jobs to the window, enough for `maxTasks` tasks at a time, and puts those without a result in batches. */
  private takeUp(source: Iterator<Job>, window: Slot[]): void {
    const { runsPerTask } = this.options;
    const portion = this.maxTasks * (runsPerTask ?? MOST_RUNS_PER_TASK);
    if (this.waiting.length >= this.maxTasks || window.length > (AHEAD - 1) * portion) return;

    const open: Slot[] = [];
    for (let count = 0; count < portion; count++) {
      const { done, value: job } = source.next();
      if (done) break;
      const slot: Slot = { job, found: this.leftovers.size > 0 ? this.leftovers.get(keyOf(job)) : undefined };
      window.push(slot);
      if (!slot.found) open.push(slot);
    }

    const size = runsPerTask ?? Math.max(this.setup.threads, Math.ceil(open.length / this.maxTasks));
    for (let first = 0; first < open.length; first += size)
      this.waiting.push({ slots: open.slice(first, first + size), failures: 0 });
  }

  private *deliver(slot: Slot): Iterable<JobResult> {
    const { job, task, found } = slot as Required<Slot>;
    yield found.file.resultAt(found.span, job);
    if (task && slot === task.batch.slots.at(-1)) {
      this.live.delete(task);
      task.files.remove();
    }
  }

  /** Sees what has become of the tasks, and queues more. */
  private async tend(): Promise<void> {
    try {
      if (this.live.size > 0) {
        // The queue is read first: whatever a task wrote before its end is then there to be gathered.
        const standings = await this.queue.list(this.stopping.signal);
        for (const task of [...this.live]) this.review(task, standings.get(task.id));
      }
      await this.submitWaiting();
      this.silentSince = undefined;
    } catch (error) {
      this.stopping.signal.throwIfAborted();
      if (!(error instanceof Setback)) throw error;
      this.silentSince = error.isLimit ? undefined : (this.silentSince ?? Date.now());
      if (Date.now() - (this.silentSince ?? Date.now()) > LONGEST_SILENCE_MS) throw error;
      this.tell(error.isLimit ? "note" : "warning", `waiting to try again after ${error.message}`);
    }
  }

  private review(task: Task, standing?: Standing): void {
    if (standing && !hasEnded(standing)) {
      if (standing.state === "PENDING" && !USUAL_REASONS.test(standing.reason))
        this.tell("note", `tasks are waiting for this reason: ${standing.reason}`);
      return;
    }

    task.gather();
    if (!task.isDone && standing?.state === "COMPLETED") {
      task.completedAt ??= Date.now();
      if (Date.now() - task.completedAt < FILE_LAG_MS) return;
    }
    this.live.delete(task);
    if (task.isDone) return;

    const rest = task.remainder();
    const words = task.files.lastWords();
    const ending = `task ${task.id} ${standing ? `ended as ${standing.state}` : "left the queue"}`;
    const account = words ? `${ending} (${words})` : ending;
    if (rest.failures >= MOST_FAILURES) {
      const { seed, set = {} } = rest.slots[0].job;
      const run = `${MOST_FAILURES} tasks in a row did not finish the run with ${repeatFlags({ seed, set })}`;
      throw new RunError(`${run}: ${account}. ${this.advice(task, standing)}`);
    }
    const count = `${task.done} of its ${task.batch.slots.length} runs`;
    this.tell("warning", `${account} after ${count}; the rest are submitted again`);
    this.waiting.unshift(rest);
  }

  private advice({ files }: Task, standing?: Standing): string {
    if (standing?.state === "TIMEOUT") return "Give a longer --time-limit";
    if (standing?.state === "OUT_OF_MEMORY") return "Ask for more memory, as with --sbatch=--mem=4G";
    if (files.lastWords() !== undefined) return `Its log is ${files.log}`;
    return `It left no log: if it started, check that the nodes can write in ${this.folder}`;
  }

  private async submitWaiting(): Promise<void> {
    const { queue, waiting, live } = this;
    const hasArrays = this.arrayLimit !== 0;

    for (let largest = this.arrayLimit || 1; waiting.length > 0 && live.size < this.maxTasks; ) {
      const batches = waiting.slice(0, Math.min(largest, this.maxTasks - live.size));
      const stem = join(this.folder, randomUUID().slice(0, 13));
      const files = batches.map(({ slots }, index) => {
        const own = new TaskFiles(`${stem}-${index}`);
        own.writeOrder(
          slots.map(({ job }) => job),
          this.setup,
        );
        return own;
      });

      try {
        const command = [this.script, stem, process.execPath, fileURLToPath(this.program)];
        const ids = await queue.submit(hasArrays ? batches.length : 0, command, this.stopping.signal);
        for (const [index, id] of ids.entries()) live.add(new Task(id, files[index], batches[index]));
        waiting.splice(0, batches.length);
        this.tell("note", `the study's tasks are listed by: squeue --name=${queue.name}`);
      } catch (error) {
        for (const own of files) own.remove();
        const isLimit = error instanceof Setback && error.isLimit;
        this.mayHaveStrays ||= !isLimit;
        if (!isLimit || batches.length === 1) throw error;
        largest = Math.floor(batches.length / 2);
      }
    }
  }

  /** Says each thing once. */
  private tell(kind: "note" | "warning", message: string): void {
    if (!this.told.has(message)) this.options.tell?.(kind, message);
    this.told.add(message);
  }
}
