import { deviationOf } from "../../numerics/optimisation/ranking.ts";
import { meanOf } from "../statistics.ts";

/** The share of what is known that each generation replaces. */
const RATE = 0.25;

/** What the generations have shown of the part that chance plays. */
export class Chance {
  /** Of each constraint in one run. */
  private variances?: number[];
  /** Of the candidates' mean costs, and the part of that which is due to chance. */
  private seen = 0;
  private unexplained = 0;

  /** The standard deviation of a constraint in one run. */
  deviation(constraint: number): number {
    return Math.sqrt(this.variances?.[constraint] ?? 0);
  }

  /** Whether the candidates differ less by their controls than by their luck. */
  get prevails(): boolean {
    return this.unexplained > this.seen / 2;
  }

  /** `runs` has the constraints of one candidate, seed by seed. */
  noteConstraints(runs: readonly (readonly number[])[]): void {
    if (runs.length < 2) return;
    this.variances = runs[0].map((_, k) => {
      const variance = varianceOf(runs.map((run) => run[k]));
      return (1 - RATE) * (this.variances?.[k] ?? variance) + RATE * variance;
    });
  }

  /** `costs` has a row for each candidate and a column for each seed. What a seed does to all alike harms no ranking. */
  noteCosts(costs: readonly (readonly number[])[]): void {
    const seeds = costs[0]?.length ?? 0;
    if (seeds < 2 || costs.length < 2) return;
    const ofSeeds = costs[0].map((_, k) => meanOf(costs.map((row) => row[k])));
    const residual = costs.reduce((sum, row) => sum + varianceOf(row.map((cost, k) => cost - ofSeeds[k])), 0);
    this.seen += RATE * (varianceOf(costs.map(meanOf)) - this.seen);
    this.unexplained += RATE * (residual / (costs.length - 1) / seeds - this.unexplained);
  }
}

function varianceOf(values: readonly number[]): number {
  const deviation = deviationOf(values);
  return deviation * deviation;
}
