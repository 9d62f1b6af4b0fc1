import { NUMBER, power, product, quotient, unknownDimension } from "./dimension.ts";
import { add, apply, choose, raise, TRANSCENDENTAL } from "./operations.ts";
import { ExpressionError } from "./parse.ts";
import type { Call, Form } from "./scope.ts";
import { number, type Term, type Tree } from "./tree.ts";

type Build = (...trees: Tree[]) => Tree;

const MANY = Number.POSITIVE_INFINITY;

export function requireArguments(call: Call, least: number, most = least): void {
  const given = call.args.length;
  if (given >= least && given <= most) return;
  const range = most === MANY ? `at least ${least}` : `${least} to ${most}`;
  const wanted = `${least === most ? least : range} argument${most === 1 ? "" : "s"}`;
  throw new ExpressionError(`${call.name}() takes ${wanted}, not ${given}`, call.at);
}

/** A function whose arguments may have any dimensions. */
function ofTerms(count: number, build: (...terms: Term[]) => Term): Form {
  return (call, checker) => {
    requireArguments(call, count);
    return build(...call.args.map((arg) => checker.check(arg)));
  };
}

/** A function whose arguments share a dimension. The result has it too, unless it is `pure`. */
function ofLikeTerms(verb: string, [least, most]: number[], build: Build, pure = false): Form {
  return (call, checker) => {
    requireArguments(call, least, most);
    const terms = call.args.map((arg) => checker.check(arg));
    const dimension = checker.common(terms, verb, call.at);
    return { tree: build(...terms.map((term) => term.tree)), dimension: pure ? NUMBER : dimension };
  };
}

function ofPureNumber(name: string): Form {
  return (call, checker) => {
    requireArguments(call, 1);
    return { tree: apply(name, checker.expect(call.args[0], NUMBER).tree), dimension: NUMBER };
  };
}

function direct(name: string): Build {
  return (...trees) => apply(name, ...trees);
}

function chained(name: string): Build {
  return (...trees) => trees.reduce((a, b) => apply(name, a, b));
}

const powerForm: Form = (call, checker) => {
  requireArguments(call, 2);
  const base = checker.check(call.args[0]);
  const exponent = checker.expect(call.args[1], NUMBER).tree;
  const tree = raise(base.tree, exponent);
  if (exponent.kind === "number") return { tree, dimension: power(base.dimension, exponent.value) };
  return { tree, dimension: unknownDimension() };
};

const ifForm: Form = (call, checker) => {
  requireArguments(call, 3);
  const [test, a, b] = call.args.map((arg) => checker.check(arg));
  return {
    tree: choose(test.tree, a.tree, b.tree),
    dimension: checker.common([a, b], "choose between", call.at),
  };
};

/** s^n / (K^n + s^n), and 0 for a signal that is not positive. */
const hillForm: Form = (call, checker) => {
  requireArguments(call, 3);
  const [signal, half] = call.args.slice(0, 2).map((arg) => checker.check(arg));
  checker.common([signal, half], "compare", call.at);
  const ratio = apply("/", apply("max", signal.tree, number(0)), half.tree);
  const response = raise(ratio, checker.expect(call.args[2], NUMBER).tree);
  return { tree: apply("/", response, add(number(1), response)), dimension: NUMBER };
};

const sechForm: Form = (call, checker) => {
  const { tree, dimension } = ofPureNumber("cosh")(call, checker);
  return { tree: apply("/", number(1), tree), dimension };
};

/** Has the sign of the divisor, so that mod(t, period) repeats below zero too. */
const remainder: Build = (a, b) => apply("-", a, apply("*", b, apply("floor", apply("/", a, b))));

function each(names: readonly string[], form: (name: string) => Form): [string, Form][] {
  return names.map((name) => [name, form(name)]);
}

/** The operators and functions of the language, with their rules for dimensions. */
export const FUNCTIONS: ReadonlyMap<string, Form> = new Map<string, Form>([
  ["+", ofLikeTerms("add", [2], direct("+"))],
  ["-", ofLikeTerms("subtract", [2], direct("-"))],
  [
    "*",
    ofTerms(2, (a, b) => ({
      tree: apply("*", a.tree, b.tree),
      dimension: product(a.dimension, b.dimension),
    })),
  ],
  [
    "/",
    ofTerms(2, (a, b) => ({
      tree: apply("/", a.tree, b.tree),
      dimension: quotient(a.dimension, b.dimension),
    })),
  ],
  ["^", powerForm],
  ["pow", powerForm],
  ["sqrt", ofTerms(1, (a) => ({ tree: apply("sqrt", a.tree), dimension: power(a.dimension, 1 / 2) }))],
  ["cbrt", ofTerms(1, (a) => ({ tree: apply("cbrt", a.tree), dimension: power(a.dimension, 1 / 3) }))],
  ["if", ifForm],
  ["hill", hillForm],
  ["sech", sechForm],
  ["ln", ofPureNumber("log")],
  ["atan2", ofLikeTerms("take the angle of", [2], direct("atan2"), true)],
  ["clamp", ofLikeTerms("compare", [3], (a, low, high) => apply("min", apply("max", a, low), high))],
  ["mod", ofLikeTerms("take the remainder of", [2], remainder)],
  [
    "hypot",
    ofLikeTerms("add", [1, MANY], (...sides) =>
      apply("sqrt", sides.map((a) => apply("*", a, a)).reduce(add)),
    ),
  ],
  ...each([...TRANSCENDENTAL, "factorial"], ofPureNumber),
  ...each(["negate", "abs", "floor", "ceil", "round"], (name) => ofLikeTerms("", [1], direct(name))),
  ...each(["sign", "not"], (name) => ofLikeTerms("", [1], direct(name), true)),
  ...each(["min", "max"], (name) => ofLikeTerms("compare", [2, MANY], chained(name))),
  ...each(["<", "<=", ">", ">=", "==", "!="], (name) => ofLikeTerms("compare", [2], direct(name), true)),
  ...each(["and", "or"], (name) =>
    ofTerms(2, (a, b) => ({ tree: apply(name, a.tree, b.tree), dimension: NUMBER })),
  ),
]);
