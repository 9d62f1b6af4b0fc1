/** MathML from a nested list: a number, an id, or [operator, ...arguments]. Text in brackets stays as it is. */
export function mathml(formula): string {
  if (typeof formula === "number") return `<cn>${formula}</cn>`;
  if (typeof formula === "string") return formula.startsWith("<") ? formula : `<ci> ${formula} </ci>`;
  const [head, ...args] = formula;
  return `<apply>${head.startsWith("<") ? head : `<${head}/>`}${args.map(mathml).join("")}</apply>`;
}

export const math = (formula) => `<math xmlns="http://www.w3.org/1998/Math/MathML">${mathml(formula)}</math>`;
export const TIME = '<csymbol definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol>';

/** A file with one element to a line. `lists` has the items of each listOf by its name. */
export function sbml(lists: Record<string, string[]>, root = 'level="2" version="4"', model = ""): string {
  const body = Object.entries(lists).flatMap(([name, items]) => [
    `<listOf${name}>`,
    ...items,
    `</listOf${name}>`,
  ]);
  return [`<sbml ${root}>`, `<model ${model}>`, ...body, "</model>", "</sbml>"].join("\n");
}

export function reaction(id: string, from: string[], to: string[], law, locals = ""): string {
  const side = (ids) => ids.map((species) => `<speciesReference species="${species}"/>`).join("");
  const sides = `<listOfReactants>${side(from)}</listOfReactants><listOfProducts>${side(to)}</listOfProducts>`;
  return `<reaction id="${id}">${sides}<kineticLaw>${math(law)}${locals}</kineticLaw></reaction>`;
}

export function event(
  id: string,
  trigger,
  sets: Record<string, unknown>,
  attributes = "",
  inside = "",
): string {
  const assignments = Object.entries(sets).map(
    ([variable, value]) => `<eventAssignment variable="${variable}">${math(value)}</eventAssignment>`,
  );
  const list = `<listOfEventAssignments>${assignments.join("")}</listOfEventAssignments>`;
  return `<event id="${id}" ${attributes}><trigger>${math(trigger)}</trigger>${inside}${list}</event>`;
}

export const variable = (id: string, value: number) =>
  `<parameter id="${id}" value="${value}" constant="false"/>`;

/** A -> B in a cell of size 2, at the rate k A. */
export const DECAY = {
  Compartments: ['<compartment id="cell" size="2"/>'],
  Species: [
    '<species id="A" compartment="cell" initialAmount="6"/>',
    '<species id="B" compartment="cell" initialConcentration="0"/>',
  ],
  Parameters: ['<parameter id="k" value="0.5"/>'],
  Reactions: [reaction("R", ["A"], ["B"], ["times", "cell", "k", "A"])],
};
