import { RunError } from "../../core/errors.ts";
import { rehearsedLast } from "../../model/adjoint/stages.ts";
import { type Data, overlay } from "../../model/loading/overlay.ts";
import { Scenario } from "../../model/loading/scenario.ts";
import { type ProbeOrder, ticksOf } from "../../model/probing.ts";
import type { StageRun } from "../../model/stage-run.ts";
import type { Job, JobResult } from "../job.ts";
import { constantsOf, inLastStage, type Values, withCourses } from "./controlled.ts";
import type { Control } from "./controls.ts";
import type { Goals } from "./goals.ts";
import type { Taken } from "./scoring.ts";

/** Makes jobs that try values of the controls, and take the costs and conditions from their runs. */
export class Trials {
  readonly probes: readonly ProbeOrder[];
  /** The last stage at the first guess, built but not started. */
  readonly stage: StageRun;
  /** The ends of its ticks. */
  readonly times: number[];
  private readonly data: Data;
  private readonly unrecorded: Data;

  /** In `scenario` the controls are at their first guess. */
  constructor(
    scenario: Scenario,
    readonly controls: readonly Control[],
    readonly goals: Goals,
    private readonly observables: readonly string[],
  ) {
    // As observables, the terms are known while the model is built, so it keeps whatever they need.
    this.probes = goals.terms.map(({ kind }, k) => ({ observable: `_goal_${k + 1}`, kind }));
    const observe = Object.fromEntries(
      this.probes.map(({ observable }, k) => [observable, goals.terms[k].text]),
    );
    this.data = inLastStage(scenario.data, (own) => overlay(own, { observe }));
    try {
      this.stage = rehearsedLast(new Scenario(this.data, scenario.systems)) as StageRun;
    } catch (error) {
      // The terms themselves know where they were written.
      for (const term of goals.terms) term.tree((rehearsedLast(scenario) as StageRun).model);
      throw error;
    }
    this.times = ticksOf(this.stage);
    const time = { record: this.stage.end };
    this.unrecorded = inLastStage(this.data, (own) => overlay(own, { time }));
  }

  /** All but the seed. Unless it is `recorded`, the run has only its first and last rows in the last stage. */
  jobOf(values: Values, recorded: boolean = false): Omit<Job, "seed"> {
    const { controls, probes, observables } = this;
    const scenario = withCourses(recorded ? this.data : this.unrecorded, controls, values);
    return { scenario, set: constantsOf(controls, values), columns: observables, probes };
  }

  /** Throws if the run gave nothing. A path that ends early keeps its last value. */
  takenFrom({ error, outcome, taken }: JobResult): Taken {
    if (error !== undefined) throw new RunError(error);
    if (!taken) throw new RunError(`the run ended as "${outcome}" before its last stage`);
    const { length } = this.times;
    return taken.map((values, k) => {
      if (this.probes[k].kind !== "path") return values;
      if (values.length > length)
        throw new RunError('the run has more ticks than with the first guess, which "always" cannot follow');
      return values.concat(Array(length - values.length).fill(values.at(-1)));
    });
  }
}
