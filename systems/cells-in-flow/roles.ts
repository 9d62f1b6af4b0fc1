import type { Dimension } from "../../src/expr/dimension.ts";
import { choose } from "../../src/expr/operations.ts";
import { number } from "../../src/expr/tree.ts";
import { fail, type Place } from "../../src/model/settings.ts";
import { defineService } from "../../src/model/system.ts";
import { CellValues, type Requirement } from "../cells/cell-values.ts";
import type { Cells } from "../cells/cells.ts";
import { type CellState, sectionsOf } from "../cells/types.ts";
import { type CouplingSettings, couplingKeys } from "./schema.ts";

type Role = CouplingSettings["as"];
type Coefficient = Exclude<keyof CouplingSettings, "as">;

/** The role that each key belongs to, whether it is only for Potts cells, and whether that role needs it. */
const KEYS: Readonly<Record<Coefficient, { role: Role; isPotts: boolean; isNeeded: boolean }>> = {
  drag: { role: "carried", isPotts: true, isNeeded: true },
  above: { role: "solid", isPotts: false, isNeeded: false },
  pressure: { role: "solid", isPotts: true, isNeeded: false },
  permeability: { role: "porous", isPotts: false, isNeeded: true },
};

/** What each state of cell is to the flow. A state's `in_flow` replaces its type's as a whole. */
export class Roles {
  /** By state. */
  private readonly settings: (CouplingSettings & { place: Place })[];

  constructor(readonly cells: Cells) {
    this.settings = cells.states.map((state) => {
      const section = sectionsOf(state, "always").find((own) => couplingKeys.read(own).in_flow) ?? {};
      const given = couplingKeys.read(section).in_flow ?? "none";
      const settings = typeof given === "string" ? { as: given } : given;
      const place: Place = [section, "in_flow"];
      checkKeys(state, settings, place);
      return { ...settings, place };
    });
  }

  of(entity: number): Role {
    return this.settings[this.cells.cell.state[entity]].as;
  }

  states(...roles: Role[]): CellState[] {
    return this.cells.states.filter(({ index }) => roles.includes(this.settings[index].as));
  }

  placeOf({ index }: CellState): Place {
    return this.settings[index].place;
  }

  /** Whether any state has this key. */
  uses(key: Coefficient): boolean {
    return this.settings.some((settings) => settings[key]);
  }

  /** A key's value for each cell, and `otherwise` in those that lack it. */
  coefficient(
    key: Coefficient,
    dimension: Dimension,
    must: Requirement["must"],
    otherwise: number,
  ): CellValues {
    const { cells } = this;
    const tree = cells.states.reduce((others, state) => {
      const written = this.settings[state.index][key];
      if (!written) return others;
      return choose(cells.isIn([state]), cells.model.formula(written, cells.scope, dimension), others);
    }, number(otherwise));
    const placeOf = (entity: number): Place => this.placeOf(cells.stateOf(entity));
    return new CellValues(cells, tree, { name: key, must, placeOf });
  }
}

export const ROLES = defineService<Roles>("roles in the flow");

function checkKeys({ type }: CellState, settings: CouplingSettings, place: Place): void {
  for (const [key, { role, isPotts, isNeeded }] of Object.entries(KEYS)) {
    const written = settings[key as Coefficient];
    const applies = settings.as === role && (!isPotts || type.bodyName === "potts");
    const owner = `a ${role} cell${isPotts ? " with a potts body" : ""}`;
    if (written && !applies) fail(written, `only ${owner} has "${key}"`, "key");
    if (!written && applies && isNeeded)
      fail(place, `${owner} needs "${key}": write { as: ${role}, ${key}: ... }`);
  }
  const obstructs = settings.as === "solid" || settings.as === "porous";
  if (obstructs && !type.settings.radius && !type.settings.volume)
    fail(place, `${type.name} has no size, so it cannot be in the way: give it a "radius" or a "volume"`);
}
