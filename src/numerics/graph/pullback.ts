import { InputError } from "../../core/errors.ts";
import { arrayBinding, uniformBinding } from "../../expr/binding.ts";
import { compileDeposits, type Deposit } from "../../expr/compile.ts";
import { NUMBER } from "../../expr/dimension.ts";
import { subtract } from "../../expr/operations.ts";
import { cotangentsOf } from "../../expr/reverse.ts";
import { type Binding, bindingsOf, number, read, type Tree, varies } from "../../expr/tree.ts";
import { isReading, type Node, type Part } from "./node.ts";

/** Where a cost's derivative by a node's values, or by a name, is gathered. Nothing if none is wanted. */
export type CotangentOf = (source: Node | Binding) => Float64Array | undefined;

/** The transpose of one part's derivative. */
export interface PartPullback {
  /** Hands the cotangent of the part's node on to all that the part reads. */
  pull(): void;
  /** The trees that it evaluates. */
  readonly trees: readonly Tree[];
}

/** Tells the trees that depend on something with a cotangent. */
export function activity(cotangentOf: CotangentOf): (tree: Tree) => boolean {
  const known = new Map<Tree, boolean>();
  const isActive = (tree: Tree): boolean => {
    if (tree.kind === "number") return false;
    const result =
      known.get(tree) ??
      (tree.kind === "call"
        ? [...tree.args, ...(tree.operation.reads ?? [])].some(isActive)
        : cotangentOf(sourceOf(tree.binding)) !== undefined || (tree.binding.reads ?? []).some(isActive));
    known.set(tree, result);
    return result;
  };
  return isActive;
}

/** One loop over the part's sites, and then one step for all that is the same at every site. */
export function pullbackOf(part: Part, cotangent: Float64Array, cotangentOf: CotangentOf): PartPullback {
  const isActive = activity(cotangentOf);
  requireSight(part.tree, isActive);
  const isEntry = (tree: Tree): boolean => tree.kind === "call" && tree.operation.picks === true;

  const seed = subtract(
    gathered(cotangent, part.into),
    part.outOf ? gathered(cotangent, part.outOf) : number(0),
  );
  const leaves = [...cotangentsOf([[part.tree, seed]], isActive, (tree) => isEntry(tree) || !varies(tree))];
  const uniform = leaves.filter(([leaf]) => !varies(leaf));
  const sums = new Float64Array(uniform.length);

  const atSites = [
    ...leaves.filter(([leaf]) => varies(leaf)).map(([leaf, value]) => depositOf(leaf, value, cotangentOf)),
    ...uniform.map(([, value], k): Deposit => ({ value, into: sums, at: number(k) })),
  ];
  const seeds = uniform.map(
    ([leaf], k) => [leaf, read(uniformBinding("a sum", NUMBER, () => sums[k]))] as const,
  );
  const once = [...cotangentsOf(seeds, isActive, isEntry)].map(([leaf, value]) =>
    depositOf(leaf, value, cotangentOf),
  );

  const [loop, finish] = [atSites, once].map(compileDeposits);
  return {
    trees: [...atSites, ...once].flatMap(({ value, at }) => (at ? [value, at] : [value])),
    pull: () => {
      loop(part.sites);
      if (once.length === 0) return;
      finish(1);
      sums.fill(0);
    },
  };
}

function sourceOf(binding: Binding): Node | Binding {
  return isReading(binding) ? binding.node : binding;
}

function depositOf(leaf: Tree, value: Tree, cotangentOf: CotangentOf): Deposit {
  const [source, entry] = leaf.kind === "call" ? leaf.args : [leaf];
  const [binding] = bindingsOf([source], "visible");
  const into = cotangentOf(sourceOf(binding)) as Float64Array;
  if (entry || !binding.varies) return { value, into, at: entry ?? number(0) };

  const index = isReading(binding) ? binding.index : undefined;
  return { value, into, at: index && read(arrayBinding("an index", NUMBER, () => index)) };
}

function gathered(values: Float64Array, index?: Int32Array): Tree {
  return read({
    name: "a cotangent",
    dimension: NUMBER,
    varies: true,
    emit: (emitter) => `${emitter.host(values)}[${index ? `${emitter.host(index)}[i]` : "i"}]`,
  });
}

/** Refuses a reduction that the graph does not see through, and a draw, which could not be repeated. */
function requireSight(root: Tree, isActive: (tree: Tree) => boolean): void {
  const trees = new Set([root]);
  for (const tree of trees) {
    if (tree.kind === "number") continue;
    const { name, reads = [] } = tree.kind === "call" ? tree.operation : tree.binding;
    const which = name === "at" ? "at() of a point that moves" : `${name}()`;
    if (reads.some(isActive)) throw new InputError(`${which} has no derivative`);
    if (tree.kind !== "call") continue;
    if (tree.operation.random) throw new InputError(`the random draw ${name}() has no derivative`);
    for (const arg of tree.args) trees.add(arg);
  }
}
