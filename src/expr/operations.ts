import * as maths from "../core/maths/index.ts";
import { call, isNumber, number, type Operation, type Tree } from "./tree.ts";

type Evaluate = (...args: number[]) => number;

/** An operation that calls a function of ours. Unless `pure`, the function may read the world. */
export function hostOperation(name: string, evaluate: Evaluate, pure = true): Operation {
  return {
    name,
    emit: (args, emitter) => `${emitter.host(evaluate)}(${args.join(", ")})`,
    evaluate: pure ? evaluate : undefined,
  };
}

/** `code` has $0, $1 and $2 for the arguments. */
function inline(name: string, code: string, evaluate: Evaluate): Operation {
  return { name, evaluate, emit: (args) => code.replace(/\$(\d)/g, (_, k) => args[Number(k)]) };
}

/** These are exact or correctly rounded in every engine. */
const NATIVE = ["abs", "sqrt", "floor", "ceil", "round", "sign"] as const;

/** Functions of one pure number. */
export const TRANSCENDENTAL = [
  ...(["exp", "expm1", "log", "log1p", "log2", "log10", "erf", "erfc", "besselJ0", "besselJ1"] as const),
  ...([
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "sinh",
    "cosh",
    "tanh",
    "asinh",
    "acosh",
    "atanh",
  ] as const),
];
const portable: Readonly<Record<(typeof TRANSCENDENTAL)[number], Evaluate>> = maths;

/** Of a whole number from 0 on, and otherwise NaN. */
function factorial(n: number): number {
  if (!Number.isInteger(n) || n < 0) return Number.NaN;
  let product = 1;
  for (let k = 2; k <= n && product < Infinity; k++) product *= k;
  return product;
}

/** Every operation that a tree may hold, apart from those that a model adds. True is 1, and false is 0. */
export const OPERATIONS: ReadonlyMap<string, Operation> = new Map(
  [
    inline("+", "$0 + $1", (a, b) => a + b),
    inline("-", "$0 - $1", (a, b) => a - b),
    inline("*", "$0 * $1", (a, b) => a * b),
    inline("/", "$0 / $1", (a, b) => a / b),
    inline("negate", "-$0", (a) => -a),
    inline("<", "$0 < $1 ? 1 : 0", (a, b) => (a < b ? 1 : 0)),
    inline("<=", "$0 <= $1 ? 1 : 0", (a, b) => (a <= b ? 1 : 0)),
    inline(">", "$0 > $1 ? 1 : 0", (a, b) => (a > b ? 1 : 0)),
    inline(">=", "$0 >= $1 ? 1 : 0", (a, b) => (a >= b ? 1 : 0)),
    inline("==", "$0 === $1 ? 1 : 0", (a, b) => (a === b ? 1 : 0)),
    inline("!=", "$0 !== $1 ? 1 : 0", (a, b) => (a !== b ? 1 : 0)),
    inline("and", "$0 && $1 ? 1 : 0", (a, b) => (a && b ? 1 : 0)),
    inline("or", "$0 || $1 ? 1 : 0", (a, b) => (a || b ? 1 : 0)),
    inline("not", "$0 ? 0 : 1", (a) => (a ? 0 : 1)),
    inline("if", "$0 ? $1 : $2", (test, a, b) => (test ? a : b)),
    inline("min", "Math.min($0, $1)", Math.min),
    inline("max", "Math.max($0, $1)", Math.max),
    ...NATIVE.map((name) => inline(name, `Math.${name}($0)`, Math[name])),
    hostOperation("^", maths.pow),
    hostOperation("factorial", factorial),
    hostOperation("cbrt", maths.cbrt),
    hostOperation("atan2", maths.atan2),
    ...TRANSCENDENTAL.map((name) => hostOperation(name, portable[name])),
  ].map((operation) => [operation.name, operation]),
);

/** A built-in operation on trees, exactly as written. */
export function apply(name: string, ...args: Tree[]): Tree {
  const operation = OPERATIONS.get(name);
  if (!operation) throw new Error(`there is no operation "${name}"`);
  return call(operation, ...args);
}

// The builders below drop zeros and ones, which keeps derivatives small.

export function add(a: Tree, b: Tree): Tree {
  if (isNumber(a, 0)) return b;
  return isNumber(b, 0) ? a : apply("+", a, b);
}

export function subtract(a: Tree, b: Tree): Tree {
  if (isNumber(b, 0)) return a;
  return isNumber(a, 0) ? apply("negate", b) : apply("-", a, b);
}

export function multiply(a: Tree, b: Tree): Tree {
  if (isNumber(a, 0) || isNumber(b, 0)) return number(0);
  if (isNumber(a, 1)) return b;
  return isNumber(b, 1) ? a : apply("*", a, b);
}

export function divide(a: Tree, b: Tree): Tree {
  return isNumber(a, 0) || isNumber(b, 1) ? a : apply("/", a, b);
}

export function choose(test: Tree, a: Tree, b: Tree): Tree {
  if (test.kind === "number") return test.value ? a : b;
  return a === b || (a.kind === "number" && isNumber(b, a.value)) ? a : apply("if", test, a, b);
}

/** Small whole powers become products, and the half a square root. */
export function raise(base: Tree, exponent: Tree): Tree {
  if (exponent.kind !== "number" || base.kind === "number") return apply("^", base, exponent);
  const n = exponent.value;
  if (n === 0.5) return apply("sqrt", base);
  if (!Number.isInteger(n) || Math.abs(n) > 8) return apply("^", base, exponent);
  if (n < 0) return apply("/", number(1), raise(base, number(-n)));
  if (n < 2) return n === 0 ? number(1) : base;
  const half = raise(base, number(Math.floor(n / 2)));
  return n % 2 === 0 ? apply("*", half, half) : apply("*", apply("*", half, half), base);
}
