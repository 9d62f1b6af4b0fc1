import type { Heap } from "../../core/heap.ts";
import type { Grid } from "../grid.ts";
import { copy } from "../vectors.ts";
import { DirectFactors } from "./factors.ts";
import { Jacobian } from "./jacobian.ts";
import { ancestry, type Balance, dependants, type Node } from "./node.ts";

/** An implicit value has settled when it moves by this share of itself, or by the rounding of the largest. */
const TOLERANCE = 1e-10;
const ROUNDING = 1e-15;
const MAX_ITERATIONS = 40;
/** A positive value that would turn negative first stops at this share of itself, as a law may fail below zero. */
const NEAR_ZERO = 1e-6;

/** Brings nodes up to date with the variables. What it gives depends on those and the parameters alone. */
export class Evaluator {
  private readonly parametersSeen: Float64Array;
  private edition = 0;
  private isBalancing = false;

  constructor(
    private readonly heap: Heap,
    private readonly grid: Grid,
    private readonly parameters: Float64Array,
  ) {
    this.parametersSeen = parameters.slice();
  }

  /** A function that evaluates these nodes. */
  plan(outputs: readonly Node[]): () => void {
    const ordered = ancestry(outputs);
    const late = dependants(ordered);
    const before = ordered.filter((node) => !late.has(node));
    const after = ordered.filter((node) => late.has(node));
    const implicit = ordered.filter(({ balance }) => balance);
    const balance = implicit.length > 0 ? this.newton(implicit) : undefined;

    return () => {
      this.noteParameters();
      this.evaluate(before);
      // A residual may hold a reduction that has a plan of its own, which must then take the values as they are.
      if (balance && !this.isBalancing) {
        this.isBalancing = true;
        try {
          balance();
        } finally {
          this.isBalancing = false;
        }
      }
      this.evaluate(after);
    };
  }

  /** For when a steady node that has no parts has been given new values. */
  forgetSteadyNodes(): void {
    this.edition++;
  }

  transposedFactors(jacobian: Jacobian): DirectFactors {
    return new DirectFactors(this.heap, jacobian, this.grid, true);
  }

  private noteParameters(): void {
    const { parameters, parametersSeen } = this;
    for (let k = 0; k < parameters.length; k++) {
      if (parameters[k] !== parametersSeen[k]) this.edition++;
      parametersSeen[k] = parameters[k];
    }
  }

  private evaluate(nodes: readonly Node[]): void {
    for (const node of nodes) node.evaluate(this.edition);
  }

  /** Newton's method for all the implicit nodes at once. */
  private newton(implicit: readonly Node[]): () => void {
    const balances = implicit.map(({ balance }) => balance as Balance);
    const residuals = balances.map((balance) => balance.residual());
    const moving = [...dependants(ancestry(residuals))];
    const jacobian = new Jacobian(implicit, residuals);
    const factors = new DirectFactors(this.heap, jacobian, this.grid);

    const count = implicit.reduce((sum, { values }) => sum + values.length, 0);
    const [guess, values] = [new Float64Array(count), new Float64Array(count)];
    const guesses = balances.map((balance) => balance.guess);
    const excess = factors.x;

    const findExcess = (): void => {
      excess.fill(0, count);
      collect(residuals, excess);
      factors.solve();
    };

    return () => {
      collect(guesses, guess);
      values.set(guess);
      distribute(values, implicit);

      for (let iteration = 0, isSettled = false; iteration < MAX_ITERATIONS && !isSettled; iteration++) {
        this.evaluate(moving);
        // The last factors are good enough to tell that nothing is left to do.
        if (iteration > 0) {
          findExcess();
          isSettled = isNegligible(excess, values, guess);
        }
        if (!isSettled) {
          jacobian.update();
          factors.factorise();
          findExcess();
        }

        for (let k = 0; k < count; k++) {
          const next = values[k] - excess[k];
          const overshoots = next < 0 && values[k] > 2 * NEAR_ZERO * guess[k] && guess[k] > 0;
          values[k] = overshoots ? NEAR_ZERO * guess[k] : next;
        }
        distribute(values, implicit);
      }
    };
  }
}

/** True also if the changes are not numbers, as no iteration mends that. */
function isNegligible(changes: Float64Array, values: Float64Array, guess: Float64Array): boolean {
  let largest = 0;
  for (let k = 0; k < values.length; k++) largest = Math.max(largest, Math.abs(values[k]));

  for (let k = 0; k < values.length; k++) {
    const allowed = TOLERANCE * (Math.abs(values[k]) + Math.abs(guess[k])) + ROUNDING * largest;
    if (Math.abs(changes[k]) > allowed) return false;
  }
  return true;
}

/** Lays the nodes' values end to end. */
export function collect(nodes: readonly Pick<Node, "values">[], out: Float64Array): void {
  let start = 0;
  for (const { values } of nodes) {
    copy(out, values, start);
    start += values.length;
  }
}

function distribute(all: Float64Array, nodes: readonly Node[]): void {
  let next = 0;
  for (const { values } of nodes) {
    for (let k = 0; k < values.length; k++) values[k] = all[next++];
  }
}
