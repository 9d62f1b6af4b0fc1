import { compileValue } from "../../expr/compile.ts";
import { type Binding, bindingsOf, substitute, type Tree, varies } from "../../expr/tree.ts";
import { collect, type Evaluator } from "./evaluator.ts";
import { Jacobian } from "./jacobian.ts";
import { type Chain, type Node, type Part, readingsOf } from "./node.ts";
import { activity, type CotangentOf, pullbackOf } from "./pullback.ts";

export interface SweepContext {
  /** For variables and parameters. The sweep adds to these. */
  readonly cotangentOf: CotangentOf;
  readonly clock: { time: number };
  /** Absent where there is no grid, so that no node reads another. */
  readonly evaluator?: Evaluator;
  /** A tree with a derivative, to stand for a reduction that has none. */
  readonly expand?: (binding: Binding) => Tree | undefined;
}

/**
 * The transpose of the derivative of some nodes: it takes a cotangent for each, and hands it back to the variables and
 * the parameters. Nodes that seldom change gather their cotangents, and hand them on only when they must.
 */
export class ReverseSweep {
  private readonly cotangents = new Map<Node, Float64Array>();
  private readonly parts = new Map<Node, readonly Part[]>();
  private readonly pulls = new Map<Node, () => void>();
  /** Each from the outputs back: the nodes that follow from implicit ones, those that seldom change, and the rest. */
  private readonly late: Node[];
  private readonly lasting: Node[];
  private readonly early: Node[];

  private readonly plan: () => void;
  private readonly planLasting: () => void;
  private readonly balance?: { prepare(): void; pull(): void };
  /** The values on which the lasting nodes' derivatives depend, as they were at the time `heldSince`. */
  private readonly watched: { value: () => number; seen: number }[];
  private heldSince?: number;

  constructor(
    private readonly context: SweepContext,
    private readonly outputs: readonly Node[],
  ) {
    const ordered = this.ancestry();
    const cotangentOf: CotangentOf = (source) =>
      this.cotangents.get(source as Node) ?? context.cotangentOf(source);
    const isActive = activity(cotangentOf);
    const needs = new Map<Node, Node[]>();
    const lasting = new Set<Node>();
    const watched = new Set<Tree>();

    for (const node of ordered) {
      const parts = (this.parts.get(node) ?? []).filter(({ tree }) => isActive(tree));
      if (parts.length === 0 && !node.balance) continue;
      const cotangent = new Float64Array(node.values.length);
      const pullbacks = parts.map((part) => pullbackOf(part, cotangent, cotangentOf));
      this.cotangents.set(node, cotangent);
      needs.set(node, inputsOf(pullbacks.flatMap(({ trees }) => trees)));
      this.pulls.set(node, () => {
        if (node.chain) unwind(cotangent, node.chain);
        for (const { pull } of pullbacks) pull();
        cotangent.fill(0);
      });

      const trees = parts.map(({ tree }) => tree);
      const given = givenValues([...trees, ...node.triggerTrees], isActive);
      const inputsLast = inputsOf(trees).every(
        (input) => input.lasts && (lasting.has(input) || !cotangentOf(input)),
      );
      if (!node.lasts || !inputsLast || [...bindingsOf(given)].some(({ reads }) => reads)) continue;
      lasting.add(node);
      for (const tree of given) watched.add(tree);
    }

    const implicit = ordered.filter(({ balance }) => balance);
    const late = new Set(implicit);
    for (const node of ordered) if (this.inputsOf(node).some((input) => late.has(input))) late.add(node);
    const backwards = [...this.pulls.keys()].reverse().filter(({ balance }) => !balance);
    this.late = backwards.filter((node) => late.has(node));
    this.lasting = backwards.filter((node) => lasting.has(node));
    this.early = backwards.filter((node) => !late.has(node) && !lasting.has(node));

    const planFor = (nodes: readonly Node[], more: readonly Node[] = []): (() => void) =>
      context.evaluator?.plan([...nodes.flatMap((node) => needs.get(node) ?? []), ...more]) ?? (() => {});
    this.plan = planFor([...this.late, ...this.early], implicit);
    this.planLasting = planFor(this.lasting);
    this.watched = [...watched].map((tree) => ({ value: compileValue(tree), seen: Number.NaN }));
    if (implicit.length > 0) this.balance = this.balanceOf(implicit);
  }

