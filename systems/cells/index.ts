import { fail } from "../../src/model/settings.ts";
import { defineSystem } from "../../src/model/system.ts";
import { AXES } from "../../src/numerics/grid.ts";
import { CELLS, Cells } from "./cells.ts";
import { cellLayer } from "./layer.ts";
import { defineCellNames, defineCellReductions } from "./names.ts";
import { POPULATION, Population } from "./population.ts";
import { RoundBody } from "./round-bodies.ts";
import { cellKeys } from "./schema.ts";

/** Cell types, their states and variables, and the sphere and point bodies. What cells do is up to other systems. */
export const cellsSystem = defineSystem({
  name: "cells",
  keys: cellKeys,

  declare(model, settings) {
    if (!settings.cells) return;
    const cells = model.provide(CELLS, new Cells(model, settings.cells));
    requireRoom(cells);
    defineCellNames(cells);
    defineCellReductions(cells);
    cells.addBody(new RoundBody("sphere", cells));
    cells.addBody(new RoundBody("point", cells));
  },

  build(model) {
    const cells = model.find(CELLS);
    if (!cells) return;
    for (const state of cells.states) cells.bodyOf(state);
    model.provide(POPULATION, new Population(cells));
    model.show(() => cellLayer(cells));
    model.addInvariant("cells stay in the domain", () => findStray(cells));
    model.addInvariant("cell ids are unique", () => {
      const ids = new Set(cells.all().map((entity) => cells.cell.id[entity]));
      return ids.size === cells.all().length ? undefined : `${cells.all().length} cells have ${ids.size} ids`;
    });
    for (const { name } of cells.types) model.defaultObservables.set(name, `count(${name})`);
  },
});

/** About an axis a cell's angle is not known, so it cannot meet others. Along a radius alone it has no place at all. */
function requireRoom({ domain: { geometry }, settings, types }: Cells): void {
  if (geometry === "cartesian") return;
  if (geometry !== "axisymmetric")
    fail(settings, `in a ${geometry} domain a cell would be a whole shell: use a field`, "key");
  const bulky = types.find(({ bodyName }) => bodyName !== "point");
  if (bulky)
    fail(bulky.settings, 'in an axisymmetric domain a cell can take no room: give it "body: point"', "key");
}

/** The centre of a cell with a shape of its own may lie outside a domain that is not convex, so only round ones count. */
function findStray(cells: Cells): string | undefined {
  const { domain, position } = cells;
  for (const entity of cells.all()) {
    const [x, y, z] = AXES.map((name) => position[name][entity]);
    const inBox = [x, y, z]
      .slice(0, domain.dimensions)
      .every((at, axis) => Math.abs((at - domain.origin[axis]) / domain.size[axis] - 0.5) <= 0.5 + 1e-12);
    const isRound = cells.bodyOf(cells.stateOf(entity)) instanceof RoundBody;
    if (!inBox || (isRound && domain.region?.contains(x, y, z) === false)) {
      return `cell ${cells.cell.id[entity]} is at (${x}, ${y}, ${z})`;
    }
  }
  return undefined;
}
