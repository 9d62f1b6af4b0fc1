import { fail } from "../../src/model/settings.ts";
import type { StateSettings, TypeSettings } from "./schema.ts";

export interface CellType {
  readonly name: string;
  readonly index: number;
  readonly settings: TypeSettings;
  readonly bodyName: string;
  /** At least one: a type that lists none has a single state of its own name. */
  readonly states: CellState[];
}

export interface CellState {
  readonly name: string;
  /** Counts through the states of all types; the value of the `state` column. */
  readonly index: number;
  readonly type: CellType;
  readonly settings: StateSettings;
  readonly dead: boolean;
}

/** The parts of the scenario that speak for a state, its own first. Read another system's keys with its extension. */
export type Section = StateSettings | TypeSettings;

/** What a cell does stops when it dies; what it is made of (its stiffness, its adhesion) does not. */
export type Inheritance = "while alive" | "always";

export function sectionsOf(state: CellState, inherit: Inheritance): Section[] {
  return state.dead && inherit === "while alive" ? [state.settings] : [state.settings, state.type.settings];
}

/** A state's own value for a setting, or else its type's. */
export function settingOf<T>(
  state: CellState,
  inherit: Inheritance,
  read: (section: Section) => T | undefined,
): T | undefined {
  return sectionsOf(state, inherit)
    .map(read)
    .find((value) => value !== undefined);
}

export function listTypes(settings: Readonly<Record<string, TypeSettings>>): CellType[] {
  let count = 0;
  return Object.entries(settings).map(([name, own], index) => {
    const type: CellType = { name, index, settings: own, bodyName: own.body ?? "sphere", states: [] };
    if (own.states && Object.keys(own.states).length === 0)
      fail(own.states, "list at least one state, or leave this key out");
    for (const [stateName, state] of Object.entries<StateSettings>(own.states ?? { [name]: {} })) {
      type.states.push({ name: stateName, index: count++, type, settings: state, dead: state.dead ?? false });
    }
    return type;
  });
}

/** The state's name, with its type's in front if that says more. */
export function labelOf(state: CellState): string {
  return state.name === state.type.name ? state.name : `${state.type.name}.${state.name}`;
}

/** Every name for a set of states: a type, a state of any type, and `type.state`. */
export function listGroups(types: readonly CellType[]): Map<string, Set<CellState>> {
  const groups = new Map<string, Set<CellState>>();
  for (const state of types.flatMap((type) => type.states)) {
    if (state.type.settings.states && types.some((type) => type.name === state.name)) {
      fail(state.settings, `the name "${state.name}" is both a cell type and a state: rename one`, "key");
    }
    for (const name of [state.type.name, state.name, labelOf(state)])
      groups.set(name, (groups.get(name) ?? new Set()).add(state));
  }
  return groups;
}
