import { pow } from "../../core/maths/index.ts";
import { leastSquares } from "../least-squares.ts";
import { type Matrix, zeros } from "../linear/symmetric.ts";
import { type Camera, deviance, type LumpProfile } from "./camera.ts";
import { addProduct } from "./separable.ts";

/** Added to every mean count, so that a count far from all lumps is unlikely but not impossible. */
const FAINTEST = 1e-9;
/** The fit ends when a step gains less than this share of the deviance. */
const TOLERANCE = 1e-5;
/** A lump whose variance is this share of the blur's looks like a point. */
const NARROWEST = 1e-3;

/** The places of the unknowns. The centres follow, each with all its coordinates. */
export const [HEIGHT, VARIANCE, CENTRES] = [0, 1, 2];

export interface FreeLumps {
  count: number;
  largestVariance: number;
  iterations: number;
}

/** Maximum likelihood for lumps of one height and one variance, whose centres lie anywhere in the camera's box. */
export class LumpFit {
  private readonly axes: number[];

  constructor(
    private readonly camera: Camera,
    private readonly counts: Float64Array,
    private readonly lumps: FreeLumps,
  ) {
    this.axes = camera.settings.bins.map((_, axis) => axis);
  }

  /** The squares of the residuals sum to the deviance, so least squares gives the Poisson optimum. */
  solve(): Float64Array {
    const { origin, size } = this.camera.box;
    const { count, largestVariance, iterations } = this.lumps;
    const forEachCentre = (value: (axis: number) => number): number[] =>
      Array.from({ length: count }, () => this.axes.map(value)).flat();
    const blur = Math.min(...this.camera.settings.blur);
    const start = this.firstGuess();

    return leastSquares((point) => this.residuals(this.means(point)), {
      start,
      lower: [
        0,
        NARROWEST * Math.min(blur * blur, largestVariance),
        ...forEachCentre((axis) => origin[axis]),
      ],
      upper: [
        Number.POSITIVE_INFINITY,
        largestVariance,
        ...forEachCentre((axis) => origin[axis] + size[axis]),
      ],
      jacobian: (point) => this.jacobian(point),
      tolerance: TOLERANCE,
      mostIterations: iterations,
    }).point;
  }

  means(point: Float64Array): Float64Array {
    const means = new Float64Array(this.camera.count).fill(this.camera.settings.background + FAINTEST);
    for (let lump = 0; lump < this.lumps.count; lump++)
      addProduct(this.seen(point, lump), point[HEIGHT], means);
    return means;
  }

  residuals(means: Float64Array): Float64Array {
    const { counts } = this;
    return means.map((mean, bin) => Math.sign(mean - counts[bin]) * Math.sqrt(deviance(counts[bin], mean)));
  }

  jacobian(point: Float64Array): Matrix {
    const columns = zeros(point.length, this.camera.count);
    for (let lump = 0; lump < this.lumps.count; lump++) {
      const profiles = this.profiles(point, lump);
      const values = profiles.map(({ value }) => value);
      addProduct(values, 1, columns[HEIGHT]);
      for (const [axis, { byCentre, byVariance }] of profiles.entries()) {
        addProduct(values.with(axis, byVariance), point[HEIGHT], columns[VARIANCE]);
        addProduct(values.with(axis, byCentre), point[HEIGHT], columns[this.placeOf(lump, axis)]);
      }
    }

    // d residual / d mean = (1 - count / mean) / residual, which tends to mean^(-1/2) where they agree.
    const means = this.means(point);
    const slopes = this.residuals(means).map((residual, bin) =>
      Math.abs(residual) < 1e-4 ? 1 / Math.sqrt(means[bin]) : (1 - this.counts[bin] / means[bin]) / residual,
    );
    for (const column of columns) for (let bin = 0; bin < column.length; bin++) column[bin] *= slopes[bin];
    return columns;
  }

  /** Lumps that share the counts evenly, each put where most are still unexplained. */
  private firstGuess(): Float64Array {
    const { axes, camera, lumps } = this;
    const { bins, background } = camera.settings;
    const left = this.counts.map((count) => count - background);
    const point = new Float64Array(CENTRES + lumps.count * axes.length);

    // Half the distance between lumps that cover the bright part evenly.
    const brightest = left.reduce((a, b) => Math.max(a, b));
    const total = Math.max(0, sum(left));
    const view = bins.reduce((volume, centres) => volume * (centres[centres.length - 1] - centres[0]), 1);
    const bright = brightest > 0 ? Math.min(1, (2 * total) / (brightest * left.length)) : 1;
    const width = pow((view * bright) / lumps.count, 1 / axes.length) / 2;
    point[VARIANCE] = Math.min(Math.max(width * width, Number.EPSILON), lumps.largestVariance);

    for (let lump = 0; lump < lumps.count; lump++) {
      let bin = left.reduce((best, count, k) => (count > left[best] ? k : best), 0);
      for (const [axis, centres] of bins.entries()) {
        point[this.placeOf(lump, axis)] = centres[bin % centres.length];
        bin = Math.floor(bin / centres.length);
      }
      const seen = this.seen(point, lump);
      if (lump === 0) point[HEIGHT] = total / lumps.count / seen.reduce((all, along) => all * sum(along), 1);
      addProduct(seen, -point[HEIGHT], left);
    }
    return point;
  }

  private placeOf(lump: number, axis: number): number {
    return CENTRES + lump * this.axes.length + axis;
  }

  private profiles(point: Float64Array, lump: number): LumpProfile[] {
    return this.axes.map((axis) =>
      this.camera.ofLump(axis, point[this.placeOf(lump, axis)], point[VARIANCE]),
    );
  }

  private seen(point: Float64Array, lump: number): Float64Array[] {
    return this.profiles(point, lump).map(({ value }) => value);
  }
}

function sum(values: Float64Array): number {
  return values.reduce((a, b) => a + b, 0);
}
