import type { Secant } from "./curvature.ts";
import { blindSpots, descend, gapOf, type Sample, type Sampler } from "./quasi-newton.ts";

export interface Evaluation {
  readonly objective: number;
  /** Each should be at most 0, or be 0 if it is an equality. They are of a size with 1. */
  readonly constraints: readonly number[];
  /** Of the objective and the constraints, each times its weight. It is asked for once, before the next evaluation. */
  gradient(ofObjective: number, ofConstraints: readonly number[]): Promise<number[] | undefined>;
}

/** The least objective in the box from 0 to `upper`. */
export interface Problem {
  readonly upper: readonly number[];
  /** For each constraint. Those that sample one path share a weight of 1. */
  readonly rules: readonly { weight: number; isEquality: boolean }[];
  /** Nothing where there is no answer. */
  evaluate(point: readonly number[]): Promise<Evaluation | undefined>;
}

export interface Limits {
  /** On the fall that is left by the slopes, as a share of the objective's scale. */
  readonly tolerance: number;
  readonly violation: number;
  readonly iterations: number;
}

export type Verdict = "optimal" | "infeasible" | "stalled" | "unfinished";

/** How good a point is. */
export interface Standing {
  readonly point: number[];
  readonly objective: number;
  readonly violation: number;
}

export interface Iterate extends Sample, Standing {
  readonly constraints: readonly number[];
}

/** All that a search goes on from, as plain data. */
export interface Search {
  at: Iterate;
  /** The lowest objective among the points that meet the constraints, or else the least violation. */
  best: Standing;
  secants: Secant[];
  multipliers: number[];
  penalty: number;
  /** How much the objective could change across the box, by its slopes at the start. */
  scale: number;
  /** The share of the scale to which the present round is solved, and the values that it has gone through. */
  precision: number;
  values: number[];
  /** The violation after the round before, and for how many rounds it has hardly fallen. */
  violation: number;
  idleRounds: number;
  iterations: number;
  evaluations: number;
  verdict?: Verdict;
}

/** One whose value is too high to be of use has no gradient. */
type Trial = Iterate | Omit<Iterate, "gradient">;

type Ending = "solved" | "roughly solved" | "stuck";

/** In units of the scale. */
const [FIRST_PENALTY, HEAVY_PENALTY] = [30, 1e6];
const FIRST_PRECISION = 0.03;
/** Adaptive steps make the objective rough by about this share of the scale. */
const NOISE = 1e-6;
/** A round is over if it gains little in so many iterations near an optimum, or nothing in so many anywhere. */
const [SETTLING, PATIENCE] = [10, 20];
const MOST_IDLE_ROUNDS = 3;

/** Nothing if the start has no answer. `earlier` hands on what was learnt of a similar problem. */
export async function beginSearch(
  problem: Problem,
  start: number[],
  earlier?: Search,
): Promise<Search | undefined> {
  const { rules, upper } = problem;
  const none = rules.map(() => 0);
  const first = await problem.evaluate(start);
  const slopes = await first?.gradient(1, none);
  if (!first || !slopes) return undefined;

  const change = reachOf(slopes, upper);
  const scale = Math.max(change, earlier?.scale ?? 0) || Math.abs(first.objective) || 1;
  const multipliers = earlier?.multipliers.length === rules.length ? earlier.multipliers : none;
  const terms = { multipliers, penalty: FIRST_PENALTY * scale };
  const at =
    rules.length > 0
      ? whole(await sampleAt(problem, terms, start))
      : { ...standingOf(problem, first, start), constraints: [], value: first.objective, gradient: slopes };
  return (
    at && {
      ...terms,
      at,
      best: at,
      secants: earlier && rules.length === 0 ? earlier.secants : [],
      scale,
      precision: rules.length > 0 ? FIRST_PRECISION : 0,
      values: [at.value],
      violation: Number.MAX_VALUE,
      idleRounds: 0,
      iterations: 0,
      evaluations: rules.length > 0 ? 2 : 1,
    }
  );
}

/**
 * One iteration of the augmented Lagrangian method (Birgin and Martinez, Practical augmented Lagrangian methods, 2014).
 * Each round lowers the objective plus a penalty, and then moves the multipliers.
 */
export async function advanceSearch(problem: Problem, search: Search, limits: Limits): Promise<void> {
  const sample = async (point: number[], ceiling?: number): Promise<Trial | undefined> => {
    search.evaluations++;
    const found = await sampleAt(problem, search, point, ceiling);
    if (found && isBetter(found, search.best, limits)) search.best = found;
    return found;
  };
  const { at, secants, values } = search;
  // A start on a steep slope must not make a poor point look good.
  const size = Math.max(1e-4 * search.scale, Math.min(search.scale, Math.abs(at.objective)));
  const gap = gapOf(at, problem.upper) / size;
  const precision = Math.max(search.precision, limits.tolerance);

  // Wide bounds make the gap large. Near a smooth optimum it goes with the root of what is really left to gain.
  const isNear = gap * gap <= limits.tolerance;
  const gainOver = (iterations: number): number =>
    ((values.at(-1 - iterations) ?? Infinity) - at.value) / size;
  const hasSettled = isNear && gainOver(SETTLING) <= SETTLING * limits.tolerance * limits.tolerance;

  let ending: Ending = gap <= limits.tolerance || hasSettled ? "solved" : "roughly solved";
  if (gap > precision && !hasSettled) {
    if (search.iterations >= limits.iterations) {
      search.verdict = "unfinished";
      return;
    }
    const hadSecants = secants.length > 0;
    const isGaining = gainOver(PATIENCE) > NOISE * precision;
    const next = isGaining
      ? await descend<Iterate>(sample, at, problem.upper, secants, NOISE * size)
      : undefined;
    if (next) {
      search.at = next;
      search.iterations++;
      search.values = [...values.slice(-PATIENCE), next.value];
      return;
    }
    search.secants = [];
    if (hadSecants) return;
    ending = isNear ? "solved" : "stuck";
  }
  const mayEnd = ending !== "roughly solved" && limits.iterations > 0;
  if (mayEnd && (await lookAround(sample, problem, search, limits.tolerance * size))) {
    if (search.iterations >= limits.iterations) search.verdict = "unfinished";
    return;
  }
  endRound(problem, search, limits, ending);
  if (search.verdict) return;
  search.at = whole(await sample(at.point)) ?? at;
  search.values = [search.at.value];
}

