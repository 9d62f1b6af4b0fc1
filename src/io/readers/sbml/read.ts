import { unknownName } from "../../../core/errors.ts";
import { readXml, type XmlElement } from "../xml.ts";
import { flagOf, idOf, labelOf, listed, numberOf, timeUnitOf } from "./attributes.ts";
import { call, type Formula, named, numeral } from "./formula.ts";
import { doubleIn, MathReader, type Meaning } from "./mathml.ts";
import {
  type Constraint,
  freshName,
  type Participant,
  type Quantity,
  type Reaction,
  type SbmlEvent,
  type SbmlModel,
} from "./model.ts";
import { refuseUnsupported } from "./supported.ts";

const NEWEST_VERSION: ReadonlyMap<number, number> = new Map([
  [2, 5],
  [3, 2],
]);

const OTHER_XML: ReadonlyMap<string, string> = new Map([
  [
    "PhysiCell_settings",
    'these are the settings of a PhysiCell project: "intima new NAME --from FILE" makes a scenario of them',
  ],
  ["CompuCell3D", "this is a model for CompuCell3D, of which only the PIFF file and the SBML files are read"],
  ["COPASI", "this is COPASI's own format: export it as SBML"],
  ["sedML", "this is SED-ML: give the SBML file that it names"],
]);

/** The file that was read last. Each variant, and each way of looking at it, asks for it again. */
let latest: { text: string; file: string; model: SbmlModel } | undefined;

/** Reads the core of SBML Levels 2 and 3. Whatever else would change the results is refused. */
export function readSbml(text: string, file: string): SbmlModel {
  if (latest?.text !== text || latest.file !== file) latest = { text, file, model: readAnew(text, file) };
  return latest.model;
}

function readAnew(text: string, file: string): SbmlModel {
  const root = readXml(text, file, ["notes", "annotation", "message"]);
  if (root.tag !== "sbml") root.fail(OTHER_XML.get(root.tag) ?? `this XML is <${root.tag}>, not SBML`);
  const [level, version] = ["level", "version"].map((name) => doubleIn(root.need(name), root));
  if (!(version <= (NEWEST_VERSION.get(level) ?? 0)))
    root.fail(
      `SBML Level ${level} Version ${version} is not supported: save it as Level 2, or Level 3 Version 2`,
    );
  refuseUnsupported(root);

  const model = root.child("model") ?? root.fail("this SBML has no <model>");
  const name = model.attributes.get("name") ?? model.attributes.get("id");
  return {
    name,
    level,
    version,
    secondsPerUnit: timeUnitOf(model, level),
    ...new Reader(model, level).contents(),
  };
}

class Reader {
  private readonly quantities = new Map<string, Quantity>();
  /** Every id of the model's one namespace. */
  private readonly ids = new Set<string>();
  private readonly reactionIds = new Set<string>();
  private readonly constants = new Set<string>();
  private readonly math: MathReader;

  constructor(
    private readonly model: XmlElement,
    private readonly level: number,
  ) {
    const functions = listed(model, "FunctionDefinitions").flatMap((element) => {
      const [id, math] = [this.claim(element), element.child("math")];
      return math ? [[id, math] as const] : [];
    });
    this.math = new MathReader(new Map(functions));
  }

