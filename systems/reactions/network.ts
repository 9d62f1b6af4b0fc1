import { type Dimension, power, quotient, TIME } from "../../src/expr/dimension.ts";
import { add, multiply, raise, subtract } from "../../src/expr/operations.ts";
import type { Scope } from "../../src/expr/scope.ts";
import { type Binding, number, read, type Tree } from "../../src/expr/tree.ts";
import type { Model } from "../../src/model/model.ts";
import { blame, type Expression, fail, type Place } from "../../src/model/settings.ts";
import { type ChemicalEquation, parseEquation, type Side } from "./equation.ts";
import type { Production } from "./production.ts";
import type { ReactionSettings } from "./schema.ts";

/** What a reaction takes place in: its species, in the order of the names, and where its rate is read. */
export type Vessel = (
  names: readonly string[],
  place: Place,
) => {
  species: Binding[];
  scope: Scope;
  /** That of a rate, if it is not per volume. */
  dimension?: Dimension;
};

/** The net rate at which reactions make each species that they change. */
export function netProduction(
  model: Model,
  reactions: readonly ReactionSettings[],
  vessel: Vessel,
): Map<Binding, Production> {
  const totals = new Map<Binding, Production>();
  for (const settings of reactions) {
    const place: Place = [settings, "reaction"];
    const equation = blame(place, () => parseEquation(settings.reaction));
    const { reactants, products } = equation;
    const names = [...new Set([...reactants.keys(), ...products.keys()])];
    const { species, scope, dimension = quotient(species[0].dimension, TIME) } = vessel(names, place);
    requireOneLaw(settings, equation);
    const rate = rateOf(model, scope, dimension, settings, equation, (name) => species[names.indexOf(name)]);
    for (const [k, binding] of species.entries()) {
      const made = (products.get(names[k]) ?? 0) - (reactants.get(names[k]) ?? 0);
      if (made === 0) continue;
      const before = totals.get(binding) ?? { rate: number(0), place };
      const change = multiply(number(Math.abs(made)), rate);
      totals.set(binding, { ...before, rate: (made > 0 ? add : subtract)(before.rate, change) });
    }
  }
  return totals;
}

/** The written law, or catalyst x (forward x the reactants - reverse x the products). */
function rateOf(
  model: Model,
  scope: Scope,
  dimension: Dimension,
  { rate, forward, reverse, by }: ReactionSettings,
  { reactants, products }: ChemicalEquation,
  speciesNamed: (name: string) => Binding,
): Tree {
  if (rate) return model.formula(rate, scope, dimension);
  const catalyst = by && model.term(by, scope);
  const massAction = (constant: Expression | undefined, side: Side): Tree => {
    if (!constant) return number(0);
    let own: Dimension = quotient(dimension, catalyst?.dimension ?? {});
    for (const [name, count] of side) own = quotient(own, power(speciesNamed(name).dimension, count));
    const factor = model.formula(constant, scope, own);
    const value = model.isConstant(factor) ? model.compileUniform(constant, factor)() : 0;
    if (value < 0) fail(constant, `a rate constant must be zero or more, but this is ${value}`);
    return [...side].reduce(
      (tree, [name, count]) => multiply(tree, raise(read(speciesNamed(name)), number(count))),
      factor,
    );
  };
  const net = subtract(massAction(forward, reactants), massAction(reverse, products));
  return multiply(catalyst?.tree ?? number(1), net);
}

function requireOneLaw(settings: ReactionSettings, { isReversible }: ChemicalEquation): void {
  const { rate, forward, reverse } = settings;
  if (rate) {
    const idle = (["forward", "reverse", "by"] as const).find((key) => settings[key]);
    if (idle) fail([settings, idle], `"rate" is the whole law, so "${idle}" has nothing to do`, "key");
    return;
  }
  if (!forward) fail(settings, 'say how fast this goes: give a "forward" constant, or a "rate"');
  if (isReversible && !reverse) fail(settings, 'a reaction with "<->" needs a "reverse" constant');
  if (reverse && !isReversible) fail(reverse, 'a reaction that also runs back is written with "<->"', "key");
}