  /** Takes the derivative at the present state. Any number of pulls may follow, until the state changes. */
  linearise(): void {
    if (this.watched.some(({ value, seen }) => !Object.is(value(), seen))) {
      this.flush();
      for (const watch of this.watched) watch.seen = watch.value();
    }
    this.plan();
    this.balance?.prepare();
  }

  /** The cotangent of each output is its seed times the factor. */
  pull(seeds: readonly (ArrayLike<number> | undefined)[], factor: number = 1): void {
    for (const [k, node] of this.outputs.entries()) {
      const [seed, cotangent] = [seeds[k], this.cotangents.get(node) ?? this.context.cotangentOf(node)];
      if (seed && cotangent) addScaled(cotangent, factor, seed);
    }
    this.sweep(this.late);
    this.balance?.pull();
    this.sweep(this.early);
    if (this.lasting.length > 0) this.heldSince ??= this.context.clock.time;
  }

  /** Hands on what the lasting nodes hold. It is due before anything but the time or a variable changes, and at the end. */
  flush(): void {
    if (this.heldSince === undefined) return;
    const { clock } = this.context;
    const now = clock.time;
    clock.time = this.heldSince;
    this.planLasting();
    this.sweep(this.lasting);
    clock.time = now;
    this.heldSince = undefined;
  }

  private sweep(nodes: readonly Node[]): void {
    for (const node of nodes) this.pulls.get(node)?.();
  }

  private inputsOf(node: Node): Node[] {
    return inputsOf((this.parts.get(node) ?? []).map(({ tree }) => tree));
  }

  /** Each node after its inputs, short of the variables. */
  private ancestry(): Node[] {
    const { cotangentOf, expand } = this.context;
    const ordered = new Set<Node>();
    const roots = [...this.outputs];
    const visit = (node: Node): void => {
      if (ordered.has(node) || cotangentOf(node)) return;
      const expanded = (part: Part): Part =>
        expand ? { ...part, tree: substitute(part.tree, expand) } : part;
      this.parts.set(node, node.parts.map(expanded));
      this.inputsOf(node).forEach(visit);
      if (node.balance) roots.push(node.balance.residual());
      ordered.add(node);
    };
    for (const root of roots) visit(root);
    return [...ordered];
  }

  /** Where R(z, rest) = 0, a cotangent c of z acts as the cotangent -(dR/dz)^-T c of R. */
  private balanceOf(implicit: readonly Node[]): ReverseSweep["balance"] {
    const residuals = implicit.map(({ balance }) => balance?.residual() as Node);
    const jacobian = new Jacobian(implicit, residuals);
    const factors = (this.context.evaluator as Evaluator).transposedFactors(jacobian);
    const ofImplicit = implicit.map((node) => ({ values: this.cotangents.get(node) as Float64Array }));

    const feeding = new Set(residuals);
    for (const node of feeding) for (const input of this.inputsOf(node)) feeding.add(input);
    const behindResiduals = this.late.filter((node) => feeding.has(node));

    return {
      prepare: () => {
        jacobian.update();
        factors.factorise();
      },
      pull: () => {
        collect(ofImplicit, factors.x.fill(0));
        factors.solve();
        let start = 0;
        for (const residual of residuals) {
          const cotangent = this.cotangents.get(residual);
          if (cotangent) addScaled(cotangent, -1, factors.x.subarray(start));
          start += residual.values.length;
        }
        this.sweep(behindResiduals);
        for (const { values } of ofImplicit) values.fill(0);
      },
    };
  }
}

/** out += factor x term. */
export function addScaled(out: Float64Array, factor: number, term: ArrayLike<number>): void {
  for (let i = 0; i < out.length; i++) out[i] += factor * term[i];
}

function inputsOf(trees: readonly Tree[]): Node[] {
  return [...new Set(trees.flatMap(readingsOf).map(({ node }) => node))];
}

/** The largest parts of some trees that are the same at every site, and have no cotangent. */
function givenValues(roots: readonly Tree[], isActive: (tree: Tree) => boolean): Tree[] {
  const given: Tree[] = [];
  const trees = new Set(roots);
  for (const tree of trees) {
    if (tree.kind === "number") continue;
    if (!isActive(tree) && !varies(tree) && readingsOf(tree).length === 0) given.push(tree);
    else if (tree.kind === "call") for (const arg of tree.args) trees.add(arg);
  }
  return given;
}

/** The transpose of a running sum. */
function unwind(cotangent: Float64Array, { order, previous }: Chain): void {
  for (let k = order.length - 1; k >= 0; k--) cotangent[previous[order[k]]] += cotangent[order[k]];
}
