import { dot } from "../linear/symmetric.ts";

/** Constraints that are cheap to work out. Each should be at most 0, or be 0 if it is an equality. */
export interface Region {
  readonly upper: readonly number[];
  readonly isEquality: readonly boolean[];
  constraints(point: readonly number[]): number[];
}

const DIFFERENCE = 1e-6;
const ACCURACY = 1e-10;
const [MOST_ROUNDS, MOST_SWEEPS] = [20, 500];

/**
 * Brings points into the box from 0 to `upper`, and onto the constraints: to the nearest such point if those are linear,
 * and to one nearby if not. Where they cannot be met, it gives the point that missed them least.
 */
export class Projection {
  /** The constraints' gradients, which are kept for as long as they serve. */
  private normals?: number[][];

  constructor(private readonly region: Region) {}

  of(wanted: readonly number[]): number[] {
    const { region } = this;
    let point = this.clipped(wanted);
    let best = { point, violation: Infinity };

    for (let round = 0, wasFresh = false; round < MOST_ROUNDS; round++) {
      const excesses = region.constraints(point);
      const violation = this.violationOf(excesses);
      const isSlow = !(violation < best.violation / 10);
      if (wasFresh && !(violation < best.violation)) break;
      if (violation < best.violation) best = { point, violation };
      if (violation <= ACCURACY) break;

      wasFresh = isSlow || !this.normals;
      if (isSlow || !this.normals) this.normals = this.normalsAt(point, excesses);
      point = this.nearest(round === 0 ? wanted : point, point, excesses, this.normals);
    }
    return best.point;
  }

  private clipped(point: readonly number[]): number[] {
    return point.map((x, i) => Math.min(this.region.upper[i], Math.max(0, x)));
  }

  private violationOf(excesses: readonly number[]): number {
    const { isEquality } = this.region;
    return excesses.reduce((most, excess, k) => Math.max(most, isEquality[k] ? Math.abs(excess) : excess), 0);
  }

  private normalsAt(point: readonly number[], excesses: readonly number[]): number[][] {
    const columns = point.map((x, i) => {
      const step = x + DIFFERENCE > this.region.upper[i] ? -DIFFERENCE : DIFFERENCE;
      return this.region.constraints(point.with(i, x + step)).map((moved, k) => (moved - excesses[k]) / step);
    });
    return excesses.map((_, k) => columns.map((column) => column[k]));
  }

  /** On the constraints as they are linear about `base`, by raising each multiplier in turn (Hildreth 1957). */
  private nearest(
    wanted: readonly number[],
    base: readonly number[],
    excesses: readonly number[],
    normals: readonly number[][],
  ): number[] {
    const { isEquality } = this.region;
    const free = [...wanted];
    let point = this.clipped(free);
    const multipliers = excesses.map(() => 0);
    const limits = normals.map((normal, k) => dot(normal, base) - excesses[k]);
    const squares = normals.map((normal) => dot(normal, normal));

    for (let sweep = 0, worst = Infinity; sweep < MOST_SWEEPS && worst > ACCURACY / 10; sweep++) {
      worst = 0;
      for (const [k, normal] of normals.entries()) {
        if (!(squares[k] > 0)) continue;
        const full = (dot(normal, point) - limits[k]) / squares[k];
        const change = isEquality[k] ? full : Math.max(full, -multipliers[k]);
        if (change === 0) continue;
        multipliers[k] += change;
        for (let i = 0; i < free.length; i++) free[i] -= change * normal[i];
        point = this.clipped(free);
        worst = Math.max(worst, Math.abs(change) * squares[k]);
      }
    }
    return point;
  }
}
