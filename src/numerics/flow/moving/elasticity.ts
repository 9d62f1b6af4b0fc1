import { Tridiagonal } from "../../linear/tridiagonal.ts";
import { FlowFailure } from "../failure.ts";
import type { TimeStep } from "../time-step.ts";
import type { WallCurve } from "./curve.ts";
import { type WallLaw, type WallTerms, wallTerms } from "./law.ts";

/** The most that one Newton step may move a node, as a share of its height above the line. */
const LONGEST_MOVE = 0.2;
/** A wall is in equilibrium when Newton's method moves it by less than this share of its height. */
const TOLERANCE = 1e-10;
/** A wall that falls to this share of its resting height has collapsed. */
const COLLAPSED = 1e-3;
const MAX_ITERATIONS = 100;

/** The equations of a wall's law along its curve: at rest under a load, or linearised over a time step. */
export class Elasticity {
  private readonly terms: WallTerms;
  private readonly matrix: Tridiagonal;
  private readonly work: Float64Array;

  constructor(
    private readonly curve: WallCurve,
    readonly law: WallLaw,
  ) {
    this.terms = wallTerms(curve.nodes);
    this.matrix = new Tridiagonal(curve.nodes);
    this.work = new Float64Array(curve.nodes);
  }

  /**
   * Sets up Z xi = load + own for the velocity xi at the end of a step, and writes `own`. At its present `velocity`
   * the wall would reach `expected`. `fluidMass` moves with it.
   */
  linearise(
    { dt, a, b }: TimeStep,
    expected: Float64Array,
    velocity: Float64Array,
    pastVelocity: Float64Array,
    fluidMass: Float64Array,
    own: Float64Array,
  ): void {
    const { curve, work: coasting } = this;
    const { mass, damping, viscosity, force, stiffness, tension } = this.terms;
    const reach = dt / a;
    this.law.respond(expected, dt, this.terms);

    // eta = coasting + reach xi
    for (let k = 0; k < curve.nodes; k++) coasting[k] = expected[k] - reach * velocity[k];
    for (let k = 0; k < curve.nodes; k++) {
      const inertia = Math.max(0, mass[k] + fluidMass[k]);
      const momentum = (inertia * ((a + b) * velocity[k] - b * pastVelocity[k])) / dt;
      own[k] =
        momentum - force[k] + stiffness[k] * reach * velocity[k] + tension[k] * curve.bend(coasting, k);
      this.setRow(k, inertia / reach + damping[k] + stiffness[k] * reach, viscosity[k] + tension[k] * reach);
    }
    this.factorise();
  }

  /** Overwrites a load with Z^-1 load. */
  solve(load: Float64Array): void {
    if (this.law.clamped) {
      load[0] = 0;
      load[load.length - 1] = 0;
    }
    this.matrix.solve(load);
  }

  /** Writes one step of Newton's method towards equilibrium under a load. */
  approach(displacement: Float64Array, load: Float64Array, move: Float64Array): void {
    const { curve } = this;
    const { force, stiffness, tension } = this.terms;
    this.law.respond(displacement, Infinity, this.terms);
    for (let k = 0; k < curve.nodes; k++) {
      move[k] = load[k] - force[k] + tension[k] * curve.bend(displacement, k);
      this.setRow(k, stiffness[k], tension[k]);
    }
    this.factorise();
    this.solve(move);

    for (let k = 0; k < curve.nodes; k++) {
      const longest = LONGEST_MOVE * (curve.rest[k] + displacement[k]);
      move[k] = Math.max(-longest, Math.min(longest, move[k]));
    }
  }

  /** Replaces a first guess by the displacement at which the wall bears a load. */
  balance(displacement: Float64Array, load: Float64Array): void {
    const { curve, work: move } = this;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      this.approach(displacement, load, move);
      for (let k = 0; k < curve.nodes; k++) displacement[k] += move[k];

      if (curve.rest.some((rest, k) => rest + displacement[k] < COLLAPSED * rest))
        throw new FlowFailure("occluded", "the wall has collapsed");
      if (curve.rest.every((rest, k) => Math.abs(move[k]) < TOLERANCE * rest)) return;
    }
    throw burst();
  }

  /** The row of local f - bending f''. */
  private setRow(node: number, local: number, bending: number): void {
    const { curve, matrix } = this;
    const held = this.law.clamped && (node === 0 || node === curve.nodes - 1);
    matrix.lower[node] = held ? 0 : -bending * curve.bendWeight(node, -1);
    matrix.upper[node] = held ? 0 : -bending * curve.bendWeight(node, 1);
    matrix.diagonal[node] = held ? 1 : local - matrix.lower[node] - matrix.upper[node];
  }

  private factorise(): void {
    if (!this.matrix.factorise()) throw burst();
  }
}

function burst(): FlowFailure {
  return new FlowFailure("burst", "the wall cannot hold the pressure");
}
