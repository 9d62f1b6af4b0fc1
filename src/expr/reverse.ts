import { chainRule, finiteOrZero } from "./derivative.ts";
import { add, choose } from "./operations.ts";
import { isNumber, number, type Tree } from "./tree.ts";

const ZERO = number(0);

/** These pass a cotangent to one argument and 0 to the other. */
const CHOICES = ["if", "min", "max"];
/** These pass 0 on as 0, whatever their arguments hold. */
const HARMLESS = ["+", "-", "negate", ...CHOICES];
/** These have an infinite slope at the edge of their domain, which counts as none. */
const STEEP = ["sqrt", "cbrt", "^", "asin", "acos", "acosh"];

/**
 * Differentiates in reverse. Given how much a cost gains for each unit of some trees, it gives the same for the leaves
 * below them. The result is a few times as large as the trees, however many leaves they have.
 */
export function cotangentsOf(
  seeds: readonly (readonly [root: Tree, cotangent: Tree])[],
  isActive: (tree: Tree) => boolean,
  isLeaf: (tree: Tree) => boolean,
): Map<Tree, Tree> {
  const cotangents = new Map<Tree, Tree>();
  const gain = (tree: Tree, amount: Tree): void =>
    void cotangents.set(tree, add(cotangents.get(tree) ?? ZERO, amount));

  const ordered = new Set<Tree>();
  const visit = (tree: Tree): void => {
    if (ordered.has(tree) || !isActive(tree)) return;
    if (tree.kind === "call" && !isLeaf(tree)) tree.args.forEach(visit);
    ordered.add(tree);
  };
  for (const [root, cotangent] of seeds) {
    visit(root);
    gain(root, cotangent);
  }

  // A branch that was not taken may hold NaN, which its cotangent of 0 must not pick up.
  const inBranch = new Set<Tree>();
  const leaves = new Map<Tree, Tree>();
  for (const tree of [...ordered].reverse()) {
    const own = cotangents.get(tree) ?? ZERO;
    if (isNumber(own, 0)) continue;
    if (tree.kind !== "call" || isLeaf(tree)) {
      leaves.set(tree, own);
      continue;
    }

    const { name } = tree.operation;
    for (const [k, arg] of tree.args.entries()) {
      if (!isActive(arg)) continue;
      const alone = tree.args.map((_, other) => (other === k ? own : ZERO));
      const share = chainRule(tree, alone);
      if (inBranch.has(tree) || CHOICES.includes(name)) inBranch.add(arg);
      if (STEEP.includes(name)) gain(arg, finiteOrZero(share));
      else gain(arg, inBranch.has(tree) && !HARMLESS.includes(name) ? choose(own, share, ZERO) : share);
    }
  }
  return leaves;
}
