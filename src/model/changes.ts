import * as z from "zod";
import { unknownName } from "../core/errors.ts";
import { TIME } from "../expr/dimension.ts";
import type { Data } from "./loading/overlay.ts";
import type { Stage } from "./loading/stages.ts";
import type { Model } from "./model.ts";
import { blame, Expression, expression, fail, identifier, quantity } from "./settings.ts";

export const changesSchema = z
  .array(
    z.strictObject({
      stage: identifier.optional().describe("The stage on whose clock the time is. Default: the run's clock"),
      at: expression,
      set: z.record(identifier, quantity),
    }),
  )
  .describe("Parameters that take new values from a given time on");

type Change = z.output<typeof changesSchema>[number];
export type Values = Change["set"];

/** A change within one stage, at a time on its clock. */
export interface TimedChange {
  time: number;
  set: Values;
}

/** How a stage's clock stands to the run's. */
export interface StageClock {
  /** The run's time at which the stage starts. */
  start: number;
  /** The stage's units of time in one of the run's. */
  pace: number;
}

/** The new values that parameters take during a run, whether the file lists them or they are made on the way. */
export class Changes {
  /** Those made on the way, as a file would list them. */
  readonly steering: Data[] = [];
  /** What the stages that are over have left. */
  readonly values: Values = {};

  /** Those that are not yet among the `values`. */
  private waiting: Change[];

  /** `outline` reads the run's clock, in a scenario that has stages. */
  constructor(
    listed: readonly Change[],
    stages: readonly Stage[],
    private readonly outline?: Model,
  ) {
    this.waiting = [...listed];
    const names = stages.flatMap(({ name }) => name || []);
    for (const change of listed) {
      const { stage, set } = change;
      if (stage !== undefined && !names.includes(stage))
        fail([change, "stage"], unknownName("stage", stage, names));
      for (const [name, value] of Object.entries(set))
        blame([set, name], () => outline?.parameters.prepareChange(name, value, true));
    }
  }

  /** For a trial. */
  copy(): Changes {
    const copy = new Changes([], [], this.outline);
    copy.waiting = this.waiting;
    Object.assign(copy.values, this.values);
    return copy;
  }

  /** In the order of their times. */
  within(stage: Stage, model: Model, clock: StageClock): TimedChange[] {
    return this.timed(stage, model, clock).map(({ change, time }) => ({ time, set: change.set }));
  }

  steer(stage: Stage, at: number, set: Values): void {
    const named = stage.name === "" ? {} : { stage: stage.name };
    this.steering.push({ ...named, at, set });
    this.waiting.push({ ...named, at: new Expression(String(at)), set });
  }

  /** At the end of a stage, makes all the changes that name it, and those up to the run's time `now`. */
  handOn(stage: Stage, model: Model, clock: StageClock, now: number): void {
    const made = this.timed(stage, model, clock)
      .map(({ change }) => change)
      .filter((change) => change.stage !== undefined || this.runTimeOf(change) <= now);
    for (const { set } of made) Object.assign(this.values, set);
    this.waiting = this.waiting.filter((change) => !made.includes(change));
  }

  private timed(stage: Stage, model: Model, { start, pace }: StageClock): { change: Change; time: number }[] {
    const isOnOwnClock = (change: Change): boolean => !this.outline || change.stage === stage.name;
    return this.waiting
      .filter((change) => isOnOwnClock(change) || (change.stage === undefined && !stage.prepare))
      .map((change) => ({
        change,
        time: isOnOwnClock(change)
          ? timeIn(model, change)
          : Math.max(0, (this.runTimeOf(change) - start) * pace),
      }))
      .sort((a, b) => a.time - b.time);
  }

  private runTimeOf(change: Change): number {
    return timeIn(this.outline as Model, change);
  }
}

function timeIn(model: Model, { at }: Change): number {
  return model.constant(at, TIME, { must: "zero or more" });
}
