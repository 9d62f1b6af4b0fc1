import { CELLS } from "../../../systems/cells/cells.ts";
import { simulate } from "../../support.ts";

/** Spheres of radius 5 um at given points, in a box from -100 to 100 um, for one tick of a minute. */
export function spheresAt(at, cell = {}, rest = {}) {
  return {
    units: { length: "um", time: "min" },
    domain: { size: at[0].map(() => 200), origin: at[0].map(() => -100) },
    time: { step: 1, end: 1 },
    cells: { ball: { radius: 5, ...cell } },
    place: [{ type: "ball", at }],
    ...rest,
  };
}

/** The centres at the end of a run, in the order of placement. */
export function finalCentres(source, options = {}) {
  const simulation = simulate(source, options);
  simulation.run();
  const cells = simulation.model.need(CELLS);
  const { x, y, z } = cells.position;
  return Array.from(cells.all(), (entity) => [x[entity], y[entity], z[entity]]);
}

export function finalGap(source) {
  const [a, b] = finalCentres(source);
  return Math.hypot(...a.map((value, axis) => value - b[axis]));
}

/** An expression's value in each cell at the start, in the order of placement. */
export function inEachCell(source, expression, count) {
  const ids = Array.from({ length: count }, (_, k) => k + 1);
  const observables = Object.fromEntries(ids.map((id) => [`in${id}`, `sum(${expression}, id == ${id})`]));
  const { series } = simulate({ ...source, observables });
  return ids.map((id) => series[`in${id}`][0]);
}
