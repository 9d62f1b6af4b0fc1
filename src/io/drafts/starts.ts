import { rescale } from "../../expr/unit.ts";
import { type CellList, MICRON } from "../readers/cell-list.ts";
import { type Drawing, sizesOfCells } from "../readers/drawing.ts";
import type { SbmlModel } from "../readers/sbml/model.ts";
import { type Draft, Names, unlessEmpty } from "./draft.ts";

/** The space round a list's cells, in um. */
const MARGIN = 100;

/** Spheres at the places of a list, which push each other apart. */
export function draftFromCells({ cells, units }: CellList, file: string): Draft {
  const names = new Names();
  const types = typesOf(cells, names);
  const columns = [...new Set(cells.flatMap(({ values }) => [...values.keys()]))].filter(
    (column) => !/^volume$/i.test(column),
  );
  const variables = columns.map((column) => [column, names.add(column.replace(/^custom:/i, ""))]);

  const axes = cells.some(({ point }) => point[2] !== 0) ? [0, 1, 2] : [0, 1];
  const ends = axes.map((axis) => {
    const extreme = (choose: typeof Math.min): number =>
      rescale(
        cells.reduce((most, { point }) => choose(most, point[axis]), cells[0].point[axis]),
        units[axis] ?? MICRON,
        MICRON,
      );
    return [Math.floor(extreme(Math.min)) - MARGIN, Math.ceil(extreme(Math.max)) + MARGIN];
  });
  const type = {
    radius: 8.4,
    variables: unlessEmpty(Object.fromEntries(variables.map(([, name]) => [name, {}]))),
  };
  return {
    notes: ["The file gives the cells' places. Their radius, the domain and the times are only examples."],
    data: {
      units: { length: "um", time: "min" },
      domain: { size: ends.map(([low, high]) => high - low), origin: ends.map(([low]) => low) },
      time: { step: 1, end: 60 },
      cells: Object.fromEntries([...types.values()].map((name) => [name, type])),
      place: [{ file, types: renamed(types), columns: unlessEmpty(Object.fromEntries(variables)) }],
    },
  };
}

/** Potts cells that start as they are drawn, and keep their sizes. */
export function draftFromDrawing(drawing: Drawing, file: string): Draft {
  const sizes = sizesOfCells(drawing);
  const drawn = drawing.cells.filter((_, k) => sizes[k] > 0);
  const types = typesOf(drawn, new Names());
  const names = [...types.values()];
  const volume = Math.round(sizes.reduce((sum, size) => sum + size, 0) / Math.max(drawn.length, 1));
  const variables = drawn.some(({ values }) => values.has("cluster")) ? { cluster: {} } : undefined;
  const contact = names.map((name, k) => [
    name,
    { ...Object.fromEntries(names.slice(k).map((other) => [other, 10])), medium: 8 },
  ]);
  return {
    notes: [
      "The file gives the cells' shapes. The energies and the temperature are only examples.",
      "Lengths are in sites and times in Monte Carlo steps. The lattice is the smallest that holds the file.",
    ],
    data: {
      domain: { size: drawing.shape.slice(0, drawing.shape[2] > 1 ? 3 : 2) },
      time: { step: 1, end: 100, record: 10 },
      potts: { site: 1, temperature: 10, energy: { size: 2 }, contact: Object.fromEntries(contact) },
      cells: Object.fromEntries(names.map((name) => [name, { body: "potts", volume, variables }])),
      place: [{ file, size: "drawn", types: renamed(types) }],
    },
  };
}

export function draftFromSbml({ name }: SbmlModel, file: string): Draft {
  return {
    notes: ['The end is only an example. With a domain, "in" can also be voxels or cells.'],
    data: { about: name, time: { end: 100 }, sbml: [{ file, in: "stirred" }] },
  };
}

/** By the file's word for each type, the scenario's. */
function typesOf(cells: readonly { type?: string }[], names: Names): Map<string | undefined, string> {
  const written = [...new Set(cells.map(({ type }) => type))];
  return new Map(written.map((type) => [type, names.add(type?.replace(/^\d+$/, "type $&") ?? "cell")]));
}

function renamed(types: ReadonlyMap<string | undefined, string>): Record<string, string> | undefined {
  return unlessEmpty(
    Object.fromEntries([...types].filter(([type, name]) => type !== undefined && type !== name)),
  );
}
