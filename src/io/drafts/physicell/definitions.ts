import { doubleIn } from "../../readers/sbml/mathml.ts";
import type { XmlElement } from "../../readers/xml.ts";

/** A cell definition of PhysiCell 1.14 (Ghaffarizadeh et al., PLoS Comput Biol 14 (2018) e1005991). */
export interface CellDefinition {
  readonly name: string;
  readonly id?: string;
  /** By the behaviour's name in the grammar of rules, and by names like them for what no rule can set. */
  readonly values: Map<string, number>;
  /** What it asks for that is not read. */
  readonly unread: string[];
}

export interface Cycle {
  readonly phases: readonly string[];
  /** Per minute, unless the file has its own. */
  readonly rates: readonly number[];
  readonly isFixed: readonly boolean[];
  /** The cell strives for twice its volume from the second phase to this one, and divides on leaving it. */
  readonly divides: number;
}

/** By their codes. */
export const CYCLES: ReadonlyMap<number, Cycle> = new Map<number, Cycle>([
  [
    0,
    {
      phases: ["Ki67_negative", "premitotic", "postmitotic"],
      rates: [1 / 217.2, 1 / 780, 1 / 150],
      isFixed: [false, true, true],
      divides: 1,
    },
  ],
  [
    1,
    {
      phases: ["Ki67_negative", "Ki67_positive"],
      rates: [1 / 275.4, 1 / 930],
      isFixed: [false, true],
      divides: 1,
    },
  ],
  [2, { phases: ["G0G1", "S", "G2M"], rates: [0.00324, 0.00208, 0.00333], isFixed: [], divides: 2 }],
  [5, { phases: ["living"], rates: [0.00072], isFixed: [], divides: 0 }],
  [
    6,
    { phases: ["G0G1", "S", "G2", "M"], rates: [0.00335, 0.00208, 0.00417, 0.0167], isFixed: [], divides: 3 },
  ],
  [7, { phases: ["quiescent", "cycling"], rates: [1 / 275.4, 1 / 930], isFixed: [false, true], divides: 1 }],
]);

/** Each value's name, where it stands under <phenotype>, and what it is if no definition gives it. */
const PLACES: readonly (readonly [name: string, path: string, otherwise: number])[] = [
  ["volume", "volume/total", 2494],
  ["growth rate", "volume/cytoplasmic_biomass_change_rate", 0.0045],
  ["cell-cell adhesion", "mechanics/cell_cell_adhesion_strength", 0.4],
  ["cell-cell repulsion", "mechanics/cell_cell_repulsion_strength", 10],
  ["relative maximum adhesion distance", "mechanics/relative_maximum_adhesion_distance", 1.25],
  ["cell attachment rate", "mechanics/attachment_rate", 0],
  ["migration speed", "motility/speed", 1],
  ["migration persistence time", "motility/persistence_time", 1],
  ["migration bias", "motility/migration_bias", 0],
  ["motile", "motility/options/enabled", 0],
  ["phagocytose apoptotic cell", "cell_interactions/apoptotic_phagocytosis_rate", 0],
  ["phagocytose necrotic cell", "cell_interactions/necrotic_phagocytosis_rate", 0],
  ["attack damage rate", "cell_interactions/attack_damage_rate", 1],
  ["attack duration", "cell_interactions/attack_duration", 30],
  ["damage rate", "cell_integrity/damage_rate", 0],
  ["damage repair rate", "cell_integrity/damage_repair_rate", 0],
];

/** Lists whose items each name a cell type, and how the names of their values start. */
const BY_TYPE: readonly (readonly [start: string, path: string])[] = [
  ["adhesive affinity to", "mechanics/cell_adhesion_affinities"],
  ["phagocytose", "cell_interactions/live_phagocytosis_rates"],
  ["attack", "cell_interactions/attack_rates"],
  ["fuse to", "cell_interactions/fusion_rates"],
  ["transform to", "cell_transformations/transformation_rates"],
];

const EXCHANGE = {
  secretion_rate: "secretion",
  secretion_target: "secretion target",
  uptake_rate: "uptake",
  net_export_rate: "export",
};

/** What a definition does not take from the first one, unless it names that as its parent. */
const UNINHERITED =
  /^(motile|chemotactic|phagocytose|attack (?!duration|damage)|fuse|transform|asymmetric)| (secretion|target|uptake|export)$/;

export function descend(element: XmlElement | undefined, path: string): XmlElement | undefined {
  return path
    .split("/")
    .reduce((above, tag) => above?.children.findLast((child) => child.tag === tag), element);
}

export function textAt(element: XmlElement | undefined, path: string): string | undefined {
  return descend(element, path)?.texts.join("") || undefined;
}

/** True counts as 1. */
export function numberIn(element: XmlElement | undefined): number | undefined {
  const text = element?.texts.join("");
  if (!element || !text) return undefined;
  return /^(true|false)$/i.test(text) ? Number(/^t/i.test(text)) : doubleIn(text, element);
}

export function isOn(element: XmlElement | undefined, attribute = "enabled"): boolean {
  return /^[t1y]/i.test(element?.attributes.get(attribute) ?? "");
}

export function exitName(phase: number): string {
  return phase === 0 ? "cycle entry" : `exit from cycle phase ${phase}`;
}

