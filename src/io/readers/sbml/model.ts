import type { Formula } from "./formula.ts";

/** Something of the file that can be refused at its line. */
export interface Part {
  fail(reason: string): never;
}

/** Whatever has an id that stands for a number. */
export interface Quantity extends Part {
  readonly id: string;
  readonly kind: "compartment" | "species" | "parameter" | "stoichiometry";
  /** Its name for people, if that is more than the id. */
  readonly about?: string;
  /** The number that its own element gives. */
  readonly value?: number;
  readonly species?: SpeciesTraits;
  /** From an initial assignment, an assignment rule and a rate rule. */
  initial?: Formula;
  rule?: Formula;
  rate?: Formula;
}

export interface SpeciesTraits {
  readonly compartment: string;
  /** Whether its id stands for its amount, and not for its concentration. */
  readonly readsAsAmount: boolean;
  readonly valueIsAmount: boolean;
  /** No reaction changes it. */
  readonly isBoundary: boolean;
  /** The id of the parameter that multiplies what reactions do to it. */
  readonly conversionFactor?: string;
}

export interface Participant {
  readonly species: string;
  readonly stoichiometry: Formula;
}

export interface Reaction extends Part {
  readonly id: string;
  readonly about?: string;
  readonly reactants: readonly Participant[];
  readonly products: readonly Participant[];
  /** An amount per time. */
  readonly law: Formula;
}

export interface SbmlEvent extends Part {
  readonly id: string;
  readonly trigger: Formula;
  /** Absent if it is zero. */
  readonly delay?: Formula;
  /** Whether a trigger that holds at the start sets it off. */
  readonly atStart: boolean;
  /** Whether it still happens if its trigger is undone in the meantime. */
  readonly isPersistent: boolean;
  /** Whether its values are those of the moment when it was set off. */
  readonly usesTriggerValues: boolean;
  readonly assignments: ReadonlyMap<string, Formula>;
}

/** What should hold throughout a run. */
export interface Constraint extends Part {
  readonly condition: Formula;
  readonly message?: string;
}

/** What an SBML file says. A law's own parameters are among the quantities, as REACTION_PARAMETER. */
export interface SbmlModel {
  readonly name?: string;
  readonly level: number;
  readonly version: number;
  /** Its unit of time in seconds, if it states one. */
  readonly secondsPerUnit?: number;
  readonly quantities: ReadonlyMap<string, Quantity>;
  readonly reactions: readonly Reaction[];
  readonly events: readonly SbmlEvent[];
  readonly constraints: readonly Constraint[];
}

/** `wanted`, with as many underscores after it as make it new. It then joins those that are `taken`. */
export function freshName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  while (taken.has(name)) name += "_";
  taken.add(name);
  return name;
}
