import type { Series } from "../../model/series.ts";
import { studentReach } from "../special.ts";
import { Moments, SeriesStatistics } from "../statistics.ts";
import type { Showing } from "./arena.ts";
import { costOf, type Reading, type Scoring } from "./scoring.ts";

const LEVEL = 0.95;

/** A mean, with the ends of its confidence interval. */
export interface Estimate {
  mean: number;
  low: number;
  high: number;
}

/** The runs of one set of controls. */
export interface Arm extends Estimate {
  /** The cost on each seed. */
  costs: number[];
  /** The mean and the standard deviation of the series. */
  series: Series;
  sd: Series;
}

/** The result against the first guess, in pairs of runs on seeds that the search did not use. */
export interface Judgement {
  seeds: number;
  /** Of the intervals, which are Student's. */
  level: number;
  found: Arm;
  start: Arm;
  /** By how much the result is better: lower if the cost is to be least, and higher if it is to be most. */
  gain: Estimate;
  /** The pairs in which it is. */
  wins: number;
}

export function judge({ goals }: Scoring, best: Showing, first: Showing): Judgement {
  const [found, start] = [best, first].map((showing): Arm => {
    const costs = showing.runs.map((run) => costOf(goals, run));
    const statistics = new SeriesStatistics();
    for (const series of showing.series) statistics.add(series);
    const { mean: series, sd } = statistics.summary();
    return { ...estimateOf(costs), costs, series, sd };
  });
  const gains = found.costs.map((cost, k) => goals.sign * (start.costs[k] - cost));
  const wins = gains.filter((gain) => gain > 0).length;
  return { seeds: gains.length, level: LEVEL, found, start, gain: estimateOf(gains), wins };
}

/** The conditions on the means, each with the doubt at the tick where it fares worst. */
export function readingsWithDoubt(scoring: Scoring, { mean, runs }: Showing): Reading[] {
  const excesses = runs.map((run) => scoring.excessesOf(run));
  const means = scoring.excessesOf(mean);
  return scoring.readingsOf(mean).map((reading, k) => {
    const tick = Math.max(0, means[k].indexOf(reading.violation));
    const { low, high } = estimateOf(excesses.map((own) => own[k][tick]));
    return { ...reading, doubt: (high - low) / 2 };
  });
}

function estimateOf(values: readonly number[]): Estimate {
  const { mean, sd, count } = Moments.of(values);
  const reach = (studentReach(LEVEL, count - 1) * sd) / Math.sqrt(count);
  return { mean, low: mean - reach, high: mean + reach };
}
