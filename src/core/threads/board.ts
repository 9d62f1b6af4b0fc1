import { startOfPart, type Work } from "./recipe.ts";

export const MAX_PARTS = 64;
export const MAX_ARGUMENTS = 512;

// Places among the board's words. Those that different threads write lie in different cache lines.
/** Numbers the jobs. Helpers wait for it to change. */
export const JOB = 0;
/** How many messages each helper has been sent. */
export const POSTED = 1;
/** The size of the memory in pages. */
export const PAGES = 2;
export const TASK = 3;
const [PARTS, COUNT, ARGUMENT_COUNT] = [4, 5, 6];
/** The parts that are not done yet. The leader waits for it to reach 0. */
export const LEFT = 16;
/** Set by a helper that has stopped for want of work. */
export const RETIRED = 32;
const FAULT_LENGTH = 33;
/** Added to `JOB` or `LEFT`: the number of threads asleep on that word. */
const SLEEPERS = 48;
/** For each part, the number of the job while the part is free to take. */
const CLAIMS = 80;

const WORD_BYTES = 4 * (CLAIMS + MAX_PARTS);
const FAULT_BYTES = 1024;

/** The shared words through which a leader offers the parts of one job at a time, and any thread takes them. */
export class Board {
  readonly words: Int32Array;
  /** By part. */
  readonly results: Float64Array;
  private readonly args: Float64Array;
  private readonly faultText: Uint8Array;
  private readonly ownArgs: number[] = [];

  constructor(
    readonly buffer: SharedArrayBuffer = new SharedArrayBuffer(
      WORD_BYTES + 8 * (MAX_PARTS + MAX_ARGUMENTS) + FAULT_BYTES,
    ),
  ) {
    this.words = new Int32Array(buffer, 0, CLAIMS + MAX_PARTS);
    this.results = new Float64Array(buffer, WORD_BYTES, MAX_PARTS);
    this.args = new Float64Array(buffer, WORD_BYTES + 8 * MAX_PARTS, MAX_ARGUMENTS);
    this.faultText = new Uint8Array(buffer, buffer.byteLength - FAULT_BYTES);
  }

  /** Returns the job's number, which is never 0. The job before must be done. */
  offer(task: number, parts: number, count: number, args: readonly number[]): number {
    const { words } = this;
    const job = (words[JOB] % 0x7fffffff) + 1;
    words[TASK] = task;
    words[PARTS] = parts;
    words[COUNT] = count;
    words[ARGUMENT_COUNT] = args.length;
    words[LEFT] = parts;
    for (let k = 0; k < args.length; k++) this.args[k] = args[k];
    for (let part = 0; part < parts; part++) words[CLAIMS + part] = job;
    Atomics.store(words, JOB, job);
    this.wake(JOB);
    return job;
  }

  /**
   * Does free parts of a job, and returns how many. A thread starts with its own stretch, whose data its cache may
   * still hold, and then takes from the far ends of the others'. `find` is called once a part is held: only then is
   * it certain that the board still describes this job.
   */
  take(job: number, thread: number, threads: number, find: () => Work, spared = 0): number {
    const { words, ownArgs } = this;
    const parts = words[PARTS];
    const first = startOfPart(thread, threads, parts);
    const own = startOfPart(thread + 1, threads, parts) - first;
    let work: Work | undefined;
    let taken = 0;
    for (let k = 0; k < parts; k++) {
      const part = k < own ? first + k : (first + own - 1 - k + parts) % parts;
      if (part >= parts - spared || words[CLAIMS + part] !== job) continue;
      if (Atomics.compareExchange(words, CLAIMS + part, job, 0) !== job) continue;
      taken++;
      try {
        if (!work) {
          work = find();
          ownArgs.length = words[ARGUMENT_COUNT];
          for (let at = 0; at < ownArgs.length; at++) ownArgs[at] = this.args[at];
        }
        const from = startOfPart(part, parts, words[COUNT]);
        this.results[part] = work(from, startOfPart(part + 1, parts, words[COUNT]), part, ...ownArgs) ?? 0;
      } catch (error) {
        this.report(error instanceof Error ? error.message : String(error));
      }
    }
    if (taken > 0 && Atomics.sub(words, LEFT, taken) === taken) this.wake(LEFT);
    return taken;
  }

  /** Watches `JOB` or `LEFT` for so many milliseconds without giving up the core. Returns whether it has changed. */
  spin(word: number, value: number, milliseconds: number): boolean {
    const { words } = this;
    const end = performance.now() + milliseconds;
    do {
      for (let k = 0; k < 128; k++) if (Atomics.load(words, word) !== value) return true;
    } while (performance.now() < end);
    return false;
  }

  /** The same asleep. */
  sleep(word: number, value: number, milliseconds: number): boolean {
    const { words } = this;
    Atomics.add(words, SLEEPERS + word, 1);
    const outcome = Atomics.wait(words, word, value, milliseconds);
    Atomics.sub(words, SLEEPERS + word, 1);
    return outcome !== "timed-out" || Atomics.load(words, word) !== value;
  }

  /** What went wrong first in any thread. It is complete once no part is left. */
  get fault(): string | undefined {
    const length = Atomics.load(this.words, FAULT_LENGTH);
    return length === 0 ? undefined : new TextDecoder().decode(this.faultText.slice(0, length));
  }

  private report(message: string): void {
    const text = new TextEncoder().encode(message || "no reason is known").subarray(0, FAULT_BYTES);
    if (Atomics.compareExchange(this.words, FAULT_LENGTH, 0, text.length) === 0) this.faultText.set(text);
  }

  private wake(word: number): void {
    if (Atomics.load(this.words, SLEEPERS + word) > 0) Atomics.notify(this.words, word);
  }
}
