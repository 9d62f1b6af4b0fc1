import { InputError, RunError } from "../../core/errors.ts";
import { exp, log } from "../../core/maths/index.ts";
import { Differentiation } from "../../model/adjoint/differentiation.ts";
import type { OpenStage } from "../../model/adjoint/stages.ts";
import type { Evaluation, Problem } from "../../numerics/optimisation/augmented-lagrangian.ts";
import type { Values } from "./controlled.ts";
import type { Control } from "./controls.ts";
import type { Goals } from "./goals.ts";

/** One value of a control. The optimiser sees its share of the way between the bounds, times `reach`. */
interface Unknown {
  readonly control: Control;
  readonly index: number;
  readonly reach: number;
}

/** What a run shows of one condition. */
export interface Reading {
  /** Its two sides at the end of each tick, or once. */
  readonly left: number[];
  readonly right: number[];
  /** By how much it is missed at worst, as a share of its size; below 0 if there is room to spare. */
  readonly violation: number;
}

export function differentiationOf(
  stages: readonly OpenStage[],
  controls: readonly Control[],
  goals: Goals,
): Differentiation {
  const probes = [...goals.costs, ...goals.conditions.flatMap(({ sides }) => sides)];
  return new Differentiation(stages, probes, { by: controls.map(({ name }) => name) });
}

/** A scenario's controls, costs and conditions, as an optimiser sees them. */
export class ControlProblem implements Problem {
  readonly upper: number[];
  readonly rules: Problem["rules"];
  /** Why the latest run that failed did so. */
  failure?: string;

  private readonly differentiation: Differentiation;
  private readonly unknowns: readonly Unknown[];
  /** Of each condition: its right side in the first guess, or its left if that is 0. */
  private readonly sizes: number[];

  constructor(
    stages: readonly OpenStage[],
    readonly controls: readonly Control[],
    private readonly goals: Goals,
  ) {
    this.differentiation = differentiationOf(stages, controls, goals);
    this.unknowns = controls.flatMap((control) => unknownsOf(control, this.differentiation.stage.end));
    this.upper = this.unknowns.map(({ reach }) => reach);

    const sides = goals.conditions.length > 0 ? this.sidesOf(this.run(this.firstGuess)) : [];
    this.sizes = sides.map(([left, right]) => largest(right) || largest(left) || 1);
    this.rules = sides.flatMap(([left], k) =>
      left.map(() => ({ weight: 1 / left.length, isEquality: goals.conditions[k].sense === 0 })),
    );
  }

  get firstGuess(): Values {
    return Object.fromEntries(this.controls.map(({ name, start }) => [name, start]));
  }

  /** Values beyond the bounds are brought back to them. */
  pointOf(values: Values): number[] {
    return this.unknowns.map(({ control, index, reach }) => {
      const [low, high, value] = [...control.bounds, values[control.name][index]].map((x) =>
        control.isLog ? log(x) : x,
      );
      return reach * Math.min(1, Math.max(0, (value - low) / (high - low) || 0));
    });
  }

  valuesAt(point: readonly number[]): Values {
    const values = Object.fromEntries(this.controls.map(({ name }): [string, number[]] => [name, []]));
    for (const [k, { control, reach }] of this.unknowns.entries()) {
      const [[low, high], share] = [control.bounds, point[k] / reach];
      const value = control.isLog ? low * exp(share * log(high / low)) : low + share * (high - low);
      values[control.name].push(share === 1 ? high : Math.min(high, value));
    }
    return values;
  }

