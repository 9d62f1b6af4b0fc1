import { call, type Formula, named, numeral } from "../../src/io/readers/sbml/formula.ts";
import type { Reaction, SbmlEvent } from "../../src/io/readers/sbml/model.ts";
import type { Equations } from "./equations.ts";

/** A reaction among unknowns that are all measured alike. Each side gives how many of each take part. */
export interface Step {
  readonly about?: string;
  readonly reactants: ReadonlyMap<string, number>;
  readonly products: ReadonlyMap<string, number>;
  readonly rate: Formula;
}

/** A reaction's law is an amount per time, so it makes one step for each compartment that it changes. */
export function stepsOf({ id, about, reactants, products }: Reaction, equations: Equations): Step[] {
  const byVolume = new Map<
    string | undefined,
    Step & Record<"reactants" | "products", Map<string, number>>
  >();
  const others: Step[] = [];

  for (const [side, participants] of [
    ["reactants", reactants],
    ["products", products],
  ] as const) {
    for (const { species, stoichiometry } of participants) {
      const name = equations.amounts.get(species) ?? species;
      const reacts = equations.unknowns.get(name)?.reacts;
      if (!reacts) continue;
      const rate = reacts.volume ? call("/", named(id), named(reacts.volume)) : named(id);
      const fresh = {
        about,
        reactants: new Map<string, number>(),
        products: new Map<string, number>(),
        rate,
      };

      const count = stoichiometry.kind === "number" ? stoichiometry.value : NaN;
      if (count >= 1e-3 && count <= 1e9) {
        const step = byVolume.get(reacts.volume) ?? fresh;
        byVolume.set(reacts.volume, step);
        step[side].set(name, (step[side].get(name) ?? 0) + count);
      } else {
        // A stoichiometry that cannot stand in a reaction's text goes into the rate.
        fresh[side].set(name, 1);
        others.push({ ...fresh, rate: call("*", stoichiometry, rate) });
      }
    }
  }
  return [...byVolume.values(), ...others];
}

/** What an event gives the unknowns. A compartment that changes size keeps the amounts in it. */
export function jumpsOf({ assignments }: SbmlEvent, equations: Equations): Map<string, Formula> {
  const jumps = new Map<string, Formula>();
  for (const { id, species, rate } of equations.model.quantities.values()) {
    const value = assignments.get(id);
    const amount = equations.amounts.get(id);
    const size = species ? named(species.compartment) : numeral(1);
    const newSize = species && !species.readsAsAmount ? assignments.get(species.compartment) : undefined;

    if (value && amount) jumps.set(amount, call("*", value, size));
    else if (rate && newSize) jumps.set(id, call("/", call("*", value ?? named(id), size), newSize));
    else if (value) jumps.set(id, value);
  }
  return jumps;
}

/**
 * Whether an event must be settled before the others of its moment act. Our events either read both their condition and
 * their values then, or neither, so a mixture is refused where it could matter.
 */
export function isFirm(event: SbmlEvent, equations: Equations): boolean {
  const others = equations.model.events.filter((other) => other !== event);
  const changed = others.flatMap((other) => [...jumpsOf(other, equations).keys()]);
  const isTouched = (formula: Formula): boolean => {
    const read = equations.variablesIn(formula);
    return changed.some((name) => read.has(name));
  };

  const needs = new Set<boolean>();
  if (isTouched(event.trigger)) needs.add(event.isPersistent);
  if ([...jumpsOf(event, equations).values()].some(isTouched)) needs.add(event.usesTriggerValues);
  if (needs.size > 1)
    event.fail(
      `other events change what "${event.id}" reads, and then only persistent = useValuesFromTriggerTime is supported`,
    );
  return needs.has(true);
}