/** Moves the search to the first of some longer steps that gains so much, and says whether there was one. */
async function lookAround(
  sample: Sampler<Iterate>,
  problem: Problem,
  search: Search,
  gain: number,
): Promise<boolean> {
  const { at, iterations } = search;
  for (const point of blindSpots(at, problem.upper, search.scale)) {
    const found = await sample(point, at.value - gain);
    if (!found || !("gradient" in found)) continue;
    Object.assign(search, {
      at: found,
      secants: [],
      values: [found.value],
      iterations: iterations + 1,
      idleRounds: 0,
    });
    if (problem.rules.length === 0)
      search.scale = Math.max(search.scale, reachOf(found.gradient, problem.upper));
    return true;
  }
  return false;
}

/** How much a linear function changes across the box. */
function reachOf(slopes: readonly number[], upper: readonly number[]): number {
  return slopes.reduce((sum, slope, i) => sum + Math.abs(slope) * upper[i], 0);
}

function endRound(problem: Problem, search: Search, limits: Limits, ending: Ending): void {
  const { at, penalty, multipliers } = search;
  const { rules } = problem;
  // A constraint that has a multiplier must also hold with no room to spare.
  const error = at.constraints.reduce(
    (most, excess, k) =>
      Math.max(most, Math.abs(rules[k].isEquality ? excess : Math.max(excess, -multipliers[k] / penalty))),
    0,
  );
  const isMet = error <= limits.violation;
  if (isMet && ending === "solved") search.verdict = "optimal";
  else if (isMet && ending === "stuck") search.verdict = "stalled";

  search.idleRounds = error > 0.9 * search.violation ? search.idleRounds + 1 : 0;
  if (!isMet && search.idleRounds >= MOST_IDLE_ROUNDS && penalty >= HEAVY_PENALTY * search.scale)
    search.verdict = search.best.violation > limits.violation ? "infeasible" : "stalled";
  if (search.verdict) return;

  search.multipliers = forcesOf(problem, search, at.constraints);
  if (!isMet && error > search.violation / 2) search.penalty *= 5;
  search.violation = error;
  search.precision /= 3;
}

type Terms = Pick<Search, "multipliers" | "penalty">;

/** The slope of the penalty by each constraint, which is also the next guess at its multiplier. */
function forcesOf(
  { rules }: Problem,
  { multipliers, penalty }: Terms,
  constraints: readonly number[],
): number[] {
  return constraints.map((excess, k) =>
    Math.max(rules[k].isEquality ? -Infinity : 0, multipliers[k] + penalty * excess),
  );
}

async function sampleAt(
  problem: Problem,
  terms: Terms,
  point: number[],
  ceiling: number = Infinity,
): Promise<Trial | undefined> {
  const evaluation = await problem.evaluate(point);
  if (!evaluation) return undefined;
  const { multipliers, penalty } = terms;
  const forces = forcesOf(problem, terms, evaluation.constraints);
  const value = forces.reduce(
    (sum, force, k) =>
      sum + (problem.rules[k].weight * (force - multipliers[k]) * (force + multipliers[k])) / (2 * penalty),
    evaluation.objective,
  );
  if (!Number.isFinite(value)) return undefined;
  const trial = { ...standingOf(problem, evaluation, point), constraints: evaluation.constraints, value };
  if (value > ceiling) return trial;
  const weights = forces.map((force, k) => force * problem.rules[k].weight);
  const gradient = await evaluation.gradient(1, weights);
  return gradient && { ...trial, gradient };
}

function whole(trial?: Trial): Iterate | undefined {
  return trial && "gradient" in trial ? trial : undefined;
}

function standingOf({ rules }: Problem, { objective, constraints }: Evaluation, point: number[]): Standing {
  const violation = constraints.reduce(
    (most, excess, k) => Math.max(most, rules[k].isEquality ? Math.abs(excess) : excess),
    0,
  );
  return { point, objective, violation };
}

/** Among points that meet the constraints the lower objective wins, and otherwise the smaller violation. */
export function isBetter(a: Standing, b: Standing, { violation }: Pick<Limits, "violation">): boolean {
  return Math.max(a.violation, b.violation) <= violation
    ? a.objective < b.objective
    : a.violation < b.violation;
}
