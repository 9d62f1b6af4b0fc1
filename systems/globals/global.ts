import { brief, RunError } from "../../src/core/errors.ts";
import type { Binding, Tree } from "../../src/expr/tree.ts";
import type { Expression } from "../../src/model/settings.ts";
import { defineService } from "../../src/model/system.ts";
import type { Node } from "../../src/numerics/graph/node.ts";

/** One number for the whole model, which follows an ordinary differential equation. */
export interface Global {
  readonly name: string;
  readonly binding: Binding;
  /** Holds the one value. */
  readonly value: Float64Array;
  /** Its derivative in time. Asked for in the second round of building. */
  rate(): Tree;
  /** Present if `value` holds more than one number, as for the edge of a domain: the rates of all. */
  rates?(): Node;
  /** The strength of its noise, as written. */
  readonly noise?: Expression;
  /** Set by a system that integrates this global together with its own unknowns. */
  isAdopted: boolean;
}

export const GLOBALS = defineService<readonly Global[]>("globals");

/** `reason` reads on from the name. */
export function globalFault({ name, rates }: Global, reason: string, time: number): RunError {
  return new RunError(`${rates ? name : `the global "${name}"`} ${reason} at t = ${brief(time)}`);
}
