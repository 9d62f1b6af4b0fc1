import { AXES } from "../../../numerics/grid.ts";
import { type ListedCell, readCellList } from "../../readers/cell-list.ts";
import { readCellRules } from "../../readers/cell-rules.ts";
import { isSameName } from "../../readers/headings.ts";
import { TextTable } from "../../readers/text-table.ts";
import type { XmlElement } from "../../readers/xml.ts";
import { type Companion, type Draft, Names, unlessEmpty } from "../draft.ts";
import { Behaviours, type CellType } from "./behaviours.ts";
import { TypeWriter } from "./cell-types.ts";
import { CYCLES, descend, isOn, numberIn, readDefinitions, textAt } from "./definitions.ts";

type Keys = Record<string, unknown>;

/** Finds a file that the settings name. */
export type Finder = (folder: string, name: string) => Companion | undefined;

const ALWAYS = [
  "A project's own C++ code is not read, and nor are the user parameters that it uses.",
  "A cell has one volume, which tends to its target at the rate of its cytoplasm. Necrotic cells keep their size.",
];
const STATES = [...CYCLES.values()].flatMap(({ phases }) => phases).concat("apoptotic", "necrotic");

/** A scenario for PhysiCell_settings.xml, which goes on reading the project's list of cells and its rules. */
export function draftFromPhysiCell(root: XmlElement, find: Finder): Draft {
  const notes = [...ALWAYS];
  const names = new Names();
  for (const state of new Set(STATES)) names.add(state);
  const substrates =
    descend(root, "microenvironment_setup")?.children.filter(({ tag }) => tag === "variable") ?? [];
  const fields = substrates.map((element) => ({
    element,
    name: element.need("name"),
    own: names.add(element.need("name")),
  }));
  const types = readDefinitions(root).map((definition) => ({
    ...definition,
    own: names.add(definition.name),
  }));

  const companion = (element: XmlElement | undefined): (Companion & { table: TextTable }) | undefined => {
    if (!element || !isOn(element)) return undefined;
    const name = textAt(element, "filename") ?? "";
    const file = find(textAt(element, "folder") ?? ".", name);
    if (!file) notes.push(`The file ${name} was not found.`);
    return file && /^\s*[^\s/]/m.test(file.text)
      ? { ...file, table: new TextTable(file.text, file.label) }
      : undefined;
  };
  const list = companion(descend(root, "initial_conditions/cell_positions"));
  const [ruleset, ...further] =
    descend(root, "cell_rules/rulesets")?.children.filter((each) => isOn(each)) ?? [];
  const rulesFile = companion(ruleset);
  if (further.length > 0) notes.push("Only the first set of rules is read: join the others to its file.");

  const cells = list ? readCellList(list.table).cells : [];
  const rules = rulesFile ? readCellRules(rulesFile.table) : [];
  const headings = [...new Set(cells.flatMap(({ values }) => [...values.keys()]))];
  const behaviours = new Behaviours(types, fields, rules, headings, names);
  const stranger = rules.find(({ type }) => !behaviours.typeNamed(type));
  if (stranger) rulesFile?.table.fail(stranger.row, `the settings have no cell type "${stranger.type}"`);

  const axes = AXES.slice(0, numberIn(descend(root, "domain/use_2D")) ? 2 : 3);
  const writer = new TypeWriter(behaviours, axes);
  const written = Object.fromEntries(types.map((type) => [type.own, writer.keysOf(type)]));
  const affinity = unlessEmpty(writer.affinities());

  const number = (path: string): number =>
    numberIn(descend(root, path)) ?? root.fail(`these settings lack ${path}`);
  const count = Number.parseFloat(textAt(root, "user_parameters/number_of_cells") ?? "") || 0;
  const place: Keys[] = count > 0 ? types.map(({ own }) => ({ type: own, count, spacing: 0 })) : [];
  if (list) {
    const columns = headings
      .filter((heading) => behaviours.columns.has(heading))
      .map((heading) => [heading, behaviours.columns.get(heading)]);
    const listed = renamings(cells.map((cell) => [cell.type ?? "", typeOf(cell, types, list.table)]));
    const [from, to] = ["min", "max"].map((end) => axes.map((axis) => number(`domain/${axis}_${end}`)));
    const outside = cells.filter(({ point }) => from.some((low, k) => point[k] < low || point[k] > to[k]));
    if (outside.length > 0)
      notes.push(`${outside.length} of the listed cells lie outside the domain, and are left out.`);
    const region = outside.length > 0 ? { box: { from, to } } : undefined;
    place.push({ file: list.path, types: listed, columns: renamings(columns as string[][]), region });
  }
  if (place.length === 0) {
    place.push({ type: types[0].own, count: 1 });
    notes.push('The project places its cells in C++, so one cell stands in for them under "place".');
  }

  for (const part of new Set(types.flatMap(({ unread }) => unread))) {
    const owners = types.filter(({ unread }) => unread.includes(part)).map(({ name }) => name);
    notes.push(`Left out of ${owners.join(", ")}: ${part}.`);
  }
  if (descend(root, "microenvironment_setup/options")?.children.some((option) => isOn(option)))
    notes.push("Starting values and fixed voxels that come from a file are left out.");

  const ruled = rules.map(({ type }) => [type, behaviours.typeNamed(type)?.own ?? type]);
  const data = {
    units: { length: "um", time: "min" },
    domain: domainOf(axes, number, fields.length > 0),
    time: {
      step: 1,
      end: number("overall/max_time"),
      record: numberIn(descend(root, "save/full_data/interval")),
    },
    // In a volume, BioFVM's own method is far faster.
    every_field:
      fields.length === 0
        ? undefined
        : axes.length > 2
          ? { method: "split", step: Math.min(number("overall/dt_diffusion"), 1) }
          : { method: "implicit" },
    fields: unlessEmpty(
      Object.fromEntries(fields.map(({ own, element }) => [own, fieldOf(element, own, axes)])),
    ),
    cell_rules: rulesFile && { file: rulesFile.path, types: renamings(ruled), base: behaviours.base },
    mechanics: affinity && { affinity },
    cells: written,
    place,
    observables: Object.fromEntries([
      ...types.map(({ own }) => [`live_${own}`, `count(${own} and alive)`]),
      ["dead", "count(not alive)"],
      ...fields.map(({ own }) => [`mean_${own}`, `mean(${own})`]),
    ]),
  };
  return { data, notes: [...notes, ...writer.notes, ...behaviours.notes] };
}

