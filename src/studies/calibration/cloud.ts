import { exp, log } from "../../core/maths/index.ts";
import type { Random } from "../../core/random.ts";
import { cholesky, dot, gram, type Matrix, solveLower, transpose } from "../../numerics/linear/symmetric.ts";
import { meanOf } from "../statistics.ts";

export type Point = Float64Array;

/** The mean and covariance of some points. */
export class Cloud {
  readonly mean: Point;
  readonly covariance: Matrix;
  /** The logarithm of the product of its widths. */
  readonly logVolume: number;

  private readonly factor: Matrix;

  constructor(points: readonly ArrayLike<number>[]) {
    const columns = transpose(points);
    this.mean = Float64Array.from(columns, (column) => meanOf(column));
    const offsets = columns.map((column, k) => column.map((x) => x - this.mean[k]));
    this.covariance = gram(offsets).map((row) => row.map((sum) => sum / Math.max(1, points.length - 1)));
    this.factor = widenedFactor(this.covariance);
    this.logVolume = this.factor.reduce((sum, row, k) => sum + log(row[k]), 0);
  }

  /** In coordinates in which the cloud has mean 0 and unit covariance. */
  whiten(point: Point): Point {
    return solveLower(
      this.factor,
      point.map((x, k) => x - this.mean[k]),
    );
  }

  /** The inverse of `whiten`. */
  colour(white: Point): Point {
    return this.mean.map((centre, k) => centre + dot(this.factor[k], white));
  }

  /** Mahalanobis's, squared. */
  squaredDistance(point: Point): number {
    const white = this.whiten(point);
    return dot(white, white);
  }
}

/** Points that lie in a plane are given the least thickness that will do. */
function widenedFactor(covariance: Matrix): Matrix {
  for (let share = 1e-13; share < 1e3; share *= 100) {
    const factor = cholesky(
      covariance.map((row, i) => row.map((c, j) => (i === j ? c + share * c + 1e-30 : c))),
    );
    if (factor) return factor;
  }
  throw new Error("a cloud has a point that is not finite");
}

export function normalPoint(dimensions: number, random: Random): Point {
  return Float64Array.from({ length: dimensions }, () => random.normal());
}

/** log(sum(exp(x))), without overflow. */
export function logSumExp(logs: readonly number[]): number {
  const top = logs.reduce((most, x) => Math.max(most, x), Number.NEGATIVE_INFINITY);
  return Number.isFinite(top) ? top + log(logs.reduce((sum, x) => sum + exp(x - top), 0)) : top;
}

/** So many items at even intervals. */
export function thinned<T>(items: readonly T[], count: number): T[] {
  return Array.from({ length: count }, (_, k) => items[Math.floor((k * items.length) / count)]);
}
