import { InputError } from "../core/errors.ts";
import { add, apply, choose, divide, multiply, OPERATIONS, raise, subtract } from "./operations.ts";
import { type Binding, inOrder, isNumber, number, type Tree } from "./tree.ts";

const [ZERO, ONE] = [number(0), number(1)];
const square = (a: Tree): Tree => multiply(a, a);
const minus = (a: Tree): Tree => subtract(ZERO, a);
const overRoot = (a: Tree): Tree => divide(ONE, apply("sqrt", a));
const gaussian = (a: Tree): Tree => multiply(number(2 / Math.sqrt(Math.PI)), apply("exp", minus(square(a))));

/** f'(a), given a and f(a). */
const SLOPES: Readonly<Record<string, (a: Tree, f: Tree) => Tree>> = {
  negate: () => number(-1),
  abs: (a) => apply("sign", a),
  sqrt: (_, f) => divide(number(0.5), f),
  cbrt: (_, f) => divide(number(1 / 3), square(f)),
  exp: (_, f) => f,
  expm1: (a) => apply("exp", a),
  log: (a) => divide(ONE, a),
  log1p: (a) => divide(ONE, add(ONE, a)),
  log2: (a) => divide(number(Math.LOG2E), a),
  log10: (a) => divide(number(Math.LOG10E), a),
  sin: (a) => apply("cos", a),
  cos: (a) => minus(apply("sin", a)),
  tan: (_, f) => add(ONE, square(f)),
  asin: (a) => overRoot(subtract(ONE, square(a))),
  acos: (a) => minus(overRoot(subtract(ONE, square(a)))),
  atan: (a) => divide(ONE, add(ONE, square(a))),
  sinh: (a) => apply("cosh", a),
  cosh: (a) => apply("sinh", a),
  tanh: (_, f) => subtract(ONE, square(f)),
  asinh: (a) => overRoot(add(square(a), ONE)),
  acosh: (a) => overRoot(subtract(square(a), ONE)),
  atanh: (a) => divide(ONE, subtract(ONE, square(a))),
  erf: gaussian,
  erfc: (a) => minus(gaussian(a)),
  besselJ0: (a) => minus(apply("besselJ1", a)),
  besselJ1: (a, f) => choose(a, subtract(apply("besselJ0", a), divide(f, a)), number(0.5)),
};

/** The derivative of f, given its arguments and theirs. */
const RULES: Readonly<Record<string, (args: readonly Tree[], d: readonly Tree[], f: Tree) => Tree>> = {
  "+": (_, [da, db]) => add(da, db),
  "-": (_, [da, db]) => subtract(da, db),
  "*": ([a, b], [da, db]) => add(multiply(da, b), multiply(a, db)),
  "/": ([, b], [da, db], f) => divide(subtract(da, multiply(f, db)), b),
  "^": ([a, b], [da, db], f) => {
    const byBase = multiply(b, raise(a, subtract(b, ONE)));
    const byExponent = choose(f, multiply(f, apply("log", a)), ZERO);
    return add(multiply(byBase, da), multiply(byExponent, db));
  },
  atan2: ([y, x], [dy, dx]) => divide(subtract(multiply(x, dy), multiply(y, dx)), add(square(x), square(y))),
  if: ([test], [, da, db]) => choose(test, da, db),
  min: ([a, b], [da, db]) => choose(apply("<=", a, b), da, db),
  max: ([a, b], [da, db]) => choose(apply(">=", a, b), da, db),
};

/**
 * The partial derivative at a site. Steps (comparisons, floor, sign) count as flat, and reductions as given.
 * At the corner of `min` or `max` the first argument's slope is taken.
 */
export function derivative(root: Tree, variable: Binding): Tree {
  const done = new Map<Tree, Tree>();
  const slope = (tree: Tree): Tree =>
    done.get(tree) ?? (tree.kind === "binding" && tree.binding === variable ? ONE : ZERO);
  inOrder(
    root,
    (tree) => tree.kind !== "call" || done.has(tree),
    (tree) => tree.kind === "call" && done.set(tree, chainRule(tree, tree.args.map(slope))),
  );
  return slope(root);
}

/** The derivative, or NaN if the tree holds a function that has none. */
export function slopeOf(tree: Tree, variable: Binding): Tree {
  try {
    return derivative(tree, variable);
  } catch (error) {
    if (error instanceof InputError) return number(Number.NaN);
    throw error;
  }
}

/** A slope that does not exist, as that of a root at zero, is left to the error control. */
export function finiteOrZero(slope: Tree): Tree {
  return choose(apply("<", apply("abs", slope), number(Infinity)), slope, ZERO);
}

/** The change of a call, given those of its arguments. */
export function chainRule(tree: Tree & { kind: "call" }, inner: readonly Tree[]): Tree {
  if (inner.every((slope) => isNumber(slope, 0))) return ZERO;
  const { name, slope } = tree.operation;
  if (slope) return multiply(slope(tree.args[0]), inner[0]);
  if (OPERATIONS.get(name) !== tree.operation) throw new InputError(`${name}() has no derivative`);
  if (name in SLOPES) return multiply(SLOPES[name](tree.args[0], tree), inner[0]);
  return RULES[name]?.(tree.args, inner, tree) ?? ZERO;
}
