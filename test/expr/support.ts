import { argumentBinding } from "../../src/expr/binding.ts";
import { Checker } from "../../src/expr/checker.ts";
import { compileSiteValue } from "../../src/expr/compile.ts";
import { unknownDimension } from "../../src/expr/dimension.ts";
import { Scope } from "../../src/expr/scope.ts";
import type { Tree } from "../../src/expr/tree.ts";
import { parseUnit } from "../../src/expr/unit.ts";
import { WorkingUnits } from "../../src/expr/working-units.ts";

export const [a, b] = ["a", "b"].map((name, k) => argumentBinding(name, unknownDimension(), k));

/** A tree in um and h, in which `a` and `b` are arguments. */
export function treeOf(text: string, scope = new Scope("")) {
  scope.defineWeakly("a", a);
  scope.defineWeakly("b", b);
  const units = new WorkingUnits();
  units.choose("length", parseUnit("um"));
  units.choose("time", parseUnit("h"));
  const checker = new Checker(scope, units);
  return checker.check(checker.parse(text)).tree;
}

export function evaluate(expression: string | Tree, ...args: number[]) {
  const tree = typeof expression === "string" ? treeOf(expression) : expression;
  return compileSiteValue(tree)()(0, Float64Array.from(args));
}
