import { compileLoop, compileValue, type Loop } from "../../src/expr/compile.ts";
import { type Tree, varies } from "../../src/expr/tree.ts";
import type { Place } from "../../src/model/settings.ts";
import type { Cells } from "./cells.ts";

const RULES = {
  finite: [-Number.MAX_VALUE, Number.MAX_VALUE],
  positive: [Number.MIN_VALUE, Number.MAX_VALUE],
  "zero or more": [0, Number.MAX_VALUE],
  "from 0 to 1": [0, 1],
} as const;

/** What a setting's values must be, and where in the scenario it stands for a given cell. */
export interface Requirement {
  name: string;
  must: keyof typeof RULES;
  placeOf(entity: number): Place;
}

/** An expression's value in many cells, as of the last `refresh`. One that is the same for all is stored once. */
export class CellValues {
  readonly varies: boolean;

  /** In the heap. */
  values: Float64Array;
  /** Takes an entity to its index in `values`. */
  readonly mask: number;

  private readonly evaluate: Loop;

  constructor(
    private readonly cells: Cells,
    readonly tree: Tree,
    private readonly requirement?: Requirement,
  ) {
    this.varies = varies(tree);
    this.values = cells.model.world.heap.float64(1);
    this.mask = this.varies ? -1 : 0;
    if (this.varies) this.evaluate = compileLoop([tree]);
    else {
      const value = compileValue(tree);
      this.evaluate = (_, out) => out.fill(value());
    }
  }

  at(entity: number): number {
    return this.values[entity & this.mask];
  }

  refresh(entities: Int32Array): void {
    const {
      entities: { capacity },
      model,
    } = this.cells;
    if (this.varies) this.values = model.world.heap.atLeast(this.values, capacity);
    this.evaluate(entities, this.values);
    if (!this.requirement) return;
    const { name, must, placeOf } = this.requirement;
    const range = RULES[must];
    for (let k = 0; k < entities.length && (this.varies || k === 0); k++) {
      const value = this.at(entities[k]);
      if (value >= range[0] && value <= range[1]) continue;
      throw this.cells.faultIn(
        entities[k],
        placeOf(entities[k]),
        `${name} must be ${must}, but it is ${value}`,
      );
    }
  }
}
