import type { Process } from "../../core/scheduler.ts";
import type { Binding, Tree } from "../../expr/tree.ts";
import type { Evaluator } from "../../numerics/graph/evaluator.ts";
import type { Node } from "../../numerics/graph/node.ts";
import { defineService } from "../system.ts";
import type { Adjoint } from "./adjoint.ts";

/** A part of the state that has a cotangent, such as a field or a global. */
export interface Variable {
  readonly binding: Binding;
  readonly values: Float64Array;
}

/** How a process or a start action is reversed. */
export interface Reverse {
  /** What it changes, and the expressions from which it does so. */
  readonly changes: readonly Variable[];
  readonly reads: readonly Tree[];
  /**
   * Called once, before the run. From then on each step leaves on `adjoint.tape` how to take the cotangents of what it
   * changes back to where it began. By then a process finds all other variables as they were in its step.
   */
  begin(adjoint: Adjoint): void;
}

export interface ReversibleProcess extends Process {
  reverse?(): Reverse;
}

/** A list of numbers that expressions pick from, such as the levels of a schedule. */
export interface Levels extends Variable {
  /** `values` are in the declared unit, and so is their cotangent. */
  set(values: ArrayLike<number>): void;
}

/** By name. */
export const LEVELS = defineService<Map<string, Levels>>("levels");

/** What the reverse pass needs of the system that discretises expressions on the grid. */
export interface Discretiser {
  readonly evaluator: Evaluator;
  /** The variables that all expressions on the grid depend on. */
  readonly geometry: readonly Binding[];
  onVoxels(tree: Tree): Tree;
  variable(binding: Binding): Node | undefined;
  /** A tree with a derivative for `min` or `max` over the grid. */
  extreme(binding: Binding): Tree | undefined;
}

export const DISCRETISER = defineService<Discretiser>("discretiser");
