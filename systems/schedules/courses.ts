import { add, apply, choose, divide, multiply, subtract } from "../../src/expr/operations.ts";
import { number, type Tree } from "../../src/expr/tree.ts";

// Each course is an expression of time and parameters, so it has derivatives, and integrators find its jumps.

export interface Dose {
  amount: Tree;
  at: Tree;
  over?: Tree;
  every?: Tree;
  count?: Tree;
}

export type Knot = readonly [time: Tree, value: Tree];

const [ZERO, ONE] = [number(0), number(1)];

/** The level in one compartment that is cleared at the rate 1 / `decayTime`. */
export function doseLevel(t: Tree, dose: Dose, decayTime: Tree): Tree {
  const { amount, at, over } = dose;
  const begun = unitBoluses(subtract(t, at), dose, decayTime);
  if (!over) return multiply(amount, begun.left);

  // An infusion is one without end, less another that begins when it stops. Each has the level rate tau (1 - exp(-t / tau)).
  const ended = unitBoluses(subtract(subtract(t, at), over), dose, decayTime);
  const share = subtract(subtract(begun.given, ended.given), subtract(begun.left, ended.left));
  return multiply(divide(multiply(amount, decayTime), over), share);
}

/** How many boluses of size 1 have been given, a time `since` after the first, and how much is left of them. */
function unitBoluses(since: Tree, { every, count }: Dose, decayTime: Tree): { given: Tree; left: Tree } {
  const hasBegun = apply(">=", since, ZERO);
  const decayOver = (time: Tree): Tree => apply("negate", divide(time, decayTime));
  if (!every) return { given: hasBegun, left: choose(hasBegun, apply("exp", decayOver(since)), ZERO) };

  const due = add(apply("floor", divide(since, every)), ONE);
  const given = choose(hasBegun, count ? apply("min", due, count) : due, ZERO);
  const sinceLast = subtract(since, multiply(subtract(given, ONE), every));
  // The geometric sum 1 + q + ... + q^(given - 1), with q = exp(-every / tau).
  const sum = divide(apply("expm1", decayOver(multiply(given, every))), apply("expm1", decayOver(every)));
  return { given, left: choose(given, multiply(sum, apply("exp", decayOver(sinceLast))), ZERO) };
}

/** 0 before the first knot. */
export function steps(t: Tree, knots: readonly Knot[]): Tree {
  return knots.reduce((earlier, [time, value]) => choose(apply(">=", t, time), value, earlier), ZERO);
}

/** Constant before the first knot and after the last. */
export function ramps(t: Tree, knots: readonly Knot[]): Tree {
  const pieces = knots.map(([time, value], k): Knot => {
    if (k === knots.length - 1) return [time, value];
    const [nextTime, nextValue] = knots[k + 1];
    const slope = divide(subtract(nextValue, value), subtract(nextTime, time));
    return [time, add(value, multiply(slope, subtract(t, time)))];
  });
  return choose(apply("<", t, knots[0][0]), knots[0][1], steps(t, pieces));
}

/** The time within the present period. */
export function phase(t: Tree, period: Tree): Tree {
  return apply("max", subtract(t, multiply(period, apply("floor", divide(t, period)))), ZERO);
}
