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
  /** Whether anything has asked for random numbers. If not, the seed makes no difference. */
  usesSeed = false;

  private readonly streams = new Map<string, Random>();
  /** Every stream that was handed out while the world was built, with its first state. */
  private readonly issued = new Map<Random, Int32Array>();
  private hasLateStreams = false;

  /** Worlds with one seed and different `family` names draw different numbers, and share their patterns. */
  constructor(
    public seed: number,
    tickLength: number,
    private readonly family = "",
  ) {
    this.clock = new Scheduler(this.state, tickLength);
  }

  /** The stream of that name, which carries on where it stopped, also across a checkpoint. */
  random(name: string): Random {
    let stream = this.streams.get(name);
    if (!stream) {
      stream = this.keyedRandom(name);
      this.state.keep(`random/${name}`, stream.state);
      this.streams.set(name, stream);
    }
    return stream;
  }

  /** A stream for use with `seek` before each group of draws. It has no state to save. */
  keyedRandom(name: string): Random {
    return this.pattern(this.family + name);
  }

  /** A keyed stream for what stays the same all through a run, such as the texture of a tissue. */
  pattern(name: string): Random {
    this.usesSeed = true;
    const stream = new Random(this.seed, name);
    if (this.state.isClosed) this.hasLateStreams = true;
    else this.issued.set(stream, stream.state.slice());
    return stream;
  }

  /** Whether a stream has been drawn from. Once it has, what was made of the draw belongs to this seed. */
  get hasDrawn(): boolean {
    return [...this.issued].some(([{ state }, first]) => first.some((word, k) => word !== state[k]));
  }

  /** Takes all streams to their start under another seed. Returns false if some are out of reach. */
  reseed(seed: number): boolean {
    this.seed = seed;
    for (const stream of this.issued.keys()) stream.reseed(seed);
    return !this.hasLateStreams;
  }
}
