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
  const { quantities } = equations.model;
  const set = [...assignments.keys()].flatMap((id) => quantities.get(id) ?? []);
  for (const { id, species, rate } of set.some(({ kind }) => kind === "compartment")
    ? quantities.values()
    : set) {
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

/** For each event, whether other events change what its trigger reads, and what its values read. */
export function interferenceIn(equations: Equations): { trigger: boolean; values: boolean }[] {
  const { events } = equations.model;
  const jumps = events.map((event) => jumpsOf(event, equations));
  const setters = new Map<string, number>();
  for (const name of jumps.flatMap((own) => [...own.keys()])) setters.set(name, (setters.get(name) ?? 0) + 1);

  return jumps.map((own, k) => {
    const isTouched = (formula: Formula): boolean =>
      [...equations.variablesIn(formula)].some((name) => (setters.get(name) ?? 0) > Number(own.has(name)));
    return { trigger: isTouched(events[k].trigger), values: [...own.values()].some(isTouched) };
  });
}
