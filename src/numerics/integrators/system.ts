import type { Tableau } from "./tableaux.ts";

/** The entries of a state that belong to one quantity, and so share a unit and a scale. */
export interface Block {
  readonly start: number;
  readonly end: number;
  /** What each entry counts for in the block's sum, if they differ. */
  readonly weights?: Float64Array;
}

/**
 * dy/dt = rates(t, y) for many unknowns. The blocks come first. The entries after them are tallies: integrals that are
 * carried along by the same steps, and on which no rate depends. All vectors lie in the heap.
 */
export interface LargeSystem {
  readonly size: number;
  readonly blocks: readonly Block[];
  /** For trial states, which may be wild: a rate that does not exist is NaN. */
  rates(t: number, y: Float64Array, out: Float64Array): void;
  /** The rates at an accepted state; throws if they do not exist. The Jacobian J is taken here, or kept from before. */
  linearise(t: number, y: Float64Array, out: Float64Array): void;
  /** A bound for J. */
  spectralRadius(): number;
  /** Takes J at the latest accepted state. Returns false if that is where it was taken. */
  renew(): boolean;
  readonly stageSolver: StageSolver;
  /** From now on, spreads the jumps that could hold a block in place over this width of its values. */
  soften(widthOf: (block: number) => number): void;
  /** By how much a block's sum has grown from `y` to `next` according to the tallies, if they account for it. */
  tallied(block: number, y: Float64Array, next: Float64Array): Tallied | undefined;
  /** Notes in the tallies of y an amount that was added to a block to bring it up to zero. */
  noteUndershoot(block: number, amount: number, y: Float64Array): void;
}

export interface Tallied {
  growth: number;
  /** The sum of the tallies' magnitudes, which sets their rounding error. */
  size: number;
}

/** Solves the linear equations of an implicit step. */
export interface StageSolver {
  /** Whether it works by full factors. These are exact but dear, so steps should be few and keep their length. */
  readonly isDirect: boolean;
  /** About how many evaluations of the rates it takes to cover a time h implicitly. */
  cost(h: number): number;
  prepare(dt: number): void;
  /** Roughly solves (I - dt J) out = b, tallies included: no residual times its weight should exceed the tolerance. */
  solve(b: Float64Array, out: Float64Array, weights: Float64Array, tolerance: number): boolean;
}

/** Is told what the steps do, so that they can be reversed. */
export interface Journal {
  /** Forgets what it has been told of the attempt before. */
  beginAttempt(): void;
  /** A state after the first at which the method took the rates; for an implicit stage, its solution. */
  noteStage(t: number, y: Float64Array): void;
  /** A block is about to be brought up to zero. */
  noteRepair(block: Block, next: Float64Array): void;
  /** The attempt stands. It was implicit if there is a tableau. */
  accept(step: Step, method: "Runge-Kutta" | "Chebyshev" | Tableau): void;
}

/** One step: where it starts, and room for what a method makes of it. */
export interface Step {
  t: number;
  h: number;
  readonly y: Float64Array;
  /** The rates at y. */
  readonly slope: Float64Array;
  readonly next: Float64Array;
  readonly error: Float64Array;
  /** Three vectors that a method may use as it likes. */
  readonly work: readonly Float64Array[];
  journal?: Journal;
}