  contents(): Pick<SbmlModel, "quantities" | "reactions" | "events" | "constraints"> {
    const { model, quantities } = this;
    const compartments = listed(model, "Compartments");
    const points = new Set(
      compartments.filter((each) => numberOf(each, "spatialDimensions") === 0).map(idOf),
    );
    for (const element of compartments) this.declare(element, "compartment", numberOf(element, "size"));
    for (const element of listed(model, "Species")) this.declareSpecies(element, points);
    for (const element of listed(model, "Parameters"))
      this.declare(element, "parameter", numberOf(element, "value"));

    const reactions = listed(model, "Reactions");
    for (const reaction of reactions) {
      this.reactionIds.add(this.claim(reaction));
      for (const reference of [...listed(reaction, "Reactants"), ...listed(reaction, "Products")]) {
        if (this.isNamed(reference))
          this.declare(reference, "stoichiometry", numberOf(reference, "stoichiometry"));
      }
    }

    for (const element of listed(model, "InitialAssignments")) this.attach(element, "symbol", "initial");
    for (const element of listed(model, "Rules"))
      this.attach(element, "variable", element.tag === "rateRule" ? "rate" : "rule");
    return {
      quantities,
      reactions: reactions.map((element) => this.reaction(element)),
      events: listed(model, "Events").flatMap((element, k) => this.event(element, k) ?? []),
      constraints: listed(model, "Constraints").flatMap((element) => this.constraint(element) ?? []),
    };
  }

  private claim(element: XmlElement): string {
    const id = idOf(element);
    if (this.ids.has(id)) element.fail(`the id "${id}" is used twice`);
    this.ids.add(id);
    return id;
  }

  private declare(
    element: XmlElement,
    kind: Quantity["kind"],
    value?: number,
    species?: Quantity["species"],
  ): void {
    const id = this.claim(element);
    this.quantities.set(id, { ...labelOf(element), kind, value, species });
    if (flagOf(element, "constant") ?? (this.level === 2 && kind !== "species")) this.constants.add(id);
  }

  private declareSpecies(element: XmlElement, points: ReadonlySet<string>): void {
    const compartment = this.existing(element, "compartment", "compartment").id;
    const [amount, concentration] = [
      numberOf(element, "initialAmount"),
      numberOf(element, "initialConcentration"),
    ];
    if (amount !== undefined && concentration !== undefined)
      element.fail(`the species "${idOf(element)}" has both an initial amount and an initial concentration`);

    this.declare(element, "species", amount ?? concentration, {
      compartment,
      readsAsAmount: this.flag(element, "hasOnlySubstanceUnits", false) || points.has(compartment),
      valueIsAmount: amount !== undefined,
      isBoundary: this.flag(element, "boundaryCondition", false),
      conversionFactor:
        element.attributes.get("conversionFactor") ?? this.model.attributes.get("conversionFactor"),
    });
  }

  private attach(element: XmlElement, attribute: string, role: "initial" | "rule" | "rate"): void {
    const quantity = this.existing(element, attribute);
    const formula = this.math.within(element, this.global);
    if (!formula) return;
    if (role !== "initial") this.requireVariable(quantity, element);

    const rivals = {
      initial: ["initial", "rule"],
      rule: ["initial", "rule", "rate"],
      rate: ["rule", "rate"],
    } as const;
    if (rivals[role].some((other) => quantity[other]))
      element.fail(`"${quantity.id}" is set by two rules or assignments`);
    quantity[role] = formula;
  }

  private reaction(element: XmlElement): Reaction {
    const id = idOf(element);
    const lawless = (): never =>
      element.fail(`the reaction "${id}" has no kinetic law, so it has no course in time`);
    const law = element.child("kineticLaw") ?? lawless();

    const own = new Map<string, Formula>();
    for (const local of [...listed(law, "Parameters"), ...listed(law, "LocalParameters")]) {
      const name = freshName(`${id}_${idOf(local)}`, this.ids);
      this.quantities.set(name, {
        ...labelOf(local),
        id: name,
        kind: "parameter",
        value: numberOf(local, "value"),
      });
      own.set(idOf(local), named(name));
    }

    const side = (list: string): Participant[] => listed(element, list).map((each) => this.participant(each));
    return {
      ...labelOf(element),
      reactants: side("Reactants"),
      products: side("Products"),
      law: this.math.within(law, (name, at) => own.get(name) ?? this.global(name, at)) ?? lawless(),
    };
  }

