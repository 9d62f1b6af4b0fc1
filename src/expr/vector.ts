import type { Dimension } from "./dimension.ts";
import { ExpressionError } from "./parse.ts";
import type { Call } from "./scope.ts";
import { isNumber, type Term, type Tree } from "./tree.ts";

/** A tree for each of two or three axes. On a line, a vector is just a number. */
export interface Vector {
  readonly components: readonly Tree[];
  readonly dimension: Dimension;
}

export type Value = Term | Vector;

export function isVector(value: Value): value is Vector {
  return "components" in value;
}

export function vectorOf(components: readonly Tree[], dimension: Dimension): Value {
  return components.length === 1 ? { tree: components[0], dimension } : { components, dimension };
}

/** A plain 0 serves as a vector too. */
export function componentsOf(value: Value, axes: number, at: number): readonly Tree[] {
  if (isVector(value)) return value.components;
  if (axes === 1 || isNumber(value.tree, 0)) return Array(axes).fill(value.tree);
  throw new ExpressionError(
    "a vector is needed here, such as gradient(u) or vector(a, b), but this is one number",
    at,
  );
}

const fitsAsVector = (value: Value): boolean => isVector(value) || isNumber(value.tree, 0);

/** The operations that work on each component: which arguments they accept, and what to say otherwise. */
const RULES = new Map<string, [(args: readonly Value[]) => boolean, string]>([
  ["negate", [() => true, ""]],
  ["+", [(args) => args.every(fitsAsVector), "cannot add a vector and a number"]],
  ["-", [(args) => args.every(fitsAsVector), "cannot subtract a vector and a number"]],
  ["*", [(args) => !args.every(isVector), "to multiply two vectors, write dot(a, b)"]],
  ["/", [([, divisor]) => !isVector(divisor), "cannot divide by a vector"]],
  [
    "if",
    [
      ([test, ...choices]) => !isVector(test) && choices.every(fitsAsVector),
      "if() takes a condition, and then two vectors or two numbers",
    ],
  ],
]);

export function worksOnVectors(name: string): boolean {
  return RULES.has(name);
}

/** Applies an operation to its arguments, component by component if any is a vector. */
export function byComponent(call: Call, args: readonly Value[], apply: (terms: Term[]) => Term): Value {
  const vector = args.find(isVector);
  if (!vector) return apply(args as Term[]);

  const [accepts, objection] = RULES.get(call.name) ?? [];
  if (!accepts?.(args)) throw new ExpressionError(objection ?? "", call.at);

  const terms = vector.components.map((_, axis) =>
    apply(
      args.map((arg) => (isVector(arg) ? { tree: arg.components[axis], dimension: arg.dimension } : arg)),
    ),
  );
  return { components: terms.map(({ tree }) => tree), dimension: terms[0].dimension };
}
