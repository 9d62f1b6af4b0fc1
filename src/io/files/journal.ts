import { closeSync, existsSync, fstatSync, openSync, readSync, truncateSync } from "node:fs";
import type { Series } from "../../model/series.ts";
import type { Executor } from "../../studies/executor.ts";
import { fingerprintOf } from "../../studies/fingerprint.ts";
import type { Job, JobResult } from "../../studies/job.ts";
import { Appender } from "./appender.ts";
import { writeWhole } from "./disk.ts";

/** The file opens with this. A record is its checksum, the lengths of its text and its numbers, and then those. */
const OPENING = Buffer.from("intima journal 1");
const FRAME = 16;
const CHUNK = 1 << 20;

type Head = [
  key: string,
  outcome: string,
  hash: string,
  violations: string[],
  names: string[],
  error?: string,
];

/**
 * The results of a study's runs, in order. A study that asks for the same jobs again gets them from here. From the
 * first record that is damaged, or that belongs to another job, the file is written anew.
 */
export class Journal {
  /** How many runs were not made again. */
  recalled = 0;

  private readonly appender: Appender;
  /** Open for as long as records are being recalled. */
  private file?: number;
  private size = 0;
  private position = OPENING.length;
  private chunk = { start: 0, bytes: Buffer.alloc(0) };

  constructor(private readonly path: string) {
    this.appender = new Appender(path);
    if (existsSync(path)) {
      this.file = openSync(path, "r");
      this.size = fstatSync(this.file).size;
      if (this.read(0, OPENING.length)?.equals(OPENING)) return;
      this.stopReading();
    }
    writeWhole(path, OPENING);
  }

  /** An executor that leaves to `inner` only what the journal lacks. */
  before(inner: Executor): Executor {
    return { run: (jobs) => this.run(jobs, inner), close: () => inner.close() };
  }

  close(): void {
    this.stopReading();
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
      this.appender.add(encode(keys.get(index) as string, result));
      keys.delete(index++);
      yield result;
    }
  }

  private recall(job: Job): JobResult | undefined {
    if (this.file === undefined) return undefined;
    const frame = this.read(this.position, FRAME);
    const record =
      frame && this.read(this.position, FRAME + frame.readUInt32LE(4) + 8 * frame.readUInt32LE(8));
    const result = record && decode(record, job);
    if (result) {
      this.position += record.length;
      this.recalled++;
      return result;
    }
    this.stopReading();
    truncateSync(this.path, this.position);
    return undefined;
  }

  private read(start: number, length: number): Buffer | undefined {
    if (start + length > this.size) return undefined;
    if (start + length > this.chunk.start + this.chunk.bytes.length) {
      const bytes = Buffer.alloc(Math.min(Math.max(length, CHUNK), this.size - start));
      readSync(this.file as number, bytes, 0, bytes.length, start);
      this.chunk = { start, bytes };
    }
    return this.chunk.bytes.subarray(start - this.chunk.start, start - this.chunk.start + length);
  }

  private stopReading(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }
}

function keyOf({ scenario, ...rest }: Job): string {
  return fingerprintOf(scenario) + JSON.stringify(rest);
}

function encode(key: string, { outcome, stateHash, violations, series, error }: JobResult): Buffer {
  const head: Head = [key, outcome, stateHash, violations, Object.keys(series)];
  const text = JSON.stringify(error === undefined ? head : [...head, error]);
  const textBytes = 8 * Math.ceil(Buffer.byteLength(text) / 8);
  const count = head[4].length * series.t.length;
  // Node's pool of small buffers keeps them on multiples of 8 bytes.
  const record = Buffer.allocUnsafe(FRAME + textBytes + 8 * count);
  record.fill(" ", FRAME + record.write(text, FRAME), FRAME + textBytes);
  const numbers = new Float64Array(record.buffer, record.byteOffset + FRAME + textBytes, count);
  for (const [k, name] of head[4].entries()) numbers.set(series[name], k * series.t.length);
  record.writeUInt32LE(textBytes, 4);
  record.writeUInt32LE(count, 8);
  record.writeUInt32LE(0, 12);
  record.writeUInt32LE(checksumOf(record), 0);
  return record;
}

function decode(record: Buffer, job: Job): JobResult | undefined {
  if (record.length % 8 !== 0 || record.readUInt32LE(0) !== checksumOf(record)) return undefined;
  const [textBytes, count] = [record.readUInt32LE(4), record.readUInt32LE(8)];
  const [key, outcome, stateHash, violations, names, error]: Head = JSON.parse(
    record.toString("utf8", FRAME, FRAME + textBytes),
  );
  if (key !== keyOf(job)) return undefined;
  const numbers = new Float64Array(record.buffer, record.byteOffset + FRAME + textBytes, count);
  const rows = count / names.length;
  const columns = names.map((name, k) => [name, Array.from(numbers.subarray(k * rows, (k + 1) * rows))]);
  const series: Series = Object.fromEntries(columns);
  const { seed, set = {} } = job;
  return { seed, set, outcome, series, stateHash, violations, ...(error !== undefined && { error }) };
}

/** Of all but the first word. Each step is one to one, so a change to any single word shows. */
function checksumOf(record: Buffer): number {
  const words = new Int32Array(record.buffer, record.byteOffset, record.length / 4);
  let sum = 0x811c9dc5;
  for (let k = 1; k < words.length; k++) sum = Math.imul(sum ^ (sum >>> 15) ^ words[k], 0x9e3779b1);
  return sum >>> 0;
}
