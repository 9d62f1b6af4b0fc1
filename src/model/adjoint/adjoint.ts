import { InputError } from "../../core/errors.ts";
import { type Binding, bindingsOf, read, type Tree } from "../../expr/tree.ts";
import { Node } from "../../numerics/graph/node.ts";
import { ReverseSweep } from "../../numerics/graph/reverse-sweep.ts";
import type { Model } from "../model.ts";
import { isForcing } from "../timetable.ts";
import {
  DISCRETISER,
  type Discretiser,
  LEVELS,
  type Reverse,
  type ReversibleProcess,
  type Variable,
} from "./contract.ts";
import { Tape } from "./tape.ts";

const JUMPS = ["<", "<=", ">", ">=", "==", "!=", "floor", "ceil", "round", "sign"];

/**
 * The reverse pass of one model. A cotangent is the derivative of the cost by a value, as far as the pass has got. Only
 * what depends on the varied parameters has one. On a domain that moves, a field's is by its amounts.
 */
export class Adjoint {
  readonly tape: Tape = new Tape();
  readonly variables = new Map<Binding, Variable>();
  /** All the expressions of the model's steps and starting values. */
  readonly reads: readonly Tree[];
  /** The cotangents of the variables of the stage before, as it ended. Present if the gradient goes on there. */
  readonly handedBack?: Map<Binding, Float64Array>;

  private readonly cotangents = new Map<Binding | Node, Float64Array>();
  private readonly sweeps: ReverseSweep[] = [];
  private readonly space?: Discretiser;

  /** `varied` are parameters and lists of levels. With `variesState`, the whole starting state is varied too. */
  constructor(
    readonly model: Model,
    varied: readonly Binding[],
    variesState: boolean | "inherited",
  ) {
    if (variesState === "inherited") this.handedBack = new Map();
    this.space = model.find(DISCRETISER);
    const lists = [...(model.find(LEVELS)?.values() ?? [])];
    for (const binding of varied) {
      const levels = lists.find((list) => list.binding === binding);
      this.cotangents.set(binding, new Float64Array(levels?.values.length ?? 1));
    }

    const ofProcesses = model.processes.map(
      (process) => process.reverse?.() ?? refuse(`the step "${process.name}" has no derivative`),
    );
    const ofStart = model.startReverses.flatMap((reverse) => reverse?.() ?? []);
    const early = varied.find((binding) => model.parameters.isReadAtStart(binding));
    if (early && ofStart.length < model.startReverses.length)
      refuse(`${early.name} shapes the starting state, a part of which has no derivative`);

    this.reads = [...ofStart, ...ofProcesses].flatMap(({ reads }) => reads);
    this.activate([...ofStart, ...ofProcesses], variesState !== false);
    for (const reverse of ofStart) reverse.begin(this);
    for (const [k, reverse] of ofProcesses.entries()) this.follow(model.processes[k], reverse);
  }

  cotangentOf(binding: Binding): Float64Array | undefined {
    return this.cotangents.get(binding);
  }

  /** Gives a cotangent to a node that holds a method's own values, such as those of a stage. */
  addVariable(node: Node): Float64Array {
    const cotangent = new Float64Array(node.values.length);
    this.cotangents.set(node, cotangent);
    return cotangent;
  }

  /** Whether any of the trees depends on what is varied. */
  isActive(...trees: readonly Tree[]): boolean {
    return [...bindingsOf(trees)].some((binding) => this.cotangents.has(binding));
  }

  /** A node for a tree that has one value. */
  nodeOf(tree: Tree): Node {
    return new Node(new Float64Array(1), [{ tree: this.space?.onVoxels(tree) ?? tree, sites: 1 }]);
  }

  /** A function that brings nodes up to date. */
  plan(nodes: readonly Node[]): () => void {
    return (
      this.space?.evaluator.plan(nodes) ??
      (() => {
        for (const node of nodes) node.evaluate(0);
      })
    );
  }

