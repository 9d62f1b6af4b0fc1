import type { XmlElement } from "../xml.ts";

const FOR_PEOPLE = ["notes", "annotation"];

/** By tag, the elements that are read inside an element. MathML has a reader of its own. */
const CHILDREN: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    sbml: ["model"],
    model: [
      ...[
        "listOfFunctionDefinitions",
        "listOfUnitDefinitions",
        "listOfCompartmentTypes",
        "listOfSpeciesTypes",
      ],
      ...["listOfCompartments", "listOfSpecies", "listOfParameters", "listOfInitialAssignments"],
      ...["listOfRules", "listOfConstraints", "listOfReactions", "listOfEvents"],
    ],
    listOfFunctionDefinitions: ["functionDefinition"],
    listOfUnitDefinitions: ["unitDefinition"],
    unitDefinition: ["listOfUnits"],
    listOfUnits: ["unit"],
    listOfCompartmentTypes: ["compartmentType"],
    listOfSpeciesTypes: ["speciesType"],
    listOfCompartments: ["compartment"],
    listOfSpecies: ["species"],
    listOfParameters: ["parameter"],
    listOfLocalParameters: ["localParameter"],
    listOfInitialAssignments: ["initialAssignment"],
    listOfRules: ["assignmentRule", "rateRule"],
    listOfReactions: ["reaction"],
    reaction: ["listOfReactants", "listOfProducts", "listOfModifiers", "kineticLaw"],
    listOfReactants: ["speciesReference"],
    listOfProducts: ["speciesReference"],
    listOfModifiers: ["modifierSpeciesReference"],
    kineticLaw: ["math", "listOfParameters", "listOfLocalParameters"],
    listOfEvents: ["event"],
    listOfConstraints: ["constraint"],
    constraint: ["math", "message"],
    speciesReference: ["stoichiometryMath"],
    stoichiometryMath: ["math"],
    delay: ["math"],
    event: ["trigger", "delay", "listOfEventAssignments"],
    listOfEventAssignments: ["eventAssignment"],
    functionDefinition: ["math"],
    initialAssignment: ["math"],
    assignmentRule: ["math"],
    rateRule: ["math"],
    trigger: ["math"],
    eventAssignment: ["math"],
  }),
);

const IN_WORDS: ReadonlyMap<string, string> = new Map([
  ["algebraicRule", "algebraic rules"],
  ["priority", "priorities of events"],
]);

/** Refuses, by name, the first thing in the file that would change its results and that we do not read. */
export function refuseUnsupported(root: XmlElement): void {
  // A package that is not required, such as a layout, leaves the mathematics alone.
  const optional: string[] = [];
  for (const [attribute, value] of root.attributes) {
    const [prefix, name] = attribute.split(":");
    if (name !== "required") continue;
    if (["true", "1"].includes(value)) root.fail(`the required package "${prefix}" is not supported`);
    optional.push(prefix);
  }

  const visit = (element: XmlElement): void => {
    refuseAttributes(element);
    for (const child of element.children) {
      const { tag, prefix } = child;
      if (FOR_PEOPLE.includes(tag) || optional.includes(prefix)) continue;
      if (!CHILDREN.get(element.tag)?.includes(tag)) {
        const words = IN_WORDS.get(tag);
        child.fail(
          words ? `${words} (<${tag}>) are not supported` : `<${tag}> in <${element.tag}> is not supported`,
        );
      }
      if (tag !== "math" && tag !== "message") visit(child);
    }
  };
  visit(root);
}

function refuseAttributes(element: XmlElement): void {
  const { attributes, tag } = element;
  // In early versions of Level 2 it would rescale the delay.
  if (
    tag === "event" &&
    attributes.has("timeUnits") &&
    element.child("delay") &&
    attributes.get("timeUnits") !== "time"
  )
    element.fail("an event's own unit of time (timeUnits) is not supported");
  if (["true", "1"].includes(attributes.get("fast") ?? ""))
    element.fail(`"${element.need("id")}" is a fast reaction, and those are not supported`);

  // Some programs write a random draw or a rate as a function that only its annotation explains.
  const annotation = tag === "functionDefinition" ? (element.child("annotation")?.texts.join("") ?? "") : "";
  const special = /sbml\.org\/annotations\/(distribution|symbols)/.exec(annotation)?.[1];
  if (special)
    element.fail(
      `the function "${element.need("id")}" is defined by a ${special} annotation, which is not supported`,
    );
}
