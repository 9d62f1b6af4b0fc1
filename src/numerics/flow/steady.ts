import { brief } from "../../core/errors.ts";
import type { GmresResult } from "../linear/gmres.ts";
import type { CoupledSolve } from "./coupled-solve.ts";
import { type Equations, largest } from "./equations.ts";
import { FlowFailure } from "./failure.ts";
import { Penalty } from "./penalty.ts";
import { type Projection, requireConvergence } from "./projection.ts";

/** The factors of more unknowns than this would take about two gigabytes. */
const FACTOR_LIMIT = 600_000;
/** The iteration ends when no velocity changes by more than this share of the largest. */
const TOLERANCE = 1e-8;
/** The same, on the way to the full Reynolds number. */
const STAGE_TOLERANCE = 2e-2;
/** The share of its residual that each linear solve of a nonlinear iteration may leave. */
const NEWTON_REDUCTION = 1e-3;
const MAX_ITERATIONS = 400;
const SMALLEST_STAGE = 1 / 512;
/** Factors are kept for the next iteration while the velocity changes by less than this. */
const REUSE_BELOW = 5e-2;

/**
 * Steady flow by Newton's method on the convection and Picard's on the viscosity. If that diverges from the present
 * flow, it starts again from Stokes flow and raises the Reynolds number in stages.
 */
export class SteadySolve {
  private readonly penalty?: Penalty;
  private readonly residual: Float64Array;
  private readonly correction: Float64Array;
  private readonly accepted: Float64Array;

  constructor(
    private readonly equations: Equations,
    private readonly coupled: CoupledSolve,
    private readonly projection: Projection,
  ) {
    const { space, unknowns, faces, options } = equations;
    const choice = options.preconditioner ?? (faces.free <= FACTOR_LIMIT ? "factors" : "multigrid");
    if (choice === "factors") this.penalty = new Penalty(equations);
    this.residual = space.float64(unknowns);
    this.correction = space.float64(unknowns);
    this.accepted = space.float64(unknowns);
  }

  /** Replaces the unknowns, which serve as the first guess, by the steady flow at time t. */
  solve(unknowns: Float64Array, t: number): void {
    const { equations } = this;
    const atRest = largest(unknowns.subarray(0, equations.faces.free)) === 0;
    equations.prescribe(unknowns, t);
    if (!equations.convection) this.solveStokes(unknowns, t, TOLERANCE);
    else if (atRest || !this.iterate(unknowns, t, 1, TOLERANCE)) this.raiseReynoldsNumber(unknowns, t);
    if (!this.penalty) this.projection.project(unknowns, 0);
  }

  private solveStokes(unknowns: Float64Array, t: number, tolerance: number): void {
    if (this.iterate(unknowns, t, 0, tolerance)) return;
    throw new FlowFailure(
      "not-converged",
      `the steady flow did not converge: the viscosity was still changing after ${MAX_ITERATIONS} iterations; ` +
        "check that the stress rises with the shear rate, or run the flow as unsteady",
    );
  }

  private raiseReynoldsNumber(unknowns: Float64Array, t: number): void {
    this.equations.prescribe(unknowns.fill(0), t);
    this.solveStokes(unknowns, t, STAGE_TOLERANCE);
    for (let reached = 0, stage = 1; reached < 1; ) {
      const next = Math.min(1, reached + stage);
      this.accepted.set(unknowns);
      if (this.iterate(unknowns, t, next, next === 1 ? TOLERANCE : STAGE_TOLERANCE)) {
        reached = next;
        stage *= 1.5;
        continue;
      }
      unknowns.set(this.accepted);
      stage = (next - reached) / 3;
      if (stage < SMALLEST_STAGE) {
        throw new FlowFailure(
          "not-converged",
          `the steady flow did not converge, even at ${brief(100 * next, 4)}% of its Reynolds number: ` +
            "there may be no steady flow, or the grid is too coarse for it; run the flow as unsteady or refine the grid",
        );
      }
    }
  }

  /** Whether the iteration converged, with the share `convected` of the convection. */
  private iterate(unknowns: Float64Array, t: number, convected: number, tolerance: number): boolean {
    const { equations, correction } = this;
    const linear = convected === 0 && !equations.stress.varies;
    let least = Infinity;
    let change = Infinity;
    let refresh = true;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      const result = this.linearise(unknowns, t, convected, refresh, linear ? 1e-10 : NEWTON_REDUCTION);
      if (convected > 0 && !result.converged) return false;
      requireConvergence(result, "steady");
      equations.space.combine(1, unknowns, 1, correction, unknowns);
      const [step, speed] = [correction, unknowns].map((vector) => largest(equations.velocityOf(vector)));
      if (linear || step <= tolerance * speed || step <= this.roundingSpeed(unknowns)) return true;
      change = step / speed;
      if (convected > 0 && change > (change > STAGE_TOLERANCE ? 1 : 100) * least) return false;
      least = Math.min(least, change);
      refresh = change > REUSE_BELOW || result.iterations > 20;
    }
    return false;
  }

  /** The velocity that rounding errors in the pressure can drive, which is all there is in a fluid at rest. */
  private roundingSpeed(unknowns: Float64Array): number {
    const { faces, stress } = this.equations;
    const width = Math.min(...faces.mesh.axes.map(({ start, end }) => end - start));
    return (1e-14 * largest(this.equations.pressureOf(unknowns)) * width) / largest(stress.viscosity);
  }

  private linearise(
    unknowns: Float64Array,
    t: number,
    convected: number,
    refresh: boolean,
    reduction: number,
  ): GmresResult {
    const { equations, penalty, projection, residual } = this;
    const convection = convected > 0 ? equations.convection : undefined;
    equations.assemble(0, unknowns, t);
    equations.residual(unknowns, t, convected, residual);
    if (!penalty) projection.prepare();
    // A flow that already meets the equations needs no factors.
    let isDue = refresh;
    const jacobian = (x: Float64Array, out: Float64Array): void => {
      equations.apply(x, out);
      convection?.addForce(unknowns, x, unknowns, -convected, out);
      convection?.addForce(x, unknowns, unknowns, -convected, out);
    };
    const precondition = (x: Float64Array, out: Float64Array): void => {
      if (isDue) penalty?.prepare(unknowns, convected);
      isDue = false;
      (penalty ?? projection).precondition(x, out);
    };
    return this.coupled.solve(
      jacobian,
      precondition,
      unknowns,
      residual,
      this.correction,
      reduction,
      penalty ? 90 : 900,
    );
  }
}