export function readDefinitions(root: XmlElement): CellDefinition[] {
  const definitions: CellDefinition[] = [];
  for (const element of descend(root, "cell_definitions")?.children ?? []) {
    const parent = definitions.find(({ name }) => name === element.attributes.get("parent_type"));
    const inherited =
      parent?.values ??
      [...(definitions[0]?.values ?? defaults())].filter(([name]) => !UNINHERITED.test(name));
    const definition = {
      name: element.need("name"),
      id: element.attributes.get("ID"),
      values: new Map(inherited),
      unread: [],
    };
    readDefinition(element, definition);
    definitions.push(definition);
  }
  return definitions.length > 0 ? definitions : root.fail("these settings have no <cell_definition>");
}

function defaults(): Map<string, number> {
  const values = new Map(PLACES.map(([name, , otherwise]) => [name, otherwise]));
  startCycle(values, 0);
  return values
    .set("apoptosis", 0.00319 / 60)
    .set("apoptosis time", 516)
    .set("necrosis time", 86400);
}

function startCycle(values: Map<string, number>, code: number): void {
  const { rates, isFixed } = CYCLES.get(code) as Cycle;
  values.set("cycle", code);
  for (const [phase, rate] of rates.entries())
    values.set(exitName(phase), rate).set(`fixed phase ${phase}`, Number(isFixed[phase] ?? false));
}

/** By phase, the rate of leaving it, whether it is written as a rate or as a duration. */
function exitsOf(model: XmlElement | undefined): { phase: number; rate: number; isFixed: boolean }[] {
  const lists =
    model?.children.filter(({ tag }) => /^(phase_durations|(phase_)?transition_rates)$/.test(tag)) ?? [];
  return lists
    .flatMap(({ children }) => children)
    .map((item) => {
      const value = numberIn(item) ?? 0;
      const [index, rate] =
        item.tag === "duration" ? ["index", 1 / (value || 1e-16)] : ["start_index", value];
      return { phase: doubleIn(item.need(index), item), rate, isFixed: isOn(item, "fixed_duration") };
    });
}

function readDefinition(element: XmlElement, { values, unread }: CellDefinition): void {
  const phenotype = descend(element, "phenotype");
  const at = (path: string): XmlElement | undefined => descend(phenotype, path);
  const take = (name: string, source: XmlElement | undefined): void => {
    const value = numberIn(source);
    if (value !== undefined) values.set(name, value);
  };

  for (const kind of ["apoptotic", "necrotic"])
    take(`phagocytose ${kind} cell`, at("cell_interactions/dead_phagocytosis_rate"));
  take("attack damage rate", at("cell_interactions/damage_rate"));
  for (const [name, path] of PLACES) take(name, at(path));
  for (const [start, path] of BY_TYPE)
    for (const item of at(path)?.children ?? []) take(`${start} ${item.need("name")}`, item);
  for (const substrate of at("secretion")?.children ?? [])
    for (const [tag, word] of Object.entries(EXCHANGE))
      take(`${substrate.need("name")} ${word}`, descend(substrate, tag));
  for (const item of descend(element, "custom_data")?.children ?? [])
    values.set(`custom:${item.tag}`, Number.parseFloat(item.texts.join("")) || 0);

  const cycle = at("cycle");
  if (cycle?.attributes.has("code")) {
    const code = doubleIn(cycle.need("code"), cycle);
    if (!CYCLES.has(code)) cycle.fail(`the cycle model with the code ${code} is not supported`);
    if (code !== values.get("cycle")) startCycle(values, code);
  }
  for (const { phase, rate, isFixed } of exitsOf(cycle))
    values.set(exitName(phase), rate).set(`fixed phase ${phase}`, Number(isFixed));

  for (const model of at("death")?.children ?? []) {
    const kind = model.attributes.get("code") === "100" ? "apoptosis" : "necrosis";
    take(kind, descend(model, "death_rate") ?? descend(model, "rate"));
    const exits = exitsOf(model);
    if (exits.length > 0)
      values.set(
        `${kind} time`,
        exits.reduce((sum, { rate }) => sum + 1 / rate, 0),
      );
  }

  const [simple, advanced] = [at("motility/options/chemotaxis"), at("motility/options/advanced_chemotaxis")];
  if (simple ?? advanced)
    for (const name of values.keys()) if (name.startsWith("chemotactic")) values.delete(name);
  if (numberIn(descend(advanced, "enabled"))) {
    for (const item of descend(advanced, "chemotactic_sensitivities")?.children ?? [])
      take(`chemotactic response to ${item.need("substrate")}`, item);
    take("chemotactic gradients are normalised", descend(advanced, "normalize_each_gradient"));
  } else if (numberIn(descend(simple, "enabled")))
    take(`chemotactic response to ${textAt(simple, "substrate")}`, descend(simple, "direction"));

  if (values.get("cell attachment rate")) unread.push("springs between cells");
  if ([...values].some(([name, value]) => name.startsWith("fuse to") && value > 0)) unread.push("fusion");
  if (isOn(at("cycle/standard_asymmetric_division"))) unread.push("asymmetric division");
  if (at("intracellular"))
    unread.push('the intracellular model (one in SBML can go under "sbml", with "in: cells")');
  if (isOn(descend(element, "initial_parameter_distributions")))
    unread.push("the distributions of starting values");
  if (at("mechanics/options")?.children.some((option) => isOn(option)))
    unread.push("the equilibrium distance");
}
