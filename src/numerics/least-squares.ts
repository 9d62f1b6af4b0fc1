import { addScaled } from "./graph/reverse-sweep.ts";
import { cholesky, dot, eigenpairs, gram, type Matrix, solveCholesky, zeros } from "./linear/symmetric.ts";

/** Nothing, or a value that is not finite, marks a point at which the model has no answer. */
export type Residuals = ArrayLike<number> | undefined;

export interface LeastSquaresOptions {
  start: ArrayLike<number>;
  lower?: ArrayLike<number>;
  upper?: ArrayLike<number>;
  /** For each unknown, a size below which it counts as near 0. Default: a hundredth of its start, or 1 for a start of 0. */
  typical?: ArrayLike<number>;
  /** The step of the differences, as a share of an unknown's size. Make it larger for residuals that are rough. */
  difference?: number;
  /** In place of differences: for each unknown, the derivatives of the residuals. */
  jacobian?(point: Float64Array): Matrix;
  /** The fit ends when a step lowers the sum of squares by less than this share. */
  tolerance?: number;
  mostIterations?: number;
}

export interface LeastSquaresFit {
  point: Float64Array;
  residuals: Float64Array;
  /** Infinite if the start has no residuals. */
  sumOfSquares: number;
  /** At the point: for each unknown, the derivatives of the residuals. */
  jacobian: Matrix;
  converged: boolean;
  /** The sum of squares at the start and after each step. */
  history: number[];
  evaluations: number;
}

/** J'r at a point whose residuals are r: half the gradient of the sum of squares. Nothing if it cannot be had. */
export type ExactGradient = (
  point: Float64Array,
  residuals: Float64Array,
) => Promise<ArrayLike<number> | undefined>;

/** Asks for the residuals at some points, or for the gradient where a fit stands, and is sent them. */
type Asking<T> = Generator<Float64Array[] | LeastSquaresFit, T, Residuals[]>;

const MOST_DAMPING = 1e12;
/** A Jacobian that has only been mended is taken anew after so many steps, or after so many trials in a row that fail. */
const [MOST_MENDS, MOST_MISSES] = [20, 3];

/** The least sum of squares within bounds, by Levenberg and Marquardt's method. No point outside them is tried. */
export function leastSquares(
  residuals: (point: Float64Array) => Residuals,
  options: LeastSquaresOptions,
): LeastSquaresFit {
  const search = descend(options, false);
  let next = search.next();
  while (!next.done)
    next = search.next((next.value as Float64Array[]).map((point) => copied(residuals(point))));
  return next.value;
}

/**
 * The same for residuals that are dear: the points of a Jacobian are asked for together. With a `gradient`, most steps
 * only mend the Jacobian that they have. The fit still ends on one that is whole.
 */
export async function leastSquaresInBatches(
  residuals: (points: Float64Array[]) => Promise<Residuals[]>,
  options: LeastSquaresOptions,
  gradient?: ExactGradient,
): Promise<LeastSquaresFit> {
  const search = descend(options, gradient !== undefined);
  let next = search.next();
  while (!next.done) {
    const { value: asked } = next;
    const answers = Array.isArray(asked)
      ? await residuals(asked)
      : [await gradient?.(asked.point, asked.residuals)];
    next = search.next(answers.map(copied));
  }
  return next.value;
}

/**
 * variance (J'J)^-1, by default with the variance that the residuals show. A direction that the residuals do not feel
 * gets a variance that is huge but finite.
 */
export function covarianceOf(
  { jacobian, residuals, sumOfSquares }: LeastSquaresFit,
  variance = sumOfSquares / (residuals.length - jacobian.length),
): Matrix {
  const curvature = gram(jacobian);
  const scales = curvature.map((row, k) => Math.sqrt(row[k]) || 1);
  const scaled = curvature.map((row, i) => row.map((entry, j) => entry / (scales[i] * scales[j])));
  const covariance = zeros(jacobian.length);
  for (const { value, vector } of eigenpairs(scaled)) {
    const spread = variance / Math.max(value, Number.EPSILON);
    for (const [i, row] of covariance.entries()) {
      for (let j = 0; j < row.length; j++)
        row[j] += (spread * vector[i] * vector[j]) / (scales[i] * scales[j]);
    }
  }
  return covariance;
}

