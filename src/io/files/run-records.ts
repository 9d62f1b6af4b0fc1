import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { RunError } from "../../core/errors.ts";
import type { Series } from "../../model/series.ts";
import { fingerprintOf } from "../../studies/fingerprint.ts";
import type { Job, JobResult } from "../../studies/job.ts";

/** A file of results opens with this. A record is its checksum, the lengths of its text and its numbers, and then those. */
export const OPENING = Buffer.from("intima journal 1");
const FRAME = 16;
const CHUNK = 1 << 20;

type Head = [
  key: string,
  outcome: string,
  hash: string,
  violations: string[],
  names: string[],
  remarks: Pick<JobResult, "error" | "warnings">,
  /** The lengths of what the probes took, whose numbers follow those of the series. */
  taken?: number[],
];

/** Where a record lies in its file. */
export interface Span {
  start: number;
  length: number;
}

/** Reads a file of results, which may still be growing. It holds no file open between calls. */
export class RecordReader {
  /** The end of the records that have been passed so far. */
  position = OPENING.length;
  private chunk = { start: 0, bytes: Buffer.alloc(0) };

  constructor(readonly path: string) {}

  /** Whether the file is there, and is of this format. */
  get isOurs(): boolean {
    return this.read({ start: 0, length: OPENING.length })?.equals(OPENING) ?? false;
  }

  /** The next record's result, if it is whole and is that of the job. */
  next(job: Job): JobResult | undefined {
    const record = this.peek();
    const result = record && decode(record, job);
    if (result) this.position += record.length;
    return result;
  }

  /** Passes the whole records that have come since the last call. */
  more(): { key: string; span: Span }[] {
    const found: { key: string; span: Span }[] = [];
    const isReadable = this.position > OPENING.length || this.isOurs;
    for (let record = isReadable && this.peek(); record; record = this.peek()) {
      const head = headOf(record);
      if (!head) break;
      found.push({ key: head[0], span: { start: this.position, length: record.length } });
      this.position += record.length;
    }
    // What was damaged may only have been unfinished.
    this.chunk = { start: 0, bytes: Buffer.alloc(0) };
    return found;
  }

  resultAt(span: Span, job: Job): JobResult {
    const record = this.read(span);
    const result = record && decode(record, job);
    if (!result) throw new RunError(`${this.path} has changed since it was written`);
    if (span.start + span.length === this.position) this.chunk = { start: 0, bytes: Buffer.alloc(0) };
    return result;
  }

  private peek(): Buffer | undefined {
    const start = this.position;
    const frame = this.read({ start, length: FRAME });
    return frame && this.read({ start, length: FRAME + frame.readUInt32LE(4) + 8 * frame.readUInt32LE(8) });
  }

  private read({ start, length }: Span): Buffer | undefined {
    if (start < this.chunk.start || start + length > this.chunk.start + this.chunk.bytes.length)
      this.chunk = { start, bytes: readFrom(this.path, start, length) };
    const offset = start - this.chunk.start;
    return offset + length > this.chunk.bytes.length
      ? undefined
      : this.chunk.bytes.subarray(offset, offset + length);
  }
}

/** At least `length` bytes, or none if the file does not have them. */
function readFrom(path: string, start: number, length: number): Buffer<ArrayBuffer> {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    const left = fstatSync(file).size - start;
    const bytes = Buffer.alloc(left < length ? 0 : Math.min(Math.max(length, CHUNK), left));
    return bytes.subarray(0, readSync(file, bytes, 0, bytes.length, start));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return Buffer.alloc(0);
    throw error;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

export function keyOf({ scenario, ...rest }: Job): string {
  return fingerprintOf(scenario) + JSON.stringify(rest);
}

export function encodeRecord(
  key: string,
  { outcome, stateHash, violations, series, error, warnings, taken }: JobResult,
): Buffer {
  const head: Head = [key, outcome, stateHash, violations, Object.keys(series), { error, warnings }];
  if (taken) head.push(taken.map(({ length }) => length));
  const further = taken?.flat() ?? [];
  const text = JSON.stringify(head);
  const textBytes = 8 * Math.ceil(Buffer.byteLength(text) / 8);
  const count = head[4].length * series.t.length + further.length;
  // Node's pool of small buffers keeps them on multiples of 8 bytes.
  const record = Buffer.allocUnsafe(FRAME + textBytes + 8 * count);
  record.fill(" ", FRAME + record.write(text, FRAME), FRAME + textBytes);
  const numbers = new Float64Array(record.buffer, record.byteOffset + FRAME + textBytes, count);
  for (const [k, name] of head[4].entries()) numbers.set(series[name], k * series.t.length);
  numbers.set(further, count - further.length);
  record.writeUInt32LE(textBytes, 4);
  record.writeUInt32LE(count, 8);
  record.writeUInt32LE(0, 12);
  record.writeUInt32LE(checksumOf(record), 0);
  return record;
}

/** Nothing if the record is damaged. */
function headOf(record: Buffer): Head | undefined {
  if (record.length % 8 !== 0 || record.readUInt32LE(0) !== checksumOf(record)) return undefined;
  return JSON.parse(record.toString("utf8", FRAME, FRAME + record.readUInt32LE(4)));
}

/** Nothing if the record is damaged, or is that of another job. */
function decode(record: Buffer, job: Job): JobResult | undefined {
  const head = headOf(record);
  if (head?.[0] !== keyOf(job)) return undefined;
  const [, outcome, stateHash, violations, names, remarks, lengths] = head;
  const [textBytes, count] = [record.readUInt32LE(4), record.readUInt32LE(8)];
  const numbers = new Float64Array(record.buffer, record.byteOffset + FRAME + textBytes, count);
  let next = count - (lengths?.reduce((sum, length) => sum + length, 0) ?? 0);
  const rows = next / names.length;
  const taken = lengths?.map((length) => {
    next += length;
    return Array.from(numbers.subarray(next - length, next));
  });
  const columns = names.map((name, k) => [name, Array.from(numbers.subarray(k * rows, (k + 1) * rows))]);
  const series: Series = Object.fromEntries(columns);
  const { seed, set = {} } = job;
  return { seed, set, outcome, series, stateHash, violations, ...remarks, ...(taken && { taken }) };
}

/** Of all but the first word. Each step is one to one, so a change to any single word shows. */
function checksumOf(record: Buffer): number {
  const words = new Int32Array(record.buffer, record.byteOffset, record.length / 4);
  let sum = 0x811c9dc5;
  for (let k = 1; k < words.length; k++) sum = Math.imul(sum ^ (sum >>> 15) ^ words[k], 0x9e3779b1);
  return sum >>> 0;
}
