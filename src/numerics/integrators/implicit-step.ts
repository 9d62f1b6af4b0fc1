import type { Heap } from "../../core/heap.ts";
import { advance, copy } from "../vectors.ts";
import type { ErrorScale } from "./error-scale.ts";
import type { LargeSystem, Step } from "./system.ts";
import type { Tableau } from "./tableaux.ts";

/** As shares of the error that a step may make. */
const NEWTON_TOLERANCE = 0.03;
const LINEAR_TOLERANCE = 0.01;
const MAX_NEWTON_STEPS = 8;
const TALLY_ROUNDING = 64 * Number.EPSILON;

/** A diagonally implicit Runge-Kutta step. The stages are solved by Newton's method, so J need only be roughly right. */
export class ImplicitStep {
  /** The most iterations that a stage of the latest attempt took. */
  iterations = 0;

  /** What the tableau's sums are over. */
  private readonly terms: Float64Array[];

  constructor(
    heap: Heap,
    private readonly system: LargeSystem,
    private readonly step: Step,
    private readonly scale: ErrorScale,
    private readonly tableau: Tableau,
  ) {
    this.terms = tableau.error.map(() => heap.float64(system.size));
  }

  /** Returns whether the stages could be solved. */
  attempt(): boolean {
    const { terms, tableau, scale } = this;
    const { t, h, y, slope, next, error } = this.step;
    const [known] = this.step.work;
    const { size, stageSolver } = this.system;
    stageSolver.prepare(tableau.gamma * h);
    this.iterations = 0;

    const [first] = terms;
    for (let i = 0; i < size; i++) first[i] = h * slope[i];
    for (const [k, stage] of tableau.stages.entries()) {
      copy(known, y);
      this.addTerms(stage.known, known);
      copy(next, y);
      this.addTerms(stage.guess, next);
      const time = t + Math.min(1, stage.time) * h;
      if (!this.solveStage(time, known, next)) return false;
      this.step.journal?.noteStage(time, next);

      advance(terms[k + 1], next, -1, y);
    }

    // Unfiltered, the estimate would grow with the stiffness.
    this.addTerms(tableau.error, known.fill(0));
    if (!stageSolver.solve(known, error, scale.weights, 10 * LINEAR_TOLERANCE)) return false;
    this.closeBudgets();
    return true;
  }

  private addTerms(weights: readonly number[], out: Float64Array): void {
    for (const [k, weight] of weights.entries()) if (weight !== 0) advance(out, out, weight, this.terms[k]);
  }

  /** Solves stage = known + gamma h rates(t, stage), from the guess that `stage` holds. */
  private solveStage(t: number, known: Float64Array, stage: Float64Array): boolean {
    const { system, scale, step } = this;
    const [, change, residual] = step.work;
    const dt = this.tableau.gamma * step.h;
    let previous = 0;
    scale.weigh(step.y, stage);

    for (let iteration = 0; iteration < MAX_NEWTON_STEPS; iteration++) {
      this.iterations = Math.max(this.iterations, iteration + 1);
      system.rates(t, stage, residual);
      advance(change, known, -1, stage);
      advance(residual, change, dt, residual);
      if (!system.stageSolver.solve(residual, change, scale.weights, LINEAR_TOLERANCE)) return false;
      advance(stage, stage, 1, change);

      scale.weigh(step.y, stage);
      const distance = scale.measure(change);
      const contraction = distance / previous;
      if (distance === Infinity) return false;
      if (distance < NEWTON_TOLERANCE / 100) return true;
      if (contraction < 0.9 && distance < NEWTON_TOLERANCE * Math.min(10, 1 / contraction - 1)) return true;
      if (iteration > 1 && !(contraction < 0.9)) return distance < LINEAR_TOLERANCE;
      previous = distance;
    }
    return false;
  }

  /** The exact stages conserve what the tallies count. This takes out what the iterations left, and counts it as error. */
  private closeBudgets(): void {
    const { y, next, error } = this.step;
    for (const [k, { start, end, weights }] of this.system.blocks.entries()) {
      const tallied = this.system.tallied(k, y, next);
      if (!tallied) continue;
      let missing = tallied.growth;
      let held = 0;
      for (let i = start; i < end; i++) {
        const weight = weights?.[i - start] ?? 1;
        missing -= weight * (next[i] - y[i]);
        held += weight * Math.abs(next[i]);
      }
      // A block that has all but vanished changes by less than its tallies can tell, and must not be held to them.
      if (Math.abs(missing) <= TALLY_ROUNDING * tallied.size) continue;
      for (let i = start; i < end && held > 0; i++) {
        const correction = missing * (Math.abs(next[i]) / held);
        next[i] += correction;
        error[i] = Math.abs(error[i]) + Math.abs(correction);
      }
    }
  }
}
