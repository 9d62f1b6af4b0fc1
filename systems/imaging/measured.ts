import type { TextTable } from "../../src/io/readers/text-table.ts";
import type { Domain } from "../../src/model/domain.ts";
import type { Model } from "../../src/model/model.ts";
import type { Camera } from "../../src/numerics/imaging/camera.ts";
import { centreOf, indexAt, placeAmong } from "./lattice.ts";

/** How far from a bin's centre a row's place may be, in spacings. It allows for rounding in the file. */
const SLACK = 0.25;

/** The counts in a table that has a row for each bin, in any order, with its centre and its count. */
export function readCounts(model: Model, domain: Domain, camera: Camera, table: TextTable): Float64Array {
  const { bins } = camera.settings;
  const places = bins.map((_, axis) => {
    const { name, dimension } = domain.meanings[axis];
    const column = table.need(name);
    return { column, unit: table.unit(column, dimension) };
  });
  const column = table.need("counts", "count");
  const counts = new Float64Array(camera.count);
  const lines = new Int32Array(camera.count);

  for (const row of table.rows) {
    const point = places.map(({ column, unit }) =>
      model.units.convert({ value: table.number(row, column), unit }),
    );
    const bin = indexAt(bins, point);
    const isCentred = bins.every((centres, axis) => {
      const place = placeAmong(centres, point[axis]);
      return Math.abs(place - Math.round(place)) <= SLACK;
    });
    if (bin < 0 || !isCentred) table.fail(row, `no bin has its centre at ${pointText(point)}`);
    if (lines[bin] > 0)
      table.fail(row, `the bin at ${pointText(point)} already has a count, in line ${lines[bin]}`);

    counts[bin] = table.number(row, column);
    if (counts[bin] < 0) table.fail(row, `a count cannot be negative, but this is ${counts[bin]}`);
    lines[bin] = row.line;
  }

  const missing = lines.indexOf(0);
  if (missing >= 0) {
    const found = `there are rows for ${table.rows.length} of ${camera.count} bins`;
    table.failInHeader(`${found}, and none for that at ${pointText(centreOf(bins, missing))}`);
  }
  return counts;
}

function pointText(point: readonly number[]): string {
  return `(${point.map((at) => Number(at.toPrecision(6))).join(", ")})`;
}
