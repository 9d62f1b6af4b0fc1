import { existsSync } from "node:fs";
import { RunError } from "../core/errors.ts";
import { readText, writeWhole } from "../io/files/disk.ts";
import type { Notebook } from "../studies/executor.ts";
import { Progress } from "./terminal.ts";

const WRITE_EVERY_MS = 2000;

/** Keeps a study's state in a file, which is brought up to date now and then and when the study stops. */
export class FileNotebook implements Notebook {
  readonly earlier?: unknown;

  private readonly progress = new Progress();
  private state?: object;
  private written = 0;
  private isClosed = false;

  constructor(private readonly path: string) {
    try {
      this.earlier = existsSync(path) ? JSON.parse(readText(path)) : undefined;
    } catch {
      // A damaged file only means that the study begins anew.
    }
  }

  async keep(state: object, label: string): Promise<void> {
    this.state = state;
    this.progress.say(label);
    if (Date.now() - this.written >= WRITE_EVERY_MS) this.write();
    // Signals are served here.
    await new Promise((resolve) => setImmediate(resolve));
    if (this.isClosed) throw new RunError("the study was stopped");
  }

  close(): void {
    this.isClosed = true;
    this.progress.clear();
    if (this.state) this.write();
  }

  private write(): void {
    writeWhole(this.path, `${JSON.stringify(this.state)}\n`);
    this.written = Date.now();
  }
}
