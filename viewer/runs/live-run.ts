import { batch, signal } from "@preact/signals";
import type { Setup } from "../../src/io/opening.ts";
import type { Series } from "../../src/model/simulation.ts";
import { connect, type Thread } from "../threads.ts";
import type { Engine, Progress, Started } from "./engine.worker.ts";
import { type Fault, Run, sleep } from "./run.ts";

/** At the usual speed a run lasts this long, unless that would be slower than the least pace. */
const RUN_SECONDS = 20;
const LEAST_TICKS_PER_SECOND = 5;
const FRAME_MS = 25;

function startEngine(onCrash: (fault: Fault) => void): Thread<Engine> {
  const worker = new Worker(new URL("./engine.worker.ts", import.meta.url), { type: "module" });
  return connect<Engine>(worker, (message) => onCrash({ message }));
}

/**
 * A run that the engine is making now. Each run has a worker of its own, which replaces the last one only once it has
 * started well. So a broken edit harms nothing, a long tick delays nothing, and all of an old run's memory is freed.
 */
export class LiveRun extends Run {
  /** What Reset would start: the running scenario, with the sliders as they stand. */
  readonly setup;
  readonly variants = signal<readonly string[]>([]);
  readonly starting = signal(false);
  /** Changes wait for the next tick, so that the log holds only those that have acted. */
  readonly pending = signal<Readonly<Record<string, number>>>({});

  private engine?: Thread<Engine>;
  private candidate?: { engine: Thread<Engine>; setup: Setup };
  private checker?: Thread<Engine>;
  private driven?: Thread<Engine>;
  private ticksPerSecond = LEAST_TICKS_PER_SECOND;
  private stepsAsked = 0;

  constructor(setup: Setup) {
    super();
    this.setup = signal(setup);
    this.text.value = setup.text;
    this.playing.value = !matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.restart();
  }

  get finished(): boolean {
    return this.outcome.value !== "running";
  }

  /** Starts afresh with some of the setup changed. If that fails, the present run goes on. */
  async restart(changes: Partial<Setup> = {}): Promise<void> {
    const setup = { ...this.latestSetup, ...changes };
    const refuse = (fault: Fault): void => {
      this.dropCandidate();
      this.fault.value = fault;
      if (this.finished) this.pause();
      // With nothing running, the text at fault is the one to edit.
      if (!this.engine) this.setup.value = setup;
    };
    this.dropCandidate();
    const candidate = { engine: startEngine(refuse), setup };
    this.candidate = candidate;
    this.starting.value = true;
    const answer = await candidate.engine.remote.start(setup);
    if (this.candidate !== candidate) return;
    if ("fault" in answer) refuse(answer.fault);
    else this.adopt(candidate.engine, setup, answer);
  }

  /** Runs a new text. */
  edit(text: string): void {
    this.restart(this.setupFor(text));
    this.playing.value ||= this.finished || !this.engine;
  }

  /** What is wrong with a text, if anything. A later check cancels this one. */
  check(text: string): Promise<Fault | undefined> {
    this.checker?.end();
    if (this.engine && text === this.text.value) return Promise.resolve(undefined);
    return new Promise((resolve) => {
      const checker = startEngine(resolve);
      this.checker = checker;
      checker.remote.start(this.setupFor(text)).then((answer) => {
        checker.end();
        resolve("fault" in answer ? answer.fault : undefined);
      });
    });
  }

  /** Acts on the running model if it can, and otherwise starts it again. */
  setParameter(name: string, value: number): void {
    const { overrides } = this.latestSetup;
    const changed = { overrides: { ...overrides, set: { ...overrides.set, [name]: value } } };
    if (this.canSteer(name)) {
      this.setup.value = { ...this.setup.value, ...changed };
      this.pending.value = { ...this.pending.value, [name]: value };
    } else {
      if (this.finished) this.playing.value = true;
      this.restart(changed);
    }
  }

  canSteer(name: string): boolean {
    const isLive = this.parameters.value.some((entry) => entry.name === name && entry.effect === "live");
    return isLive && !this.finished && !this.starting.value;
  }

  play(): void {
    this.playing.value = true;
    if (this.finished && !this.candidate) this.restart();
    else this.drive();
  }

  step(): void {
    this.pause();
    this.stepsAsked++;
    this.drive();
  }

