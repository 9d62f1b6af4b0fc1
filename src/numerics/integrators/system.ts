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
  /**
   * The rates at an accepted state; throws if they do not exist. The Jacobian J is taken here, and a bound on its
   * spectral radius returned.
   */
  linearise(t: number, y: Float64Array, out: Float64Array): number;
  /** About how many evaluations of the rates an implicit step of length h costs. */
  implicitCost(h: number): number;
  /** out = J v, where v has no tallies. Where this is absent, differences of the rates stand in. */
  readonly jacobianTimes?: (v: Float64Array, out: Float64Array) => void;
  /** Returns a function that roughly solves (I - dt J) out = r, without the tallies. */
  preconditioner(dt: number): (r: Float64Array, out: Float64Array) => void;
  /** From now on, spreads the jumps that could hold a block in place over this width of its values. */
  soften(widthOf: (block: number) => number): void;
  /** By how much a block's sum has grown from `y` to `next` according to the tallies, if they account for it. */
  tallied(block: number, y: Float64Array, next: Float64Array): number | undefined;
  /** Notes in the tallies of y an amount that was added to a block to bring it up to zero. */
  noteUndershoot(block: number, amount: number, y: Float64Array): void;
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
}
