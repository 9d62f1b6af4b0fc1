import { arrayBinding } from "../../src/expr/binding.ts";
import { compileLoop, type Loop } from "../../src/expr/compile.ts";
import { read, type Tree } from "../../src/expr/tree.ts";
import type { Place } from "../../src/model/settings.ts";
import type { Cells } from "../cells/cells.ts";

/** A number for each owner of sites, which is 0 for the medium and walls. The array is replaced as the world grows. */
export interface Coefficient {
  values: Float64Array;
}

export type CoefficientRule = "finite" | "zero or more";

interface Entry {
  coefficient: Coefficient;
  tree: Tree;
  placeFor(entity: number): Place | undefined;
  must: CoefficientRule;
}

/** The values that energy terms read for each cell. All are worked out in one loop, and hold for a tick. */
export class Coefficients {
  private readonly entries: Entry[] = [];
  private evaluate?: Loop;

  constructor(private readonly cells: Cells) {}

  /** `placeFor` gives the setting to blame for a bad value in a cell; without one, any value will do. */
  add(
    tree: Tree,
    placeFor: Entry["placeFor"] = () => undefined,
    must: CoefficientRule = "finite",
  ): Coefficient {
    const coefficient = { values: this.cells.model.world.heap.float64(this.cells.entities.capacity) };
    this.entries.push({ coefficient, tree, placeFor, must });
    this.evaluate = undefined;
    return coefficient;
  }

  /** A tree that reads what another came to at the start of the tick. */
  held(tree: Tree): Tree {
    const coefficient = this.add(tree);
    return read(arrayBinding("a held value", {}, () => coefficient.values));
  }

  refresh(entities: Int32Array): void {
    const { entries } = this;
    const { capacity } = this.cells.entities;
    for (const { coefficient } of entries)
      if (coefficient.values.length < capacity)
        coefficient.values = this.cells.model.world.heap.resize(coefficient.values, capacity);
    this.evaluate ??= compileLoop(entries.map(({ tree }) => tree));
    this.evaluate(entities, ...entries.map(({ coefficient }) => coefficient.values));
    for (const entry of entries) this.check(entry, entities);
  }

  private check({ coefficient: { values }, placeFor, must }: Entry, entities: Int32Array): void {
    const least = must === "finite" ? -Number.MAX_VALUE : 0;
    for (let k = 0; k < entities.length; k++) {
      const value = values[entities[k]];
      if (value >= least && value <= Number.MAX_VALUE) continue;
      const place = placeFor(entities[k]);
      if (place) throw this.cells.faultIn(entities[k], place, `this must be ${must}, but it is ${value}`);
    }
  }
}