  reset(): void {
    this.pause();
    this.restart();
  }

  replayable(file: string): Promise<string> | undefined {
    return this.engine?.remote.replayable(file);
  }

  close(): void {
    this.dropCandidate();
    this.checker?.end();
    this.engine?.end();
    this.engine = undefined;
  }

  private get latestSetup(): Setup {
    return this.candidate?.setup ?? this.setup.peek();
  }

  /** The numbers in a new text stand over the sliders, and the variant stays for as long as the text names it. */
  private setupFor(text: string): Setup {
    const { variant = [], set: _, ...kept } = this.latestSetup.overrides;
    const named = [variant].flat().filter((name) => text.includes(name));
    return { ...this.latestSetup, text, overrides: { ...kept, variant: named } };
  }

  private dropCandidate(): void {
    this.candidate?.engine.end();
    this.candidate = undefined;
    this.starting.value = false;
    this.stepsAsked = 0;
  }

  private adopt(engine: Thread<Engine>, setup: Setup, { description, variants, progress }: Started): void {
    this.engine?.end();
    this.engine = engine;
    this.candidate = undefined;
    batch(() => {
      this.setup.value = { ...setup, seed: description.seed };
      this.description.value = description;
      this.variants.value = variants;
      this.starting.value = false;
      this.fault.value = undefined;
      this.pending.value = {};
      this.series.value = { t: [] };
      this.history.value = [];
      this.marks.value = [];
      this.text.value = setup.text;
      this.show(progress);
    });
    this.drive();
  }

  /** Asks the engine for the ticks that are due, for as long as any are wanted. */
  private async drive(): Promise<void> {
    const { engine } = this;
    if (!engine || this.driven === engine) return;
    this.driven = engine;
    const isStepWanted = (): boolean => this.stepsAsked > 0 && !this.candidate;
    let due = 1;
    while (this.engine === engine && !this.finished && (this.playing.value || isStepWanted())) {
      const started = performance.now();
      if (isStepWanted()) {
        this.stepsAsked--;
        await this.advance(engine, 1);
      } else if (due >= 1) due -= await this.advance(engine, Math.floor(due));
      const rate = this.ticksPerSecond * this.speed.value;
      if (Number.isFinite(rate) && due < 1) await sleep(started + FRAME_MS - performance.now());
      // A model that falls behind does not rush to catch up later.
      due = Math.min(due + (rate * Math.max(1, performance.now() - started)) / 1000, 1 + rate / 5);
    }
    if (this.driven === engine) this.driven = undefined;
  }

  /** Returns the number of ticks taken. */
  private async advance(engine: Thread<Engine>, ticks: number): Promise<number> {
    const changes = this.pending.value;
    const answer = await engine.remote.advance(ticks, changes);
    if (this.engine !== engine) return 0;
    if ("fault" in answer) {
      this.outcome.value = "failed";
      this.fail(answer.fault);
      return 0;
    }
    batch(() => {
      const newer = Object.entries(this.pending.value).filter(([name, value]) => changes[name] !== value);
      if (Object.keys(changes).length > 0) {
        this.pending.value = Object.fromEntries(newer);
        this.marks.value = [...this.marks.value, this.moment];
      }
      this.show(answer);
    });
    return answer.ticks;
  }

  private show({ outcome, parameters, warnings, pace, rows, frame, history }: Progress): void {
    this.ticksPerSecond = Math.max(pace / RUN_SECONDS, LEAST_TICKS_PER_SECOND);
    if (String(warnings) !== String(this.warnings.value)) this.warnings.value = warnings;
    this.time.value = frame.time;
    this.frame.value = frame;
    this.outcome.value = outcome;
    if (history.length > 0) this.history.value = [...this.history.value, ...history];
    if (JSON.stringify(parameters) !== JSON.stringify(this.parameters.value))
      this.parameters.value = parameters;
    if (rows.t.length > 0) this.series.value = extended(this.series.value, rows);
    if (this.finished && !this.candidate) this.pause();
  }
}

/** The columns grow in place; the new object tells listeners so. */
function extended(series: Series, rows: Series): Series {
  const columns = Object.entries(rows).map(([name, added]) => {
    const column = Object.hasOwn(series, name) ? series[name] : [];
    for (const value of added) column.push(value);
    return [name, column];
  });
  return Object.fromEntries(columns);
}
