import { type Dimension, NUMBER } from "../../src/expr/dimension.ts";
import { choose } from "../../src/expr/operations.ts";
import { number, type Tree } from "../../src/expr/tree.ts";
import type { Expression } from "../../src/model/settings.ts";
import { type CellState, type Inheritance, sectionsOf } from "../cells/types.ts";
import type { Coefficient, CoefficientRule } from "./coefficients.ts";
import type { Potts } from "./potts.ts";
import { energyKeys } from "./schema.ts";

export interface CoefficientOptions {
  /** Default: a pure number. */
  dimension?: Dimension;
  must?: CoefficientRule;
}

/** What the scenario says under one key of `energy`: for a state, or else its type, or else all Potts cells. */
export class TermSettings<Settings> {
  /** Each setting, with the states that it speaks for. */
  readonly users = new Map<Settings, CellState[]>();

  constructor(
    private readonly potts: Potts,
    key: string,
    inherit: Inheritance,
  ) {
    for (const state of potts.states) {
      const sections = sectionsOf(state, inherit).map((section) => energyKeys.read(section).energy);
      if (!state.dead || inherit === "always") sections.push(potts.settings.energy);
      const setting = sections
        .map((section) => (section as Record<string, Settings> | undefined)?.[key])
        .find((found) => found !== undefined);
      if (setting !== undefined) this.users.set(setting, [...(this.users.get(setting) ?? []), state]);
    }
  }

  of(entity: number): Settings | undefined {
    const state = this.potts.cells.stateOf(entity);
    return [...this.users].find(([, states]) => states.includes(state))?.[0];
  }

  /** One tree for all cells; it is 0 for those without the expression. */
  formula(find: (settings: Settings) => Expression | undefined, dimension = NUMBER): Tree {
    const { cells } = this.potts;
    let tree = number(0);
    for (const [settings, states] of this.users) {
      const written = find(settings);
      if (!written) continue;
      tree = choose(cells.isIn(states), cells.model.formula(written, cells.scope, dimension), tree);
    }
    return tree;
  }

  /** The same as a value for each cell, worked out once a tick. */
  coefficient(
    find: (settings: Settings) => Expression | undefined,
    { dimension, must }: CoefficientOptions = {},
  ): Coefficient {
    const placeFor = (entity: number): Expression | undefined => {
      const own = this.of(entity);
      return own === undefined ? undefined : find(own);
    };
    return this.potts.coefficients.add(this.formula(find, dimension), placeFor, must);
  }
}
