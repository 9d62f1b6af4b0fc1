import { RunError } from "../../src/core/errors.ts";
import { Table } from "../../src/core/table.ts";
import { TIME } from "../../src/expr/dimension.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, fail, placeText } from "../../src/model/settings.ts";
import type { Effects } from "./effects.ts";

const DONE = Number.POSITIVE_INFINITY;

/** The times at which a delayed event is still to happen, each with the values that it will set if it is firm. */
export class Waiting {
  private readonly table: Table;
  /** Holds the first row that may not be done. */
  private readonly first: Float64Array;
  private readonly delay: () => number;

  constructor(
    private readonly model: Model,
    name: string,
    private readonly written: Expression,
    private readonly kept?: Effects,
  ) {
    if (kept && !kept.values) fail(written, "a firm event with a delay can set only globals", "key");
    const { state } = model.world;
    this.table = new Table(state, `events/${name}/waiting`, 1 + (kept?.assignments.length ?? 0));
    this.first = state.keep(`events/${name}/first`, new Float64Array(1));
    this.delay = model.compileUniform(written, model.formula(written, model.scope, TIME, { draws: true }));
  }

  get nextTime(): number {
    return this.earliest()?.[0] ?? DONE;
  }

  add(): void {
    const { time } = this.model.world.clock;
    const delay = this.delay();
    if (!(delay >= 0)) throw new RunError(`${placeText(this.written)}: the delay is ${delay} at t = ${time}`);
    this.table.append([time + delay, ...(this.kept?.values?.() ?? [])]);
  }

  callOff(): void {
    this.first[0] = this.table.rows;
  }

  /** Strikes out the earliest, and returns its values. */
  take(): Float64Array {
    const row = this.earliest() as Float64Array;
    row[0] = DONE;
    const { table, first } = this;
    while (first[0] < table.rows && table.row(first[0])[0] === DONE) first[0]++;
    return row.subarray(1);
  }

  private earliest(): Float64Array | undefined {
    let best: Float64Array | undefined;
    for (let k = this.first[0]; k < this.table.rows; k++) {
      const row = this.table.row(k);
      if (row[0] < (best?.[0] ?? DONE)) best = row;
    }
    return best;
  }
}
