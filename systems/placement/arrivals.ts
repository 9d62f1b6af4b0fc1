import { InputError } from "../../src/core/errors.ts";
import { LENGTH } from "../../src/expr/dimension.ts";
import { MICRON, readCellList } from "../../src/io/readers/cell-list.ts";
import { type Drawing, type DrawnCell, pointOf, sitesByCell } from "../../src/io/readers/drawing.ts";
import { isSameName } from "../../src/io/readers/headings.ts";
import { drawingOf } from "../../src/io/readers/label-image.ts";
import { looksLikePiff, readPiff } from "../../src/io/readers/piff.ts";
import { isPng, readPng } from "../../src/io/readers/png.ts";
import type { FileName } from "../../src/model/files.ts";
import { fail } from "../../src/model/settings.ts";
import { AXES, type Grid, perAxis, type Triple } from "../../src/numerics/grid.ts";
import { ballRadius } from "../cells/ball.ts";
import type { Cells } from "../cells/cells.ts";
import type { PlacementSettings } from "./schema.ts";

/** A cell of a file, in the scenario's units. */
export interface Arrival extends DrawnCell {
  readonly point: Triple;
  /** If it is drawn: the radius of a round cell of its size, and its sites on the lattice, if there is one. */
  readonly radius?: number;
  readonly sites?: readonly Triple[];
}

export interface Arrivals {
  readonly list: readonly Arrival[];
  /** The file's unit of length, in which a column gives volumes. */
  readonly length: number;
}

/** Reads a list of cells, a PIFF file or a label image, whichever `file` is. `lattice` is that of the Potts cells. */
export function readArrivals(
  cells: Cells,
  file: FileName,
  settings: PlacementSettings,
  lattice?: Grid,
): Arrivals {
  const { files } = cells.model;
  const [bytes, label] = [files.bytes(file), files.label(file)];
  if (isPng(bytes)) {
    if (cells.domain.dimensions !== 2)
      throw new InputError(`${label}: an image gives the cells of a domain with two axes`);
    const drawing = drawingOf(readPng(bytes, label), label, settings.background);
    return { list: drawn(cells, lattice ? resampled(drawing, lattice.shape) : drawing, true), length: 1 };
  }
  if (settings.background !== undefined)
    fail([settings, "background"], "only an image has a background", "key");

  const text = files.lenientText(file);
  if (looksLikePiff(text) || /\.piff?$/i.test(label)) {
    if (!lattice) throw new InputError(`${label}: a PIFF file counts in sites, so it needs Potts cells`);
    return { list: drawn(cells, readPiff(text, label, lattice.shape), false), length: 1 };
  }
  if (settings.size)
    fail(
      [settings, "size"],
      'only drawn cells have a size of their own; a list has a column "volume"',
      "key",
    );
  return listed(cells, file, settings);
}

function listed({ model, domain }: Cells, file: FileName, { columns = {} }: PlacementSettings): Arrivals {
  const leftOut = Object.keys(columns).filter((name) => columns[name] === false);
  const { units, cells } = model.files.table(file, (table) => {
    for (const name of leftOut)
      if (!table.header?.cells.some((heading) => isSameName(heading, name)))
        fail([columns, name], `the file has no column "${name}"`, "key");
    return readCellList(table, (heading) => leftOut.some((name) => isSameName(heading, name)));
  });
  const hasUnit = model.units.label(LENGTH) !== "";
  const scales = units.map((unit) =>
    unit || hasUnit ? model.units.convert({ value: 1, unit: unit ?? MICRON }) : 1,
  );

  const list = cells.map(({ row, point, type, values }) => {
    const label = `${model.files.label(file)}:${row.line}: this cell`;
    const stray = point.findIndex((at, axis) => axis >= domain.dimensions && at !== 0);
    if (stray >= 0)
      throw new InputError(`${label} has ${AXES[stray]} = ${point[stray]}, but the domain has no such axis`);
    return { label, type, values, point: perAxis((axis) => scales[axis] * point[axis]) };
  });
  return { list, length: scales[0] };
}

/** The drawing fills the domain. In a PIFF file later boxes may cover a cell; in an image, none may be lost. */
function drawn({ domain }: Cells, drawing: Drawing, needsAll: boolean): Arrival[] {
  const { dimensions, origin, size, periodic } = domain;
  const { shape } = drawing;
  const spacing = perAxis((axis) => (axis < dimensions ? size[axis] / shape[axis] : 1));

  return sitesByCell(drawing).flatMap((own, k) => {
    const cell = drawing.cells[k];
    if (own.length === 0 && needsAll)
      throw new InputError(`${cell.label} is smaller than a site of the lattice`);
    if (own.length === 0) return [];

    // Across a periodic edge, a cell's sites count on from its first.
    const first = pointOf(own[0], shape);
    const sites = own.map((site) => {
      const point = pointOf(site, shape);
      return perAxis(
        (axis) =>
          point[axis] +
          (periodic[axis] ? shape[axis] * Math.round((first[axis] - point[axis]) / shape[axis]) : 0),
      );
    });
    const point = perAxis((axis) => {
      const middle = sites.reduce((sum, site) => sum + site[axis], 0) / sites.length + 0.5;
      return axis < dimensions ? origin[axis] + ((middle + shape[axis]) % shape[axis]) * spacing[axis] : 0;
    });
    const radius = ballRadius(sites.length * spacing[0] * spacing[1] * spacing[2], dimensions);
    return { ...cell, point, radius, sites };
  });
}

/** Each site takes the pixel at its centre. */
function resampled({ shape: [width, height], owners, cells }: Drawing, shape: Triple): Drawing {
  const ownerAt = (_: unknown, site: number): number => {
    const [x, y] = pointOf(site, shape);
    return owners[
      Math.floor(((y + 0.5) * height) / shape[1]) * width + Math.floor(((x + 0.5) * width) / shape[0])
    ];
  };
  return { shape, cells, owners: Int32Array.from({ length: shape[0] * shape[1] }, ownerAt) };
}
