import { effect, signal } from "@preact/signals";
import { transfer } from "comlink";
import { isForPainter } from "../runs/feed.ts";
import type { Run } from "../runs/run.ts";
import { connect, type Thread } from "../threads.ts";
import { type Camera, FITTED, View } from "./camera.ts";
import type { Keys } from "./colouring.ts";
import type { Selection } from "./inspection.ts";
import { DEFAULT_LOOK, type Look } from "./look.ts";
import type { Painted, Painter } from "./painter.worker.ts";
import { type Pair, Plane } from "./plane.ts";

/** The page's side of the picture: what the user has chosen, and a painter that is kept up to date with it. */
export class Easel {
  readonly look = signal<Look>(DEFAULT_LOOK);
  readonly camera = signal<Camera>(FITTED);
  readonly screen = signal<Pair>([1, 1]);
  readonly selection = signal<Selection | undefined>(undefined);
  readonly painted = signal<Painted | undefined>(undefined);
  readonly keys = signal<Keys>({});
  /** Why there is no picture. */
  readonly trouble = signal<string | undefined>(undefined);

  private painter?: Thread<Painter>;
  private isBusy = false;
  private isStale = false;
  private feedSent?: MessagePort;

  constructor(private readonly run: Run) {}

  get plane(): Plane | undefined {
    const frame = this.run.frame.value;
    return frame?.box && new Plane(frame, this.look.value);
  }

  get view(): View {
    return new View(this.camera.value, this.plane?.size ?? [1, 1], this.screen.value);
  }

  change(choices: Partial<Look>): void {
    this.look.value = { ...this.look.value, ...choices };
  }

  /** Starts painting on a canvas, and returns the function that stops it. */
  mount(element: HTMLCanvasElement): () => void {
    const worker = new Worker(new URL("./painter.worker.ts", import.meta.url), { type: "module" });
    const painter = connect<Painter>(worker, (message) => this.giveUp(message));
    this.painter = painter;
    this.isBusy = true;
    this.open(painter, element).catch((error) => this.giveUp(error.message));
    const stop = effect(() => {
      for (const cause of [this.run.frame, this.look, this.camera, this.screen, this.selection]) cause.value;
      this.isStale = true;
      queueMicrotask(() => this.refresh());
    });
    return () => {
      stop();
      painter.end();
      this.painter = undefined;
      this.painted.value = undefined;
      this.keys.value = {};
    };
  }

  async pick(point: Pair): Promise<void> {
    if (this.painted.value) this.selection.value = await this.painter?.remote.pick(point);
  }

  async snapshot(): Promise<ImageBitmap | undefined> {
    const frame = this.run.frame.value;
    return frame && isForPainter(frame) ? this.painter?.remote.snapshot() : undefined;
  }

  private async open(painter: Thread<Painter>, element: HTMLCanvasElement): Promise<void> {
    const canvas = element.transferControlToOffscreen?.();
    if (!canvas || !(await painter.remote.open(transfer(canvas, [canvas]))))
      this.giveUp("this browser does not offer WebGL 2. The model and its plots work without it");
    this.isBusy = false;
    this.refresh();
  }

  private giveUp(reason: string): void {
    this.trouble.value = `There is no picture: ${reason}.`;
  }

  /** One order is out at a time, and frames that arrive meanwhile give way to the latest. */
  private async refresh(): Promise<void> {
    const { painter } = this;
    const [frame, feed] = [this.run.frame.value, this.run.description.value?.feed];
    if (!painter || !frame || !isForPainter(frame) || this.isBusy || !this.isStale) return;
    this.isBusy = true;
    this.isStale = false;
    const order = {
      feed: feed === this.feedSent ? undefined : feed,
      serial: frame.serial,
      look: this.look.value,
      camera: this.camera.value,
      screen: this.screen.value,
      pixelRatio: devicePixelRatio,
      selection: this.selection.value,
    };
    this.feedSent = feed;
    try {
      const painted = await painter.remote.paint(transfer(order, order.feed ? [order.feed] : []));
      this.painted.value = painted;
      if (isForPainter(this.run.frame.value ?? frame)) this.keys.value = painted.keys;
    } catch (error) {
      this.giveUp((error as Error).message);
    }
    this.isBusy = false;
    this.refresh();
  }
}