  /** `owner` is what the nodes belong to, for a refusal. */
  sweep(owner: string, outputs: readonly Node[]): ReverseSweep {
    const { space, model } = this;
    const context = {
      cotangentOf: (source: Binding | Node) => this.cotangents.get(source),
      clock: model.world.clock,
      evaluator: space?.evaluator,
      expand: (binding: Binding) => (this.isActive(read(binding)) ? space?.extreme(binding) : undefined),
    };
    try {
      return this.sweeps[this.sweeps.push(new ReverseSweep(context, outputs)) - 1];
    } catch (error) {
      throw error instanceof InputError ? refuse(`in ${owner}, ${error.message}`) : error;
    }
  }

  /**
   * Refuses a jump that what is varied would move, as the steps' derivative does not see it. With `endsSteps`, steps
   * end on the jumps in time, and `Switches` accounts for those.
   */
  requireSmooth(owner: string, roots: readonly Tree[], endsSteps: boolean): void {
    const trees = new Set(roots);
    for (const tree of trees) {
      if (tree.kind === "number") continue;
      for (const inner of tree.kind === "call" ? tree.args : (tree.binding.reads ?? [])) trees.add(inner);
      if (tree.kind !== "call" || !JUMPS.includes(tree.operation.name) || this.model.isConstant(tree))
        continue;

      const cause = [...bindingsOf([tree])].find((binding) => this.cotangents.has(binding));
      const isTimed = isForcing(this.model, tree);
      if (!cause || (isTimed && endsSteps)) continue;
      const advice = isTimed
        ? "that needs the adaptive or the alternating method"
        : "write it with min(), max() or a smooth step such as tanh()";
      refuse(`in ${owner}, "${tree.operation.name}" makes a jump that moves with ${cause.name}; ${advice}`);
    }
  }

  /** Returns a function that copies the variables that some trees read. That returns one which puts them back. */
  memoryOf(trees: readonly Tree[], except: readonly Variable[] = []): () => () => void {
    const arrays = [...new Set([...bindingsOf(trees), ...(this.space?.geometry ?? [])])]
      .filter((binding) => !except.some((own) => own.binding === binding))
      .flatMap((binding) => this.variables.get(binding)?.values ?? []);
    return () => this.tape.remember(arrays);
  }

  /** Completes the parameters' cotangents. It is due before anything but the time or a variable is put back. */
  flush(): void {
    for (const sweep of this.sweeps) sweep.flush();
  }

  reset(): void {
    this.flush();
    for (const cotangent of this.cotangents.values()) cotangent.fill(0);
  }

  private activate(reverses: readonly Reverse[], isAll: boolean): void {
    for (const variable of reverses.flatMap(({ changes }) => changes))
      this.variables.set(variable.binding, variable);

    for (let known = -1; known < this.cotangents.size; ) {
      known = this.cotangents.size;
      for (const { changes, reads } of reverses) {
        if (!isAll && !this.isActive(...reads, ...changes.map(({ binding }) => read(binding)))) continue;
        for (const { binding, values } of changes) {
          const cotangent = this.cotangents.get(binding) ?? new Float64Array(values.length);
          this.cotangents.set(binding, cotangent).set(this.space?.variable(binding) ?? binding, cotangent);
        }
      }
    }
  }

  private follow(process: ReversibleProcess, { changes, reads, begin }: Reverse): void {
    if (!changes.some(({ binding }) => this.cotangents.has(binding))) return;
    begin(this);
    const remember = this.memoryOf(reads, changes);
    const advance = process.advance.bind(process);
    process.advance = (dt, count) => {
      advance(dt, count);
      this.tape.record(remember());
    };
  }
}

/** The model is sound, but a step of it has no derivative. */
export class NoGradient extends InputError {}

export function refuse(reason: string): never {
  throw new NoGradient(`there is no gradient: ${reason}`);
}
