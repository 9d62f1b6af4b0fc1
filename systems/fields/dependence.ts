import { add, choose, divide, multiply, subtract } from "../../src/expr/operations.ts";
import { type Binding, bindingsOf, number, type Tree } from "../../src/expr/tree.ts";
import { isGridValue } from "../../src/model/domain.ts";
import type { Model } from "../../src/model/model.ts";
import { AXES, type AxisName } from "../../src/numerics/grid.ts";

/** The axis of which a binding is the coordinate, or -1. */
export function axisOf(binding: Binding): number {
  return isGridValue(binding) && !binding.values ? AXES.indexOf(binding.name as AxisName) : -1;
}

/** Whether a tree reads only place and parameters, and so stays as it is all through a tick. */
export function isSteady(model: Model, tree: Tree): boolean {
  return [...bindingsOf([tree])].every(
    (binding) => model.parameters.has(binding) || (isGridValue(binding) && binding.isFixed),
  );
}

/** Whether a tree reads a variable at its own site. */
export function readsHere(tree: Tree, variable: Binding): boolean {
  return bindingsOf([tree], "visible").has(variable);
}

/** For a tree of the form a + b u, the part a. For any other, nothing. */
export function constantPart(tree: Tree, u: Binding): Tree | undefined {
  if (!readsHere(tree, u)) return tree;
  if (tree.kind !== "call") return number(0);
  const parts = tree.args.flatMap((arg) => constantPart(arg, u) ?? []);
  if (parts.length < tree.args.length) return undefined;
  const [a, b, c] = parts;
  const isFree = (k: number): boolean => !readsHere(tree.args[k], u);
  switch (tree.operation.name) {
    case "+":
      return add(a, b);
    case "-":
      return subtract(a, b);
    case "negate":
      return subtract(number(0), a);
    case "*":
      return isFree(0) || isFree(1) ? multiply(a, b) : undefined;
    case "/":
      return isFree(1) ? divide(a, b) : undefined;
    case "if":
      return isFree(0) ? choose(a, b, c) : undefined;
    default:
      return undefined;
  }
}

/** Sorts items into the sets that read each other, directly or through others. Each set keeps the items' order. */
export function coupledSets<T extends { binding: Binding; reads: ReadonlySet<Binding> }>(
  items: readonly T[],
): T[][] {
  const left = new Set(items);
  const sets: T[][] = [];
  for (const first of left) {
    const members = new Set([first]);
    for (const member of members) {
      left.delete(member);
      for (const other of left) {
        if (member.reads.has(other.binding) || other.reads.has(member.binding)) members.add(other);
      }
    }
    sets.push(items.filter((item) => members.has(item)));
  }
  return sets;
}
