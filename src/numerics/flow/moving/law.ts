import type { TimeStep } from "../time-step.ts";

/**
 * The terms of a wall's equation of motion at each node, per unit area. Primes are derivatives along the wall's line:
 *
 *     mass eta_tt + damping eta_t - viscosity eta_t'' + force(eta) - tension eta'' = the fluid's load
 */
export interface WallTerms {
  readonly mass: Float64Array;
  readonly damping: Float64Array;
  readonly viscosity: Float64Array;
  readonly force: Float64Array;
  /** The derivative of `force` with respect to the node's own displacement. */
  readonly stiffness: Float64Array;
  readonly tension: Float64Array;
}

/** How a wall resists being displaced. `dt` is the time since the last `accept`: Infinity for a wall that has settled. */
export interface WallLaw {
  /** Whether the two ends stay where they are. */
  readonly clamped: boolean;
  /** Writes the terms for a trial displacement; those that it leaves alone are 0. It must not change any state. */
  respond(displacement: Float64Array, dt: number, terms: WallTerms): void;
  /** For a law with a memory: the wall has now reached this displacement. */
  accept?(displacement: Float64Array, dt: number): void;
}

/** What the flow asks of a wall that gives way. `Elasticity` answers for a `WallLaw`, and explains each part. */
export interface WallResponse {
  readonly law: Pick<WallLaw, "accept">;
  /** Added to the velocity that `solve` gives, by a wall whose own forces cannot be written as a load. */
  readonly drift?: Float64Array;
  linearise(
    step: TimeStep,
    expected: Float64Array,
    velocity: Float64Array,
    pastVelocity: Float64Array,
    fluidMass: Float64Array,
    own: Float64Array,
  ): void;
  solve(load: Float64Array): void;
  approach(displacement: Float64Array, load: Float64Array, move: Float64Array): void;
  balance(displacement: Float64Array, load: Float64Array): void;
}

export function wallTerms(nodes: number): WallTerms {
  const zeros = (): Float64Array => new Float64Array(nodes);
  return {
    mass: zeros(),
    damping: zeros(),
    viscosity: zeros(),
    force: zeros(),
    stiffness: zeros(),
    tension: zeros(),
  };
}