/** A caller may fill the same array each time. */
function copied(residuals: Residuals): Residuals {
  return residuals && Float64Array.from(residuals);
}

function sumOf(residuals: Residuals): number {
  const sum = residuals ? dot(residuals, residuals) : Number.NaN;
  return Number.isFinite(sum) ? sum : Number.POSITIVE_INFINITY;
}

function* descend(options: LeastSquaresOptions, hasGradient: boolean): Asking<LeastSquaresFit> {
  const { tolerance = 1e-10, mostIterations = 200 } = options;
  const box = new Box(options);
  const point = box.nearest(options.start);
  const [first] = yield [point];
  const fit: LeastSquaresFit = {
    point,
    residuals: Float64Array.from(first ?? []),
    sumOfSquares: sumOf(first),
    jacobian: [],
    converged: false,
    history: [sumOf(first)],
    evaluations: 1,
  };
  if (!Number.isFinite(fit.sumOfSquares)) return fit;

  // Each unknown is damped by the largest curvature that it has shown (Moré 1978), so its unit does not matter.
  const stiffness = new Float64Array(point.length);
  const descent = { stiffness, damping: 1e-3, tolerance };
  for (let rounds = 0; ; rounds++) {
    fit.jacobian = options.jacobian?.(fit.point) ?? (yield* differentiate(fit, box));
    if (fit.converged || rounds >= mostIterations) return fit;
    for (const [k, column] of fit.jacobian.entries())
      stiffness[k] = Math.max(stiffness[k], dot(column, column));

    let before = { ...fit };
    if (!(yield* stepDown(fit, box, descent, Number.POSITIVE_INFINITY))) return { ...fit, converged: true };
    if (!hasGradient || fit.converged) continue;

    const { damping } = descent;
    for (let mends = 0; mends < MOST_MENDS && !fit.converged; mends++) {
      const [gradient] = yield fit;
      if (!gradient) break;
      mend(fit, before, gradient, stiffness);
      before = { ...fit };
      if (!(yield* stepDown(fit, box, descent, MOST_MISSES))) break;
    }
    fit.converged = false;
    descent.damping = Math.min(damping, descent.damping);
  }
}

interface Descent {
  readonly stiffness: Float64Array;
  readonly tolerance: number;
  damping: number;
}

/** Moves the fit by one step that lowers the sum of squares, and says whether it found one. */
function* stepDown(fit: LeastSquaresFit, box: Box, descent: Descent, mostTrials: number): Asking<boolean> {
  const curvature = gram(fit.jacobian);
  const gradient = fit.jacobian.map((column) => dot(column, fit.residuals));

  for (let trials = 0, growth = 2; trials < mostTrials; trials++, descent.damping *= growth, growth *= 2) {
    const diagonal = descent.stiffness.map((entry) => descent.damping * entry);
    const trial = box.step(fit.point, gradient, curvature, diagonal);
    const step = trial.map((x, k) => x - fit.point[k]);
    if (descent.damping > MOST_DAMPING || box.isNegligible(step, fit.point)) break;

    const [residuals] = yield [trial];
    fit.evaluations++;
    const gain = fit.sumOfSquares - sumOf(residuals);
    if (!residuals || !(gain > 0)) continue;

    // Nielsen's rule (1999): trust the quadratic model the more, the better it foretold the gain.
    const bending = curvature.map((row) => dot(row, step));
    const foretold = -2 * dot(gradient, step) - dot(step, bending);
    const agreement = foretold > 0 ? 2 * Math.min(1, gain / foretold) - 1 : 0;
    descent.damping *= Math.max(0.1, 1 - agreement * agreement * agreement);
    fit.converged = Math.max(gain, foretold) <= descent.tolerance * fit.sumOfSquares;
    Object.assign(fit, { point: trial, residuals, sumOfSquares: sumOf(residuals) });
    fit.history.push(fit.sumOfSquares);
    return true;
  }
  return false;
}

