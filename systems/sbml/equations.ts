import { LIMITS } from "../../src/core/limits.ts";
import { TOO_DEEP } from "../../src/expr/parse.ts";
import { call, type Formula, leavesOf, named, namesIn, numeral } from "../../src/io/readers/sbml/formula.ts";
import { freshName, type Quantity, type SbmlModel } from "../../src/io/readers/sbml/model.ts";

/** Something that is integrated, or at least remembered. */
export interface Unknown {
  readonly about?: string;
  readonly initial: Formula;
  readonly rate?: Formula;
  /** For a species that reactions may change: what their amounts per time are divided by, if anything. */
  readonly reacts?: { readonly volume?: string };
}

/** An SBML model as parameters, definitions and unknowns, by their ids. */
export class Equations {
  readonly parameters = new Map<string, { value: number; about?: string }>();
  readonly definitions = new Map<string, Formula>();
  /** Each comes after those that its starting value reads. */
  readonly unknowns = new Map<string, Unknown>();
  /** By species, the unknown that holds its amount, where its concentration follows a changing compartment. */
  readonly amounts = new Map<string, string>();

  private readonly taken: Set<string>;
  private readonly setByEvents: ReadonlySet<string>;
  private readonly laws: ReadonlyMap<string, Formula>;
  private readonly settled = new Set<string>();
  private readonly waiting: string[] = [];

  /** The scenario itself gives the `inputs` their values. */
  constructor(
    readonly model: SbmlModel,
    private readonly inputs: ReadonlySet<string>,
  ) {
    const { quantities, reactions, events, constraints } = model;
    this.taken = new Set([...quantities.keys(), ...[...reactions, ...events].map(({ id }) => id)]);
    this.setByEvents = new Set(events.flatMap(({ assignments }) => [...assignments.keys()]));
    this.laws = new Map(reactions.map(({ id, law }) => [id, law]));

    // A quantity without a value is no fault until something reads it.
    const hasValue = ({ value, initial, rule, rate, kind }: Quantity): boolean =>
      kind === "species" || (value ?? initial ?? rule ?? rate) !== undefined;
    for (const quantity of quantities.values()) if (hasValue(quantity)) this.settle(quantity.id);
    for (const id of [...this.laws.keys(), ...this.setByEvents]) this.settle(id);

    const later = [
      ...[...quantities.values()].flatMap(({ rate }) => rate ?? []),
      ...reactions.flatMap(({ reactants, products }) =>
        [...reactants, ...products].map((each) => each.stoichiometry),
      ),
      ...events.flatMap(({ trigger, delay, assignments }) =>
        [trigger, delay ?? [], ...assignments.values()].flat(),
      ),
      ...constraints.map(({ condition }) => condition),
      ...[...this.unknowns.values()].flatMap(({ reacts }) => (reacts?.volume ? named(reacts.volume) : [])),
    ];
    for (const formula of later) this.needing(formula);
  }

  /** Every name that the equations use. */
  get ids(): ReadonlySet<string> {
    return this.taken;
  }

  /** The unknowns and inputs that a formula reads, directly or through definitions. */
  variablesIn(formula: Formula): Set<string> {
    const names = new Set(namesIn(formula));
    for (const name of names) {
      const definition = this.definitions.get(name);
      for (const inner of definition ? namesIn(definition) : []) names.add(inner);
    }
    return new Set([...names].filter((name) => this.unknowns.has(name) || this.inputs.has(name)));
  }

  /** Gives an id its place, after all that its value at the start depends on. */
  private settle(id: string): void {
    if (this.settled.has(id) || this.inputs.has(id)) return;
    const quantity = this.model.quantities.get(id);
    const refuse = (reason: string): void =>
      (quantity ?? this.model.reactions.find((reaction) => reaction.id === id))?.fail(reason);
    if (this.waiting.includes(id))
      refuse(
        `the values are circular: ${[...this.waiting.slice(this.waiting.indexOf(id)), id].join(" -> ")}`,
      );
    if (this.waiting.length > LIMITS.expressionDepth / 2) refuse(`with the rules written out, ${TOO_DEEP}`);

    this.waiting.push(id);
    const formula = quantity?.rule ?? this.laws.get(id);
    if (formula) this.definitions.set(id, this.needing(formula));
    else if (quantity?.species) this.placeSpecies(quantity, quantity.species);
    else if (quantity) this.placeOther(quantity);
    this.waiting.pop();
    this.settled.add(id);
  }

  private needing(formula: Formula): Formula {
    for (const name of namesIn(formula)) this.settle(name);
    return formula;
  }

  private placeOther(quantity: Quantity): void {
    const { id, about, initial, rate } = quantity;
    if (initial) this.needing(initial);
    if (rate || this.setByEvents.has(id) || (initial && !this.isFixed(initial)))
      this.unknowns.set(id, { about, rate, initial: initial ?? this.startingValue(quantity) });
    else if (initial) this.definitions.set(id, initial);
    else this.addConstant(id, givenValue(quantity), about);
  }

  private placeSpecies(quantity: Quantity, traits: NonNullable<Quantity["species"]>): void {
    const { id, about, rate } = quantity;
    const { compartment, readsAsAmount, valueIsAmount, isBoundary } = traits;
    const size = named(compartment);
    const keepsAmount = !readsAsAmount && !rate && this.changes(compartment);
    const holdsAmount = readsAsAmount || keepsAmount;

    const given = quantity.initial ?? this.startingValue(quantity);
    const givenIsAmount = quantity.initial ? readsAsAmount : valueIsAmount;
    const initial = this.needing(
      givenIsAmount === holdsAmount ? given : call(holdsAmount ? "*" : "/", given, size),
    );
    const reacts = isBoundary ? undefined : { volume: holdsAmount ? undefined : compartment };

    const name = keepsAmount ? freshName(`${id}_amount`, this.taken) : id;
    this.unknowns.set(name, { about, initial, rate, reacts });
    if (!keepsAmount) return;
    this.amounts.set(id, name);
    this.definitions.set(id, this.needing(call("/", named(name), size)));
  }

  /** As a parameter of its own, so that a run or a study can set it. */
  private startingValue(quantity: Quantity): Formula {
    const name = freshName(`initial_${quantity.id}`, this.taken);
    this.addConstant(name, givenValue(quantity));
    return named(name);
  }

  private addConstant(id: string, value: number, about?: string): void {
    if (Number.isFinite(value)) this.parameters.set(id, { value, about });
    else this.definitions.set(id, numeral(value));
  }

  private changes(id: string): boolean {
    const { rule, rate } = this.model.quantities.get(id) ?? {};
    return Boolean(rule ?? rate) || this.setByEvents.has(id) || this.inputs.has(id);
  }

  /** Whether a formula has the same value at all times, as far as can be told without following rules. */
  private isFixed(formula: Formula): boolean {
    const isConstant = (name: string): boolean =>
      this.parameters.has(name) ||
      (this.definitions.has(name) && !this.laws.has(name) && !this.changes(name) && !this.amounts.has(name));
    return leavesOf(formula).every((leaf) =>
      leaf.kind === "name" ? isConstant(leaf.name) : leaf.kind === "number",
    );
  }
}

function givenValue({ id, kind, value, fail }: Quantity): number {
  return (
    value ??
    fail(
      `the ${kind} "${id}" has no ${kind === "compartment" ? "size" : "value"}: give it one in the file, or under "inputs" in a scenario`,
    )
  );
}
