import { Entities } from "./entities.ts";
import { Heap } from "./heap.ts";
import { Ledger } from "./ledger.ts";
import { Random } from "./random.ts";
import { Scheduler } from "./scheduler.ts";
import { StateRegistry } from "./state.ts";

/** Everything that one run consists of. Nothing is global, so any number of worlds can run side by side. */
export class World {
  readonly heap = new Heap();
  readonly state = new StateRegistry();
  readonly entities = new Entities(this.heap, this.state);
  readonly ledger = new Ledger(this.state);
  readonly clock: Scheduler;

  private readonly streams = new Map<string, Random>();

  constructor(
    readonly seed: number,
    tickLength: number,
  ) {
    this.clock = new Scheduler(this.state, tickLength);
  }

  /** The stream of that name, which carries on where it stopped, also across a checkpoint. */
  random(name: string): Random {
    let stream = this.streams.get(name);
    if (!stream) {
      stream = new Random(this.seed, name);
      this.state.keep(`random/${name}`, stream.state);
      this.streams.set(name, stream);
    }
    return stream;
  }

  /** A stream for use with `seek` before each group of draws. It has no state to save. */
  keyedRandom(name: string): Random {
    return new Random(this.seed, name);
  }
}
