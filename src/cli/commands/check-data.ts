import { readSbml } from "../../io/readers/sbml/read.ts";
import type { Report } from "../context.ts";
import { inWords } from "../terminal.ts";

export function describeSbml(text: string, path: string): Report {
  const { name, level, version, quantities, reactions, events } = readSbml(text, path);
  const all = [...quantities.values()];
  const idsOf = (kind: string): string[] => all.filter((each) => each.kind === kind).map(({ id }) => id);
  const counts = {
    compartments: idsOf("compartment").length,
    species: idsOf("species").length,
    parameters: idsOf("parameter").length,
    reactions: reactions.length,
    rules: all.filter(({ rule, rate }) => rule ?? rate).length,
    events: events.length,
  };
  return {
    json: { kind: "sbml", name, level, version, counts, species: idsOf("species") },
    text: `${path} is SBML Level ${level} Version ${version} with ${inWords(counts)}`,
  };
}
