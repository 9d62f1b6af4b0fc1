import { Heap } from "../../core/heap.ts";
import { compileLoop, compileScatter, compileValue, type Sites } from "../../expr/compile.ts";
import { NUMBER } from "../../expr/dimension.ts";
import { type Binding, bindingsOf, read, type Tree } from "../../expr/tree.ts";
import { clear, lastingCopy } from "../vectors.ts";

/** A pointwise expression, and the entries to which its value at each site is added. */
export interface Part {
  readonly tree: Tree;
  readonly sites: Sites;
  /** Default: the entry with the site's own number. */
  readonly into?: Int32Array;
  /** The entries from which the same value is taken away. */
  readonly outOf?: Int32Array;
}

/** Makes a node a running sum: in this order, each entry gains the one before it. */
export interface Chain {
  readonly order: Int32Array;
  /** By entry. */
  readonly previous: Int32Array;
}

/** Makes a node implicit: its values are those at which `residual` vanishes. */
export interface Balance {
  readonly guess: Node;
  /** Asked for late, as it reads the node itself. */
  residual(): Node;
  /** The voxel to which each entry belongs. */
  readonly voxels: Int32Array;
}

export interface NodeOptions {
  readonly chain?: Chain;
  readonly balance?: Balance;
  /** One number that is the same at every site that reads it. */
  readonly isUniform?: boolean;
  /** It reads much and much reads it, so a Jacobian is sparser if it is an unknown of its own. */
  readonly isHub?: boolean;
  /** It changes only with the parameters. */
  readonly isSteady?: boolean;
  /** It changes only with the parameters and with these single values, such as a dose that is on or off. */
  readonly triggers?: readonly Tree[];
}

/** A node's values as an expression sees them: site i reads the entry `index[i]`, or else its own. */
export interface Reading extends Binding {
  readonly node: Node;
  readonly index?: Int32Array;
}

export function isReading(binding: Binding): binding is Reading {
  return "node" in binding;
}

export function readingsOf(tree: Tree): Reading[] {
  return [...bindingsOf([tree], "visible")].filter(isReading);
}

/**
 * An array that is the sum of its parts, or a variable if it has none. The only linear operators between nodes are
 * gathering (`at`), its transpose scattering (`into`), and the running sum. All else, weights included, is pointwise.
 */
export class Node {
  readonly chain?: Chain;
  readonly balance?: Balance;
  readonly isUniform: boolean;
  readonly isHub: boolean;
  readonly isSteady: boolean;
  /** Whether it keeps its values while the variables change. */
  readonly lasts: boolean;
  readonly triggerTrees: readonly Tree[];
  readonly inputs: readonly Node[];

  /** What its values stem from, if it is steady or has triggers: an edition of the parameters, and the triggers. */
  private edition = -1;
  private readonly triggers?: { value: () => number; seen: number }[];
  private readonly readings = new Map<Int32Array | undefined, Tree>();
  private steps?: (() => void)[];

  constructor(
    readonly values: Float64Array,
    readonly parts: readonly Part[] = [],
    options: NodeOptions = {},
  ) {
    this.chain = options.chain;
    this.balance = options.balance;
    this.isUniform = options.isUniform ?? false;
    this.isHub = options.isHub ?? false;
    this.isSteady = options.isSteady ?? false;
    this.lasts = this.isSteady || options.triggers !== undefined;
    this.triggerTrees = options.triggers ?? [];
    this.triggers = options.triggers?.map((tree) => ({ value: compileValue(tree), seen: Number.NaN }));
    this.inputs = [...new Set(parts.flatMap(({ tree }) => readingsOf(tree).map(({ node }) => node)))];
  }

  at(index?: Int32Array): Tree {
    const tree = this.readings.get(index) ?? read(this.reading(index));
    this.readings.set(index, tree);
    return tree;
  }

  /** Its inputs must be up to date. `edition` is a new number whenever the parameters have changed. */
  evaluate(edition: number): void {
    let isCurrent = edition === this.edition && this.lasts;
    for (const trigger of this.triggers ?? []) {
      const value = trigger.value();
      isCurrent &&= Object.is(value, trigger.seen);
      trigger.seen = value;
    }
    if (isCurrent) return;

    this.edition = edition;
    this.steps ??= this.compile();
    for (const step of this.steps) step();
  }

  private reading(index?: Int32Array): Reading {
    return {
      name: "a term of the equation",
      dimension: NUMBER,
      varies: !this.isUniform,
      node: this,
      index,
      emit: (emitter) => {
        const site = index ? `${emitter.host(this.beside(index))}[i]` : "i";
        return `${emitter.host(this.values)}[${this.isUniform ? 0 : site}]`;
      },
    };
  }

  /** A list as a loop should have it: in the heap if the values are, so that the loop can be vectorised. */
  private beside<List extends Sites | undefined>(list: List): List {
    const heap = Heap.of(this.values);
    return heap && typeof list === "object" ? (lastingCopy(heap, list) as List) : list;
  }

  private compile(): (() => void)[] {
    const { values, parts, chain } = this;
    const steps: (() => void)[] = [];

    if (parts.length === 1 && !parts[0].into && !parts[0].outOf) {
      const loop = compileLoop([parts[0].tree]);
      const sites = this.beside(parts[0].sites);
      steps.push(() => loop(sites, values));
    } else if (parts.length > 0) {
      steps.push(() => clear(values));
      for (const { tree, sites: given, into, outOf } of parts) {
        const scatter = compileScatter(
          tree,
          this.isUniform ? "first" : this.beside(into),
          this.beside(outOf),
        );
        const sites = this.beside(given);
        steps.push(() => scatter(sites, values));
      }
    }

    if (chain) steps.push(() => accumulate(values, chain));
    return steps;
  }
}

function accumulate(values: Float64Array, { order, previous }: Chain): void {
  for (let k = 0; k < order.length; k++) values[order[k]] += values[previous[order[k]]];
}

/** All that some nodes depend on, themselves included. Each comes after its inputs. */
export function ancestry(outputs: readonly Node[]): Node[] {
  const ordered = new Set<Node>();
  const roots = [...outputs];

  const visit = (node: Node): void => {
    if (ordered.has(node)) return;
    for (const input of node.inputs) visit(input);
    if (node.balance) {
      visit(node.balance.guess);
      roots.push(node.balance.residual());
    }
    ordered.add(node);
  };

  for (const root of roots) visit(root);
  return [...ordered];
}

/** Those of the `ordered` nodes that are implicit, are among `variables`, or read any such. */
export function dependants(ordered: readonly Node[], variables: readonly Node[] = []): Set<Node> {
  const found = new Set(variables);
  for (const node of ordered) {
    if (node.balance || node.inputs.some((input) => found.has(input))) found.add(node);
  }
  return found;
}

export function countOf(sites: Sites): number {
  return typeof sites === "number" ? sites : sites.length;
}

/** The length of an array that has an entry for each of the sites, which are in ascending order. */
export function extentOf(sites: Sites): number {
  return typeof sites === "number" ? sites : (sites.at(-1) ?? -1) + 1;
}