  private participant(reference: XmlElement): Participant {
    const quantity = this.existing(reference, "species", "species");
    const { id: species } = quantity;
    if (!quantity.species?.isBoundary && (quantity.rule || quantity.rate || this.constants.has(species)))
      reference.fail(
        `"${species}" is constant or set by a rule, so in a reaction it needs boundaryCondition="true"`,
      );

    const count = this.stoichiometry(reference, species);
    const factor = quantity.species?.conversionFactor;
    return { species, stoichiometry: factor ? call("*", this.global(factor, reference), count) : count };
  }

  private stoichiometry(reference: XmlElement, species: string): Formula {
    if (this.isNamed(reference)) return named(idOf(reference));
    const written = reference.child("stoichiometryMath");
    const formula = written && this.math.within(written, this.global);
    if (formula) return formula;
    const value = numberOf(reference, "stoichiometry") ?? (this.level === 2 ? 1 : undefined);
    return numeral(value ?? reference.fail(`"${species}" has no stoichiometry here`));
  }

  private event(element: XmlElement, index: number): SbmlEvent | undefined {
    const trigger = element.child("trigger");
    const condition = trigger && this.math.within(trigger, this.global);
    if (!trigger || !condition) return undefined;

    const assignments = new Map<string, Formula>();
    for (const assignment of listed(element, "EventAssignments")) {
      const quantity = this.existing(assignment, "variable");
      const value = this.math.within(assignment, this.global);
      if (!value) continue;
      this.requireVariable(quantity, assignment);
      if (quantity.rule || assignments.has(quantity.id)) assignment.fail(`"${quantity.id}" is set twice`);
      assignments.set(quantity.id, value);
    }

    const wait = element.child("delay");
    const delay = wait && this.math.within(wait, this.global);
    return {
      id: element.attributes.has("id") ? this.claim(element) : freshName(`event_${index + 1}`, this.ids),
      fail: (reason) => element.fail(reason),
      trigger: condition,
      delay: delay?.kind === "number" && delay.value === 0 ? undefined : delay,
      atStart: !this.flag(trigger, "initialValue", true),
      isPersistent: this.flag(trigger, "persistent", true),
      usesTriggerValues: this.flag(element, "useValuesFromTriggerTime", true),
      assignments,
    };
  }

  private constraint(element: XmlElement): Constraint | undefined {
    const condition = this.math.within(element, this.global);
    const message = element
      .child("message")
      ?.texts.join("")
      .replace(/<[^<>]*>/g, " ")
      .replace(/\s+/g, " ")
      .trim();
    return condition && { condition, message, fail: (reason) => element.fail(reason) };
  }

  private readonly global: Meaning = (id, element) => {
    if (this.quantities.has(id) || this.reactionIds.has(id)) return named(id);
    return element.fail(unknownName("id", id, [...this.quantities.keys(), ...this.reactionIds]));
  };

  private existing(element: XmlElement, attribute: string, kind?: Quantity["kind"]): Quantity {
    const id = element.need(attribute);
    const quantity = this.quantities.get(id);
    if (quantity && (kind ?? quantity.kind) === quantity.kind) return quantity;
    const known = [...this.quantities.values()].filter((each) => (kind ?? each.kind) === each.kind);
    return element.fail(
      unknownName(
        kind ?? "id",
        id,
        known.map((each) => each.id),
      ),
    );
  }

  private requireVariable({ id }: Quantity, element: XmlElement): void {
    if (this.constants.has(id)) element.fail(`"${id}" is declared constant, so nothing may change it`);
  }

  /** From Level 3 on, the id of a reactant or product stands for its stoichiometry. */
  private isNamed(reference: XmlElement): boolean {
    return this.level > 2 && reference.attributes.has("id");
  }

  /** Only Level 2 has defaults. */
  private flag(element: XmlElement, attribute: string, inLevel2: boolean): boolean {
    if (this.level > 2) element.need(attribute);
    return flagOf(element, attribute) ?? inLevel2;
  }
}
