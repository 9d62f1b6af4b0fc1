import { add, apply, choose, divide, multiply, subtract } from "../../../src/expr/operations.ts";
import { type Binding, number, read, substitute, type Tree } from "../../../src/expr/tree.ts";
import { readsHere } from "../dependence.ts";

/** The two sides of a jump are read this share of the ramp's width from it. */
const OFFSET = 1e-6;
/** No ramp is wider than this share of its level, unless that is zero. */
const WIDEST = 1e-3;

interface Threshold {
  level: Tree;
  isAbove: Tree;
}

/**
 * A reaction that drops as its field rises through a level, such as -if(u > 0, k, 0), holds the field on that level,
 * and steps would cross it without end. This spreads each such drop over a ramp of the given width above the level.
 * As the width shrinks, the solution tends to the one that slides along the level (Filippov's).
 */
export function withRamps(reaction: Tree, field: Binding, widest: Tree): Tree {
  const reactionAt = (value: Tree): Tree =>
    substitute(reaction, (binding) => (binding === field ? value : undefined));
  const ramps = thresholdsIn(reaction, field).map(({ level, isAbove }) => {
    const width = choose(level, apply("min", widest, multiply(number(WIDEST), apply("abs", level))), widest);
    const offset = multiply(number(OFFSET), width);
    const drop = subtract(reactionAt(subtract(level, offset)), reactionAt(add(level, offset)));
    const remaining = subtract(number(1), divide(subtract(read(field), level), width));
    const isOnRamp = [isAbove, isPositive(remaining), isPositive(drop)].reduce((a, b) => apply("and", a, b));
    return choose(isOnRamp, multiply(drop, remaining), number(0));
  });
  // Comparisons with the same level each see the whole drop.
  return ramps.length === 0
    ? reaction
    : add(
        reaction,
        ramps.reduce((a, b) => apply("max", a, b)),
      );
}

function isPositive(tree: Tree): Tree {
  return apply(">", tree, number(0));
}

/** The comparisons of the bare field with something else. */
function thresholdsIn(root: Tree, field: Binding): Threshold[] {
  const thresholds: Threshold[] = [];
  const trees = new Set([root]);
  for (const tree of trees) {
    if (tree.kind !== "call") continue;
    for (const arg of tree.args) trees.add(arg);
    const { name } = tree.operation;
    if (!["<", "<=", ">", ">="].includes(name)) continue;
    const side = tree.args.findIndex((arg) => arg.kind === "binding" && arg.binding === field);
    if (side < 0 || readsHere(tree.args[1 - side], field)) continue;
    const holdsAbove = name.startsWith(side === 0 ? ">" : "<");
    thresholds.push({ level: tree.args[1 - side], isAbove: holdsAbove ? tree : apply("not", tree) });
  }
  return thresholds;
}
