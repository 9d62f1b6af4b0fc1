import { brief } from "../../src/core/errors.ts";
import { expm1 } from "../../src/core/maths/index.ts";
import { TIME_SLACK } from "../../src/core/scheduler.ts";
import { uniformBinding } from "../../src/expr/binding.ts";
import { NUMBER, TIME } from "../../src/expr/dimension.ts";
import type { Binding } from "../../src/expr/tree.ts";
import type { Model } from "../../src/model/model.ts";
import { FlowFailure } from "../../src/numerics/flow/failure.ts";
import type { MovingWall } from "../../src/numerics/flow/moving/wall.ts";
import type { FlowSolver } from "../../src/numerics/flow/solver.ts";
import type { Boundaries } from "./boundaries.ts";
import type { BeatSettings } from "./schema.ts";
import type { WindkesselOutlet } from "./windkessel-outlet.ts";

const DEFAULT_TOLERANCE = 0.01;
const DEFAULT_MOST = 20;
/** A beat that is followed until it repeats takes at least this many steps. */
const LEAST_STEPS = 200;

/** Something that should be the same at the end of a beat as at its start, beside its mean size over the beat. */
class Signal {
  private readonly atStart: Float64Array;
  private integral = 0;

  constructor(private readonly read: () => readonly Float64Array[]) {
    this.atStart = Float64Array.from(read().flatMap((part) => Array.from(part)));
  }

  add(dt: number): void {
    let square = 0;
    for (const part of this.read()) for (let k = 0; k < part.length; k++) square += part[k] * part[k];
    this.integral += dt * Math.sqrt(square);
  }

  mismatch(period: number): number {
    let square = 0;
    let entry = 0;
    for (const part of this.read()) {
      for (const value of part) {
        const change = value - this.atStart[entry++];
        square += change * change;
      }
    }
    return square === 0 ? 0 : (Math.sqrt(square) * period) / this.integral;
  }
}

/** The flow's beat: its clock, and the following of beats until they repeat. */
export class Beats {
  readonly period: number;
  /** `beat.time` */
  readonly time: Binding;
  /** If present, the flow has a fast clock of its own, and settles to its repeating beat at once on the model's. */
  readonly repeat?: { readonly tolerance: number; readonly most: number; readonly longestStep: number };
  private signals: Signal[] = [];

  /** `flowTime` is the time on the flow's clock. */
  constructor(model: Model, { period, repeat }: BeatSettings, flowTime: () => number) {
    this.period = model.constant(period, TIME, { must: "positive" });
    this.time = uniformBinding("beat.time", TIME, () => this.timeWithin(flowTime()));
    model.scope.define(this.time.name, "a value of the flow", this.time);
    const count = uniformBinding("beat.count", NUMBER, () => this.countAt(flowTime()));
    model.scope.define(count.name, "a value of the flow", count);
    if (!repeat) return;
    model.hasLongStart = true;

    const { tolerance, most } = repeat === true ? {} : repeat;
    this.repeat = {
      tolerance: tolerance ? model.constant(tolerance, NUMBER, { must: "positive" }) : DEFAULT_TOLERANCE,
      most: most ? model.constant(most, NUMBER, { must: "positive whole" }) : DEFAULT_MOST,
      longestStep: this.period / LEAST_STEPS,
    };
  }

  /** The time since the present beat began. */
  timeWithin(t: number): number {
    return Math.max(0, t - this.period * this.countAt(t));
  }

  /** Told of each step that the solver takes. */
  afterStep(dt: number): void {
    for (const signal of this.signals) signal.add(dt);
  }

  /** Follows whole beats until one ends as it began. */
  followUntilRepeated(solver: FlowSolver, walls: readonly MovingWall[], sides: Boundaries): void {
    const { period, repeat } = this;
    const { windkessels, list } = sides;
    if (!repeat) return;
    const storedVolume = (): number =>
      sum(walls.map(({ volume }) => volume)) +
      sum(windkessels.map(({ elements, stored }) => elements.C * stored[0]));
    const drainsByWindkessels = list.every((boundary) => boundary.kind !== "opening" || boundary.load);
    let mismatch = Infinity;

    for (let beat = 0; beat < repeat.most; beat++) {
      const volumeBefore = storedVolume();
      this.signals = [
        new Signal(() => solver.solution.fluxes()),
        new Signal(() => walls.map(({ state }) => state.displacement)),
        new Signal(() => windkessels.map(({ stored }) => stored)),
      ];
      solver.advanceTo((this.countAt(solver.time) + 1) * period);

      if (drainsByWindkessels) hurry(windkessels, storedVolume() - volumeBefore, period);
      mismatch = Math.max(...this.signals.splice(0).map((signal) => signal.mismatch(period)));
      if (mismatch <= repeat.tolerance) return;
    }
    throw new FlowFailure(
      "not-converged",
      `the beat did not repeat: the last of ${repeat.most} ended ${brief(100 * mismatch, 4)} % from where it began; ` +
        'check that the waveforms have its period, or raise "most" or "tolerance"',
    );
  }

  private countAt(t: number): number {
    return Math.floor(t / this.period + TIME_SLACK);
  }
}

/**
 * Windkessels would take many beats to fill. The volume that they and the walls gain in a beat falls geometrically,
 * so they are given the rest of that series at once.
 */
function hurry(windkessels: readonly WindkesselOutlet[], gained: number, period: number): void {
  const compliance = sum(windkessels.map(({ elements }) => elements.C));
  const conductance = sum(windkessels.map(({ elements }) => 1 / elements.R2));
  if (compliance === 0) return;
  const rise = gained / (compliance * expm1((period * conductance) / compliance));
  for (const { stored } of windkessels) stored[0] += rise;
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
