import type { Heap } from "../../core/heap.ts";
import type { Sites } from "../../expr/compile.ts";
import { type Binding, bindingsOf, call, isNumber, number, type Tree, varies } from "../../expr/tree.ts";
import { type Chain, extentOf, isReading, Node, type Part, readingsOf } from "./node.ts";

/** Builds nodes. Equal ones are made once, and what does not follow the variables is split off to be kept. */
export class Graph {
  private readonly numbers = new Map<unknown, number>();
  private readonly treeNumbers = new WeakMap<Tree, number>();
  private readonly nodes = new Map<string, Node>();

  /** `isFixed` tells the bindings that change only with the parameters. */
  constructor(
    readonly heap: Heap,
    private readonly isFixed: (binding: Binding) => boolean,
  ) {}

  /** Given values, one for each site. */
  constant(values: Float64Array): Tree {
    if (values.every((value) => value === values[0])) return number(values[0] ?? 0);
    const node = new Node(this.heap.float64(values.length), [], { isSteady: true });
    node.values.set(values);
    return node.at();
  }

  /** An array of `size` entries that holds a tree's values at some sites, and 0 elsewhere. */
  store(tree: Tree, sites: Sites, size: number = extentOf(sites)): Node {
    const own = tree.kind === "binding" && isReading(tree.binding) ? tree.binding : undefined;
    const isStored = own && !own.index && own.varies && own.node.values.length === size;
    return isStored ? own.node : this.sum(size, [{ tree, sites }]);
  }

  sum(size: number, parts: readonly Part[], chain?: Chain): Node {
    return this.node(size, parts, false, chain);
  }

  /** The sum over all sites of all parts. */
  total(parts: readonly Pick<Part, "tree" | "sites">[]): Node {
    return this.node(1, parts, true);
  }

  /** The same number for trees that are written alike. */
  numberOf(tree: Tree): number {
    let known = this.treeNumbers.get(tree);
    if (known !== undefined) return known;

    if (tree.kind === "number") known = this.label(`=${tree.value}`);
    else if (tree.kind === "binding") known = this.label(tree.binding);
    else known = this.label(`${this.label(tree.operation)}(${tree.args.map((arg) => this.numberOf(arg))})`);

    this.treeNumbers.set(tree, known);
    return known;
  }

  private label(thing: unknown): number {
    const label = this.numbers.get(thing) ?? this.numbers.size;
    this.numbers.set(thing, label);
    return label;
  }

  private node(size: number, all: readonly Part[], isUniform: boolean, chain?: Chain): Node {
    const parts = all.filter(({ tree, sites }) => !isNumber(tree, 0) && extentOf(sites) > 0);
    const labels = parts.map(({ tree, sites, into, outOf }) => [
      this.numberOf(tree),
      ...[sites, into, outOf].map((list) => this.label(list)),
    ]);
    const key = JSON.stringify([size, isUniform, this.label(chain), labels]);
    const known = this.nodes.get(key);
    if (known) return known;

    const isSteady = parts.every(({ tree }) => this.isSteady(tree));
    const triggers = isSteady ? undefined : this.triggersOf(parts.map(({ tree }) => tree));
    const lasts = (tree: Tree): boolean =>
      triggers ? this.isSteady(tree) : this.triggersOf([tree]) !== undefined;
    const finished = parts.map((part) => ({
      ...part,
      tree: isSteady ? part.tree : this.withStoredBranches(part, lasts),
      into: isUniform ? new Int32Array(extentOf(part.sites)) : part.into,
    }));
    const node = new Node(this.heap.float64(size), finished, { chain, isUniform, isSteady, triggers });
    this.nodes.set(key, node);
    return node;
  }

  private isSteady(tree: Tree): boolean {
    return [...bindingsOf([tree])].every((binding) =>
      isReading(binding) ? binding.node.isSteady : this.isFixed(binding),
    );
  }

  /** The single values through which alone the trees change, beside the parameters; nothing if there is more to it. */
  private triggersOf(roots: readonly Tree[]): Tree[] | undefined {
    const triggers: Tree[] = [];
    const trees = new Set(roots);
    for (const tree of trees) {
      if (this.isSteady(tree)) continue;
      if (!varies(tree) && readingsOf(tree).length === 0) triggers.push(tree);
      else if (tree.kind !== "call" || tree.operation.reads) return undefined;
      else for (const arg of tree.args) trees.add(arg);
    }
    return triggers;
  }

  private withStoredBranches({ tree: root, sites }: Part, isStored: (tree: Tree) => boolean): Tree {
    const done = new Map<Tree, Tree>();

    const visit = (tree: Tree): Tree => {
      if (tree.kind !== "call" || !varies(tree)) return tree;
      const result =
        done.get(tree) ??
        (isStored(tree) ? this.store(tree, sites).at() : call(tree.operation, ...tree.args.map(visit)));
      done.set(tree, result);
      return result;
    };

    return visit(root);
  }
}
