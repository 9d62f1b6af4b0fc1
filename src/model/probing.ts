import { compileValue } from "../expr/compile.ts";
import { isNumber } from "../expr/tree.ts";
import type { Model } from "./model.ts";
import { type Surroundings, splitByTime, visitShare } from "./quadrature.ts";
import { Expression } from "./settings.ts";
import type { StageRun } from "./stage-run.ts";
import { timetableOf } from "./timetable.ts";

/** What is taken from a run: a value at its end, the value at the end of each tick, or an integral over time. */
export type ProbeKind = "final" | "path" | "integral";

/** As plain data. The observable is one of the last stage, and is read in the working units. */
export interface ProbeOrder {
  readonly observable: string;
  readonly kind: ProbeKind;
}

type Gauge = (around: Surroundings) => number;

/** A model that is run again keeps what was compiled for it. */
const compiled = new WeakMap<Model, Map<string, Gauge>>();

/** Takes values from one run of a stage as it goes. They are those that the reverse pass has gradients of. */
export class Probing {
  /** For each order, its one value or its path. */
  readonly values: number[][];
  private readonly gauges: readonly Gauge[];
  private before?: number;

  constructor(
    private readonly stage: StageRun,
    private readonly orders: readonly ProbeOrder[],
  ) {
    const known = compiled.get(stage.model) ?? new Map<string, Gauge>();
    compiled.set(stage.model, known);
    this.gauges = orders.map((order) => {
      const key = `${order.kind} ${order.observable}`;
      const gauge = known.get(key) ?? gaugeOf(stage.model, order);
      known.set(key, gauge);
      return gauge;
    });
    this.values = orders.map(({ kind }) => (kind === "path" ? [] : [0]));
  }

  /** Due at the start, and after each tick. */
  take(isOver: boolean = this.stage.isOver): void {
    const { stage, values, before } = this;
    const { time, tickLength } = stage.model.world.clock;
    const next = (Math.round(time / tickLength) + 1) * tickLength;
    const around = { before: before ?? time, after: isOver ? time : Math.min(stage.end, next) };
    this.before = time;

    for (const [k, { kind }] of this.orders.entries()) {
      if (kind === "integral" || (kind === "final" && isOver)) values[k][0] += this.gauges[k](around);
      else if (kind === "path" && (before !== undefined || isOver)) values[k].push(this.gauges[k](around));
    }
  }
}

/** The ends of a stage's ticks, if it runs for all its time. */
export function ticksOf({ model, end }: StageRun): number[] {
  const { tickLength } = model.world.clock;
  const count = Math.ceil(end / tickLength - 1e-9);
  return Array.from({ length: count }, (_, k) => (k === count - 1 ? end : (k + 1) * tickLength));
}

function gaugeOf(model: Model, { observable, kind }: ProbeOrder): Gauge {
  const tree = model.formula(new Expression(observable), model.scope);
  if (kind !== "integral") {
    const value = compileValue(tree);
    return () => value();
  }

  const [timed, untimed] = splitByTime(model, tree);
  const [moving, still] = [timed, untimed].map((part) => compileValue(part));
  const inPieces = timetableOf(model, [timed]);
  const { clock } = model.world;
  return (around) => {
    const now = clock.time;
    let sum = ((around.after - around.before) / 2) * still();
    if (isNumber(timed, 0)) return sum;
    visitShare(inPieces, now, around, {
      point(time, weight) {
        clock.time = time;
        sum += weight * moving();
      },
    });
    clock.time = now;
    return sum;
  };
}
