import { computed, signal } from "@preact/signals";
import { onOwnClock } from "../../src/io/pictures/layers.ts";
import type { Frame, StageMoment, Units } from "../../src/model/frame.ts";
import type { Column } from "../../src/model/observables.ts";
import type { ParameterInfo } from "../../src/model/parameters.ts";
import type { Series } from "../../src/model/simulation.ts";
import type { Preview } from "./feed.ts";

/** What stays the same from the start of a run to its end. */
export interface Description {
  name: string;
  about?: string;
  source?: string;
  seed: number;
  end: number;
  units: Units;
  observables: Column[];
  /** Where the painter gets the frames. */
  feed: MessagePort;
}

export type Moment = Pick<Frame, "time" | "stage">;

export interface Fault {
  message: string;
  /** In the scenario's text; both count from 1. */
  line?: number;
  column?: number;
}

/** The most frames in a `history`. */
export const HISTORY_FRAMES = 300;

/** What the page shows, whether the engine is making it now or made it earlier. */
export abstract class Run {
  /** A new object for each new run. */
  readonly description = signal<Description | undefined>(undefined);
  /** The text of the scenario. */
  readonly text = signal("");
  readonly parameters = signal<readonly ParameterInfo[]>([]);
  readonly time = signal(0);
  readonly outcome = signal("running");
  readonly series = signal<Series>({ t: [] });
  readonly frame = signal<Preview | undefined>(undefined);
  /** In one dimension, frames spread over the run, for the space-time picture. */
  readonly history = signal<readonly Frame[]>([]);
  /** Times to mark in the plots. */
  readonly marks = signal<readonly Moment[]>([]);
  readonly playing = signal(false);
  /** A multiple of the usual pace; Infinity for as fast as the model goes. */
  readonly speed = signal(1);
  /** What the scenario says to beware of. */
  readonly warnings = signal<readonly string[]>([]);
  readonly fault = signal<Fault | undefined>(undefined);

  private readonly stageText = computed(() => {
    const { end = 0, units = { length: "", time: "" } } = this.description.value ?? {};
    const stage = this.frame.value?.stage ?? { name: "", end, units };
    return JSON.stringify({ name: stage.name, end: stage.end, units: stage.units });
  });
  /** The stage on show, or else the run as one without a name. It changes only when what it says does. */
  readonly stage = computed<Omit<StageMoment, "time">>(() => JSON.parse(this.stageText.value));

  get moment(): Moment {
    return { time: this.time.value, stage: this.frame.value?.stage };
  }

  /** On the clock of the stage. */
  get stageTime(): number {
    return this.frame.value?.stage?.time ?? this.time.value;
  }

  /** The part of the history that is in the stage on show, on its clock. */
  get stageHistory(): Frame[] {
    const { name } = this.stage.peek();
    return this.history
      .peek()
      .filter(({ stage }) => (stage?.name ?? "") === name)
      .map(onOwnClock);
  }

  abstract play(): void;
  abstract step(): void;
  abstract reset(): void;
  abstract close(): void;

  pause(): void {
    this.playing.value = false;
  }

  toggle(): void {
    if (this.playing.value) this.pause();
    else this.play();
  }

  protected fail(fault: Fault): void {
    this.fault.value = fault;
    this.pause();
  }
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
