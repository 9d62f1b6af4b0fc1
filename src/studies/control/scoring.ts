import { RunError } from "../../core/errors.ts";
import { exp, log } from "../../core/maths/index.ts";
import type { Goals } from "./goals.ts";

/** For each of the goals' terms, its one value or its value at the end of each tick. */
export type Taken = readonly (readonly number[])[];

/** What a run shows of one condition. */
export interface Reading {
  /** Its two sides at the end of each tick, or once. */
  readonly left: readonly number[];
  readonly right: readonly number[];
  /** By how much it is missed at worst, as a share of its size; below 0 if there is room to spare. */
  readonly violation: number;
  /** In a random model, how far chance may have moved that either way. */
  readonly doubt?: number;
}

/** Turns what is taken from a run into an objective and constraints. */
export class Scoring {
  /** Of each condition: its right side in the first guess, or its left if that is 0. */
  private readonly sizes: number[];

  constructor(
    readonly goals: Goals,
    first: Taken,
  ) {
    this.sizes = sidesOf(goals, first).map(([left, right]) => largest(right) || largest(left) || 1);
  }

  /** What is to be least. */
  objectiveOf(taken: Taken): number {
    const { sign, isLog } = this.goals;
    const cost = costOf(this.goals, taken);
    return sign * (isLog ? log(cost) : cost);
  }

  /** The objective as it is written, from what an optimiser sees of it. */
  written(objective: number): number {
    const { sign, isLog } = this.goals;
    return isLog ? exp(sign * objective) : sign * objective;
  }

  /** For each condition, by how much it is exceeded at each tick or once, as a share of its size. */
  excessesOf(taken: Taken): number[][] {
    return sidesOf(this.goals, taken).map(([left, right], k) =>
      left.map((value, tick) => this.factorOf(k) * (value - right[tick])),
    );
  }

  readingsOf(taken: Taken): Reading[] {
    const sides = sidesOf(this.goals, taken);
    return this.excessesOf(taken).map((excesses, k) => {
      const misses = this.goals.conditions[k].sense === 0 ? excesses.map(Math.abs) : excesses;
      const violation = misses.reduce((a, b) => Math.max(a, b), -Infinity);
      return { left: sides[k][0], right: sides[k][1], violation };
    });
  }

  /** The derivatives by each value taken, of the objective and of all excesses in a row, each times its weight. */
  seedsOf(taken: Taken, ofObjective: number, ofExcesses: readonly number[]): number[][] {
    const { goals } = this;
    let next = 0;
    const ofSides = sidesOf(goals, taken).flatMap(([left], k) => {
      const seeds = left.map(() => this.factorOf(k) * ofExcesses[next++]);
      return [seeds, seeds.map((seed) => -seed)];
    });
    const ofCost = (goals.sign * ofObjective) / (goals.isLog ? costOf(goals, taken) : 1);
    return [...goals.costs.map(() => [ofCost]), ...ofSides];
  }

  private factorOf(condition: number): number {
    return (this.goals.conditions[condition].sense || 1) / this.sizes[condition];
  }
}

/** As it is written. */
export function costOf({ costs }: Goals, taken: Taken): number {
  return costs.reduce((sum, _, k) => sum + taken[k][0], 0);
}

/** Throws if a search can make nothing of it. */
export function usable(goals: Goals, taken: Taken): Taken {
  const broken = goals.terms.find((_, k) => !taken[k].every(Number.isFinite));
  if (broken) throw new RunError(`${broken.name} is not a finite number`);
  if (goals.isLog && costOf(goals, taken) <= 0)
    throw new RunError("the cost is not above 0, so it has no logarithm");
  return taken;
}

function sidesOf({ costs, conditions }: Goals, taken: Taken): Taken[] {
  return conditions.map((_, k) => taken.slice(costs.length + 2 * k, costs.length + 2 * k + 2));
}

function largest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}