/**
 * Two changes of rank one: Broyden's, so that the Jacobian gives the last step's change in the residuals, and its
 * adjoint, so that it gives the exact gradient (Schlenkrich, Griewank and Walther, Math Program 121:221, 2010).
 */
function mend(
  { point, residuals, jacobian, sumOfSquares }: LeastSquaresFit,
  before: LeastSquaresFit,
  gradient: ArrayLike<number>,
  stiffness: Float64Array,
): void {
  const step = point.map((x, k) => x - before.point[k]);
  const scaled = step.map((move, k) => move * stiffness[k]);
  const surprise = residuals.map((value, row) => value - before.residuals[row]);
  for (const [k, column] of jacobian.entries()) addScaled(surprise, -step[k], column);
  for (const [k, column] of jacobian.entries()) {
    addScaled(column, scaled[k] / dot(scaled, step), surprise);
    addScaled(column, (gradient[k] - dot(column, residuals)) / sumOfSquares || 0, residuals);
  }
}

/** Central differences, or one-sided ones beside a bound or a point that has no residuals. */
function* differentiate(fit: LeastSquaresFit, box: Box): Asking<Matrix> {
  const { point, residuals } = fit;
  const neighbours = Array.from(point).flatMap((_, k) => [box.beside(point, k, -1), box.beside(point, k, 1)]);
  const answers = yield neighbours;
  fit.evaluations += neighbours.length;

  return Array.from(point, (_, k) => {
    const [below, above] = [2 * k, 2 * k + 1].map((side) => {
      const values = answers[side];
      return values && Number.isFinite(sumOf(values))
        ? { at: neighbours[side][k], values }
        : { at: point[k], values: residuals };
    });
    const span = above.at - below.at;
    return residuals.map((_, row) => (span > 0 ? (above.values[row] - below.values[row]) / span : 0));
  });
}

/** The bounds and the sizes of the unknowns. */
class Box {
  constructor(private readonly options: LeastSquaresOptions) {}

  nearest(point: ArrayLike<number>): Float64Array {
    return Float64Array.from(point, (x, k) => this.clamp(x, k));
  }

  beside(point: Float64Array, k: number, side: number): Float64Array {
    const { difference = 1e-5 } = this.options;
    const moved = point.slice();
    moved[k] = this.clamp(point[k] + side * difference * this.size(point, k), k);
    return moved;
  }

  isNegligible(step: Float64Array, point: Float64Array): boolean {
    return step.every((change, k) => Math.abs(change) <= 1e-12 * this.size(point, k));
  }

  /** The damped Gauss-Newton step. An unknown that would cross a bound stops on it, and the rest are solved for again. */
  step(point: Float64Array, gradient: number[], curvature: Matrix, diagonal: Float64Array): Float64Array {
    const isPressed = (k: number): boolean =>
      point[k] === this.clamp(gradient[k] > 0 ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY, k);
    const trial = point.slice();
    let free = [...point.keys()].filter((k) => diagonal[k] > 0 && !isPressed(k));
    while (free.length > 0) {
      const held = trial.map((x, k) => (free.includes(k) ? 0 : x - point[k]));
      const damped = free.map((i) =>
        Float64Array.from(free, (j) => curvature[i][j] + (i === j ? diagonal[i] : 0)),
      );
      const pull = free.map((k) => -gradient[k] - dot(curvature[k], held));
      const factor = cholesky(damped);
      const step = factor ? solveCholesky(factor, pull) : pull.map((force, row) => force / damped[row][row]);

      for (const [row, k] of free.entries()) trial[k] = this.clamp(point[k] + step[row], k);
      const inside = free.filter((k, row) => trial[k] === point[k] + step[row]);
      if (inside.length === free.length) break;
      free = inside;
    }
    return trial;
  }

  private size(point: Float64Array, k: number): number {
    const { start, typical } = this.options;
    return Math.max(Math.abs(point[k]), typical?.[k] ?? (Math.abs(start[k]) / 100 || 1));
  }

  private clamp(x: number, k: number): number {
    const { lower, upper } = this.options;
    return Math.min(Math.max(x, lower?.[k] ?? x), upper?.[k] ?? Number.POSITIVE_INFINITY);
  }
}
