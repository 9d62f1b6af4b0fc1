import { appendWhole } from "./disk.ts";

const MOST_WAITING = 1 << 18;
const LONGEST_WAIT_MS = 200;

/** Adds many small pieces to the end of a file in few writes. No piece waits long. */
export class Appender {
  private readonly buffer = Buffer.allocUnsafe(MOST_WAITING);
  private filled = 0;
  private written = 0;
  private timer?: NodeJS.Timeout;
  /** From a write that had no caller to tell. */
  private fault?: unknown;

  constructor(private readonly path: string) {}

  add(piece: string | Uint8Array): void {
    const bytes = typeof piece === "string" ? Buffer.from(piece) : piece;
    if (this.fault || this.filled + bytes.length > MOST_WAITING) this.flush();
    if (bytes.length > MOST_WAITING) appendWhole(this.path, bytes);
    else {
      this.buffer.set(bytes, this.filled);
      this.filled += bytes.length;
    }
    if (Date.now() - this.written >= LONGEST_WAIT_MS) this.flush();
    else this.timer ??= setTimeout(() => this.flushLate(), LONGEST_WAIT_MS).unref();
  }

  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.fault) throw this.fault;
    const waiting = this.buffer.subarray(0, this.filled);
    this.filled = 0;
    if (waiting.length > 0) appendWhole(this.path, waiting);
    this.written = Date.now();
  }

  private flushLate(): void {
    try {
      this.flush();
    } catch (error) {
      this.fault = error;
    }
  }
}