function domainOf(axes: readonly string[], number: (path: string) => number, hasGrid: boolean): Keys {
  const origin = axes.map((axis) => number(`domain/${axis}_min`));
  const size = axes.map((axis, k) => number(`domain/${axis}_max`) - origin[k]);
  const grid = axes.map((axis, k) => Math.ceil(size[k] / number(`domain/d${axis}`) - 1e-9));
  return {
    size,
    origin,
    grid: hasGrid ? grid : undefined,
    thickness: axes.length === 2 ? number("domain/dz") : undefined,
  };
}

function fieldOf(element: XmlElement, name: string, axes: readonly string[]): Keys {
  const number = (path: string): number => numberIn(descend(element, path)) ?? 0;
  const decay = number("physical_parameter_set/decay_rate");

  const sides = descend(element, "Dirichlet_options")?.children ?? [];
  const everywhere = descend(element, "Dirichlet_boundary_condition");
  const walls = axes
    .flatMap((axis) => [`${axis}min`, `${axis}max`])
    .flatMap((wall) => {
      const source = sides.find(({ attributes }) => attributes.get("ID") === wall) ?? everywhere;
      return isOn(source) ? [[wall, { value: numberIn(source) ?? 0 }]] : [];
    });
  return {
    initial: number("initial_condition"),
    diffusion: number("physical_parameter_set/diffusion_coefficient"),
    reaction: decay === 0 ? undefined : `-${decay} * ${name}`,
    boundary: unlessEmpty(Object.fromEntries(walls)),
  };
}

function typeOf({ type = "", row }: ListedCell, types: readonly CellType[], table: TextTable): string {
  const found = types.find(({ name }) => isSameName(name, type)) ?? types.find(({ id }) => id === type);
  return found?.own ?? table.fail(row, `the settings have no cell type "${type}"`);
}

/** The pairs whose two names would not match by themselves. */
function renamings(pairs: readonly string[][]): Keys | undefined {
  return unlessEmpty(
    Object.fromEntries(
      [...new Map(pairs as [string, string][])].filter(([from, to]) => !isSameName(from, to)),
    ),
  );
}
