import type { Dimension } from "./dimension.ts";

/** A checked expression. Only these three kinds of node exist, so a scenario can never bring code of its own. */
export type Tree =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "binding"; readonly binding: Binding }
  | { readonly kind: "call"; readonly operation: Operation; readonly args: readonly Tree[] };

/** A tree with the dimension of its value. */
export interface Term {
  readonly tree: Tree;
  readonly dimension: Dimension;
}

/** What the compiler offers to the nodes that it is writing code for. */
export interface Emitter {
  /** The name under which the code sees a value or function of ours. */
  host(value: unknown): string;
  /** The name of a piece of code that is evaluated once, ahead of the loop over sites. */
  hoist(code: string): string;
}

/** What a name stands for. `binding.ts` makes the usual kinds. */
export interface Binding {
  readonly name: string;
  readonly dimension: Dimension;
  /** Whether the value differs from site to site. Those that do not are read once for a whole loop. */
  readonly varies: boolean;
  /** Expressions that are evaluated out of sight to give this value, as in a reduction. */
  readonly reads?: readonly Tree[];
  /** Code for the value at site `i`. */
  emit(emitter: Emitter): string;
}

export interface Operation {
  readonly name: string;
  emit(args: readonly string[], emitter: Emitter): string;
  /** Present if the result depends on the arguments alone, which lets constants be folded. */
  evaluate?(...args: number[]): number;
  /** The derivative of an operation of one argument that a model adds. */
  slope?(argument: Tree): Tree;
  /** Gives a new value each time, so it is never shared or moved out of a loop. */
  readonly random?: boolean;
  /** It is one entry of a list. Its arguments are the binding that stands for the list, and the entry's number. */
  readonly picks?: boolean;
  readonly reads?: readonly Tree[];
}

export function number(value: number): Tree {
  return { kind: "number", value };
}

export function read(binding: Binding): Tree {
  return { kind: "binding", binding };
}

export function call(operation: Operation, ...args: Tree[]): Tree {
  const values = args.flatMap((arg) => (arg.kind === "number" ? [arg.value] : []));
  if (operation.evaluate && values.length === args.length) return number(operation.evaluate(...values));
  return { kind: "call", operation, args };
}

export function isNumber(tree: Tree, value: number): boolean {
  return tree.kind === "number" && tree.value === value;
}

/** Visits each part that is not yet done, after its arguments. A sum of any length leaves the call stack alone. */
export function inOrder(root: Tree, isDone: (tree: Tree) => boolean, visit: (tree: Tree) => void): void {
  for (const pending = [root]; pending.length > 0; ) {
    const tree = pending[pending.length - 1];
    const next = tree.kind === "call" ? tree.args.find((arg) => !isDone(arg)) : undefined;
    if (next) pending.push(next);
    else if (!isDone(pending.pop() as Tree)) visit(tree);
  }
}

/** The tree with some bindings replaced. Those read out of sight, inside a reduction, stay as they are. */
export function substitute(
  root: Tree,
  replace: (binding: Binding) => Tree | undefined,
  replaceCall?: (operation: Operation, args: readonly Tree[]) => Tree | undefined,
): Tree {
  const done = new Map<Tree, Tree>();
  const visit = (tree: Tree): Tree => {
    if (tree.kind === "number") return tree;
    const result =
      done.get(tree) ??
      (tree.kind === "binding"
        ? (replace(tree.binding) ?? tree)
        : (replaceCall?.(tree.operation, tree.args) ?? call(tree.operation, ...tree.args.map(visit))));
    done.set(tree, result);
    return result;
  };
  return visit(root);
}

/** The bindings that trees depend on: all of them, or only those in plain sight, outside any reduction. */
export function bindingsOf(roots: readonly Tree[], depth: "all" | "visible" = "all"): Set<Binding> {
  const found = new Set<Binding>();
  const trees = new Set<Tree>(roots);
  for (const tree of trees) {
    if (tree.kind === "number") continue;
    if (tree.kind === "binding") found.add(tree.binding);
    else for (const arg of tree.args) trees.add(arg);
    const hidden = tree.kind === "binding" ? tree.binding.reads : tree.operation.reads;
    if (depth === "all") for (const inner of hidden ?? []) trees.add(inner);
  }
  return found;
}

/** Whether the value can differ from site to site. */
export function varies(root: Tree): boolean {
  const trees = new Set<Tree>([root]);
  for (const tree of trees) {
    if (tree.kind === "binding" && tree.binding.varies) return true;
    if (tree.kind !== "call") continue;
    if (tree.operation.random) return true;
    for (const arg of tree.args) trees.add(arg);
  }
  return false;
}
