import { batch, signal } from "@preact/signals";
import { REPLAY_FOLDER } from "../../src/io/opening.ts";
import { connect, type Thread } from "../threads.ts";
import type { Archive } from "./archive.worker.ts";
import { Run, sleep } from "./run.ts";

/** At the usual speed a replay lasts this long, unless that would be slower than the least pace. */
const REPLAY_MS = 10_000;
const LONGEST_FRAME_MS = 250;
const SHORTEST_FRAME_MS = 25;

/** A finished run, read frame by frame from its result folder. */
export class Replay extends Run {
  /** The times that can be shown, and the place among them that has been asked for. */
  readonly times = signal<readonly number[]>([]);
  readonly position = signal(0);

  private readonly archive: Thread<Archive>;
  private loading?: Promise<void>;
  private isDriven = false;

  constructor() {
    super();
    const worker = new Worker(new URL("./archive.worker.ts", import.meta.url), { type: "module" });
    this.archive = connect<Archive>(worker, (message) => this.fail({ message }));
    this.open().catch(({ message }) => this.fail({ message }));
  }

  scrub(position: number): void {
    this.pause();
    this.seek(position);
  }

  async play(): Promise<void> {
    this.playing.value = true;
    if (this.isDriven) return;
    this.isDriven = true;
    if (this.position.value === this.last) await this.seek(0);
    while (this.playing.value && this.position.value < this.last) {
      const perFrame = Math.min(REPLAY_MS / this.last, LONGEST_FRAME_MS) / this.speed.value;
      await sleep(perFrame);
      const stride = perFrame > 0 ? Math.ceil(SHORTEST_FRAME_MS / perFrame) : Math.ceil(this.last / 100);
      if (this.playing.value) await this.seek(this.position.value + stride);
    }
    this.isDriven = false;
    this.pause();
  }

  step(): void {
    this.scrub(this.position.value + 1);
  }

  reset(): void {
    this.scrub(0);
  }

  close(): void {
    this.pause();
    this.archive.end();
  }

  private get last(): number {
    return this.times.value.length - 1;
  }

  private async open(): Promise<void> {
    const folder = new URL(`${REPLAY_FOLDER}/`, location.href).href;
    const contents = await this.archive.remote.open(folder);
    this.times.value = contents.times;
    await this.seek(this.last);
    batch(() => {
      this.description.value = contents.description;
      this.text.value = contents.text;
      this.parameters.value = contents.parameters;
      this.series.value = contents.series;
      this.history.value = contents.history;
      this.outcome.value = contents.outcome;
      if (contents.error) this.fail({ message: `This run failed: ${contents.error}` });
    });
  }

  private seek(position: number): Promise<void> {
    this.position.value = Math.min(position, this.last);
    this.loading ??= this.load().finally(() => {
      this.loading = undefined;
    });
    return this.loading;
  }

  /** One frame is read at a time, and then the one that is wanted by now. */
  private async load(): Promise<void> {
    try {
      for (let shown = -1; shown !== this.position.value; ) {
        shown = this.position.value;
        const frame = await this.archive.remote.frame(shown);
        batch(() => {
          this.frame.value = frame;
          this.time.value = frame.time;
          this.marks.value = [this.moment];
        });
      }
    } catch (error) {
      this.fail({ message: (error as Error).message });
    }
  }
}
