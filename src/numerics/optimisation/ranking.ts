import { dot } from "../linear/symmetric.ts";

/** What is known of a candidate. Each constraint should be at most 0, or be 0 if it is an equality. */
export interface Score {
  readonly objective: number;
  readonly constraints: readonly number[];
}

export interface Rule {
  /** The constraints that sample one path share a group. */
  readonly group: number;
  readonly isEquality: boolean;
}

/** The penalty of missing a constraint by one standard deviation of the brood, in those of the objective. */
const STIFFNESS = 1.5;
/** The share of its full step that a multiplier takes. A faster one outruns the brood, and swings. */
const PACE = 0.08;

/**
 * An augmented Lagrangian for a search that only ranks (after Atamna, Auger and Hansen, FOGA 2017). Its penalties are
 * set by the spread within each brood, so they need no scale.
 */
export class Merit {
  /** Whether chance moved a constraint that mattered to the latest brood more than the brood's own spread did. */
  isBlurred = false;
  private readonly multipliers: number[];

  constructor(private readonly rules: readonly Rule[]) {
    this.multipliers = rules.map(() => 0);
  }

  /**
   * A value for each of the brood; the multipliers then move by the constraints at its `centre`. `noise` has, for each
   * constraint, the standard deviation of what chance adds to all of them alike.
   */
  of(brood: readonly Score[], centre: Score | undefined, noise: readonly number[]): number[] {
    const { rules, multipliers } = this;
    const values = brood.map(({ objective }) => objective);
    const size =
      deviationOf(brood.map(({ objective, constraints }) => objective + dot(multipliers, constraints))) || 1;
    const active = [...rules.keys()].filter(
      (k) => rules[k].isEquality || multipliers[k] > 0 || brood.some(({ constraints }) => constraints[k] > 0),
    );
    const counts = new Map<number, number>();
    for (const k of active) counts.set(rules[k].group, (counts.get(rules[k].group) ?? 0) + 1);

    this.isBlurred = false;
    for (const k of active) {
      const excesses = brood.map(({ constraints }) => constraints[k]);
      const spread = deviationOf(excesses);
      if (!(spread > 1e-14)) continue;
      this.isBlurred ||= noise[k] > spread;
      const scale = Math.sqrt(spread * spread + noise[k] * noise[k]);
      const count = counts.get(rules[k].group) ?? 1;
      // The ticks of a path mostly pull together, so they share one penalty. It is stiffer than that of a lone constraint.
      const crowd = Math.min(4, Math.sqrt(count));
      const penalty = (STIFFNESS * size) / (spread * scale * (count / crowd));
      const multiplier = multipliers[k];
      const forceAt = (excess: number): number =>
        Math.max(rules[k].isEquality ? -Infinity : 0, multiplier + penalty * excess);

      for (const [member, force] of excesses.map(forceAt).entries())
        values[member] += ((force - multiplier) * (force + multiplier)) / (2 * penalty);
      const reach = spread + 3 * noise[k];
      const heeded = Math.max(-reach, Math.min(reach, centre?.constraints[k] ?? 0));
      multipliers[k] = forceAt((PACE * heeded) / crowd);
    }
    return values;
  }
}

/** The standard deviation of a sample, or 0 of a single value. */
export function deviationOf(values: readonly number[]): number {
  const mean = values.reduce((sum, value) => sum + (value - values[0]), 0) / values.length;
  const offsets = values.map((value) => value - values[0] - mean);
  return Math.sqrt(dot(offsets, offsets) / Math.max(1, values.length - 1));
}

/** The distance between the quartiles, or between the extremes if that is 0. */
export function middleRangeOf(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const between = (skipped: number): number => sorted[sorted.length - 1 - skipped] - sorted[skipped];
  return between(sorted.length >> 2) || between(0);
}