  evaluate(point: readonly number[]): Evaluation | undefined {
    const { goals, sizes } = this;
    const values = this.valuesAt(point);
    const taken = this.attempt(() => this.run(values));
    if (!taken) return undefined;
    const sides = this.sidesOf(taken);
    const cost = this.costOf(taken);
    const factors = goals.conditions.map(({ sense }, k) => (sense || 1) / sizes[k]);

    const gradient: Evaluation["gradient"] = (ofObjective, ofConstraints) => {
      let next = 0;
      const ofSides = sides.flatMap(([left], k) => {
        const seeds = left.map(() => factors[k] * ofConstraints[next++]);
        return [seeds, seeds.map((seed) => -seed)];
      });
      const slopes = this.attempt(() =>
        this.differentiation.pull([
          ...goals.costs.map(() => [(goals.sign * ofObjective) / (goals.isLog ? cost : 1)]),
          ...ofSides,
        ]),
      );
      return (
        slopes &&
        this.unknowns.map(
          (unknown) => slopes.by[unknown.control.name][unknown.index] * paceOf(unknown, values),
        )
      );
    };
    return {
      objective: goals.sign * (goals.isLog ? log(cost) : cost),
      constraints: sides.flatMap(([left, right], k) =>
        left.map((value, tick) => factors[k] * (value - right[tick])),
      ),
      gradient,
    };
  }

  /** The objective as it is written, from what the optimiser sees of it. */
  written(objective: number): number {
    const { sign, isLog } = this.goals;
    return isLog ? exp(sign * objective) : sign * objective;
  }

  /** The objective as it is written, its derivative by each value, and the conditions. */
  describe(values: Values): { objective: number; derivatives: Values; times: number[]; readings: Reading[] } {
    const { goals, differentiation, sizes } = this;
    const taken = this.run(values);
    const readings = this.sidesOf(taken).map(([left, right], k) => {
      const { sense } = goals.conditions[k];
      const excesses = left.map((value, tick) =>
        sense ? sense * (value - right[tick]) : Math.abs(value - right[tick]),
      );
      return { left, right, violation: excesses.reduce((a, b) => Math.max(a, b), -Infinity) / sizes[k] };
    });
    const { by } = differentiation.pull(
      taken.map((each, k) => each.map(() => Number(k < goals.costs.length))),
    );
    const derivatives = Object.fromEntries(Object.entries(by).map(([name, slopes]) => [name, [...slopes]]));
    return { objective: this.costOf(taken), derivatives, times: differentiation.times, readings };
  }

  private run(values: Values): number[][] {
    const { differentiation, goals } = this;
    const taken = differentiation.run(values);
    const { outcome, time } = differentiation.stage;
    if (outcome) throw new RunError(`the run ended early as "${outcome}", at t = ${time}`);

    const probes = [...goals.costs, ...goals.conditions.flatMap(({ sides }) => sides)];
    const broken = probes.find((_, k) => !taken[k].every(Number.isFinite));
    if (broken) throw new RunError(`${broken.name} is not a finite number`);
    if (goals.isLog && this.costOf(taken) <= 0)
      throw new RunError("the cost is not above 0, so it has no logarithm");
    return taken;
  }

  /** Controls for which the model fails, or which its requirements refuse, are only a step too far. */
  private attempt<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof RunError || error instanceof InputError)) throw error;
      this.failure = error.message;
      return undefined;
    }
  }

  private costOf(taken: readonly number[][]): number {
    return this.goals.costs.reduce((sum, _, k) => sum + taken[k][0], 0);
  }

  private sidesOf(taken: readonly number[][]): number[][][] {
    return this.goals.conditions.map((_, k) => taken.slice(this.goals.costs.length + 2 * k).slice(0, 2));
  }
}

/** With the root of its duration as its reach, a short piece is as quick to move as a long one. */
function unknownsOf(control: Control, end: number): Unknown[] {
  const { times = [0], joined = false, places = [0] } = control.course ?? {};
  const durations = times.map((time, k) => {
    const next = times[k + 1] ?? end;
    return joined ? (next - (times[k - 1] ?? 0)) / 2 : next - time;
  });
  const longest = largest(durations);
  return control.start.map((_, index) => {
    return { control, index, reach: Math.sqrt(durations[Math.floor(index / places.length)] / longest) || 1 };
  });
}

/** The derivative of a value by what the optimiser sees of it. */
function paceOf({ control, index, reach }: Unknown, values: Values): number {
  const [low, high] = control.bounds;
  return (control.isLog ? values[control.name][index] * log(high / low) : high - low) / reach;
}

function largest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}
