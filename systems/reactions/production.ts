import type { Binding, Tree } from "../../src/expr/tree.ts";
import type { Place } from "../../src/model/settings.ts";
import { defineService } from "../../src/model/system.ts";

/** What reactions add to one species' rate of change, and the first of them that does. */
export interface Production {
  readonly rate: Tree;
  readonly place: Place;
}

export type Productions = ReadonlyMap<Binding, Production>;

/** For globals and fields. Their own solvers add it to what the scenario writes for them. */
export const PRODUCTION = defineService<Productions>("production");

/** For cell variables, by the index of the cell's state. */
export const PRODUCTION_IN_CELLS = defineService<readonly Productions[]>("production in cells");
