import type { Profile } from "./profile.ts";
import type { StateRegistry } from "./state.ts";

/** The order of a tick. Within a phase, processes run in the order in which they were scheduled. */
export const PHASES = ["flow", "sources", "fields", "states", "motion", "supply"] as const;
export type Phase = (typeof PHASES)[number];

/** Times that differ by less than this share of a step count as equal. */
export const TIME_SLACK = 1e-9;

export interface Process {
  name: string;
  phase: Phase;
  /**
   * The longest step that the process may take; one tick if absent. Shorter than a tick, it takes equal substeps.
   * Longer, it waits for as many whole ticks as fit and then catches up in one step.
   */
  step?: number;
  /** Advances by `dt` from `scheduler.time`. `count` numbers this process's steps from 0, for keying random draws. */
  advance(dt: number, count: number): void;
}

/** Sudden changes to the state, which fall between the steps of the processes. */
export interface Interruptions {
  /** Makes the changes that are due by now. */
  attend(): void;
  /** Calls `advance` for pieces of an interval that end where a change falls, and makes the changes. */
  cut(start: number, span: number, advance: (start: number, span: number) => void): void;
}

interface Scheduled {
  process: Process;
  ticksPerStep: number;
  count: Float64Array;
}

/** Runs each process at its own rate inside the coupling tick. */
export class Scheduler {
  /** The model time, which expressions read as `t`. An integrator may set it to the times of its stages. */
  time = 0;
  /** They fall at their exact times if all processes are differential equations, and otherwise at the ends of ticks. */
  interruptions?: Interruptions;
  /** Set by a process that has ended the run part of the way through its step. The clock then stops at that time. */
  haltedAt?: number;
  profile?: Profile;

  private readonly ticks: Float64Array;
  private readonly scheduled: Scheduled[] = [];

  constructor(
    private readonly state: StateRegistry,
    readonly tickLength: number,
  ) {
    this.ticks = state.keep("clock/ticks", new Float64Array(1));
    state.register("clock/time", {
      save: () => Float64Array.of(this.time),
      load: (saved) => {
        this.time = saved[0];
      },
    });
  }

  /** Whole ticks done. */
  get tick(): number {
    return this.ticks[0];
  }

  add(process: Process): void {
    if (!PHASES.includes(process.phase)) {
      throw new Error(
        `process "${process.name}" has phase "${process.phase}"; the phases are ${PHASES.join(", ")}`,
      );
    }
    const ticksPerStep = Math.max(1, Math.floor((process.step ?? 0) / this.tickLength + TIME_SLACK));
    const count = this.state.keep(`clock/steps/${process.name}`, new Float64Array(1));
    this.scheduled.push({ process, ticksPerStep, count });
    this.scheduled.sort((a, b) => PHASES.indexOf(a.process.phase) - PHASES.indexOf(b.process.phase));
  }

  advanceTick(): void {
    const done = this.tick + 1;
    this.haltedAt = undefined;
    if (!this.advanceInPieces(this.tickLength)) {
      for (const entry of this.scheduled) {
        const { ticksPerStep } = entry;
        if (done % ticksPerStep !== 0) continue;
        this.run(entry, (done - ticksPerStep) * this.tickLength, ticksPerStep * this.tickLength);
      }
    }
    this.ticks[0] = done;
    this.time = this.haltedAt ?? done * this.tickLength;
    this.interruptions?.attend();
  }

  /** Advances by less than a tick. The clock cannot go on from there: restore an earlier state first. */
  advancePartway(dt: number): void {
    const start = this.tick * this.tickLength;
    this.haltedAt = undefined;
    if (!this.advanceInPieces(dt)) {
      for (const entry of this.scheduled) if (entry.ticksPerStep === 1) this.run(entry, start, dt);
    }
    this.time = this.haltedAt ?? start + dt;
    this.interruptions?.attend();
  }

  /** Does nothing, and returns false, unless there are interruptions and every process can stop for them. */
  private advanceInPieces(dt: number): boolean {
    const { interruptions, scheduled } = this;
    if (!interruptions) return false;
    if (scheduled.some(({ process, ticksPerStep }) => process.phase !== "fields" || ticksPerStep > 1))
      return false;

    interruptions.cut(this.tick * this.tickLength, dt, (start, span) => {
      for (const entry of scheduled) this.run(entry, start, span);
      this.time = this.haltedAt ?? start + span;
    });
    return true;
  }

  private run({ process, count }: Scheduled, start: number, span: number): void {
    const substeps =
      process.step === undefined ? 1 : Math.max(1, Math.ceil(span / process.step - TIME_SLACK));
    const dt = span / substeps;
    for (let k = 0; k < substeps; k++) {
      this.time = start + k * dt;
      if (this.profile) this.advanceMeasured(this.profile, process, dt, count[0]++);
      else process.advance(dt, count[0]++);
    }
  }

  private advanceMeasured(profile: Profile, process: Process, dt: number, count: number): void {
    profile.measure(process.name, () => process.advance(dt, count));
  }
}
