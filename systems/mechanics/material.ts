import { type Dimension, NUMBER, SPEED } from "../../src/expr/dimension.ts";
import { multiply } from "../../src/expr/operations.ts";
import { number, read, type Tree } from "../../src/expr/tree.ts";
import { parseUnit } from "../../src/expr/unit.ts";
import { type Expression, fail } from "../../src/model/settings.ts";
import { CellValues, type Requirement } from "../cells/cell-values.ts";
import type { Cells } from "../cells/cells.ts";
import { CHANGING } from "../cells/names.ts";
import { type CellType, settingOf } from "../cells/types.ts";
import { materialKeys, type Property } from "./schema.ts";

/** PhysiCell's values (Ghaffarizadeh et al. 2018); the strengths are in um/min. */
const STANDARD = { repulsion: 10, adhesion: 0.4, reach: 1.25 };

/** What spheres are made of. */
export type Material = Readonly<Record<Property, CellValues>>;

export function readMaterial(cells: Cells): Material {
  const { units } = cells.model;
  const property = (
    name: Property,
    dimension: Dimension,
    must: Requirement["must"],
    usual: Tree,
  ): CellValues => {
    const find = (section: object): Expression | undefined => materialKeys.read(section)[name];
    const spheres = cells.states.filter((state) => state.type.bodyName === "sphere");
    const written = new Set(spheres.map((state) => settingOf(state, "always", find)));
    const [shared] = written;
    const tree =
      shared && written.size === 1
        ? cells.model.formula(shared, cells.scope, dimension)
        : (cells.formulaByState(find, dimension, "always", usual) ?? usual);
    const placeOf = (entity: number): object =>
      settingOf(cells.stateOf(entity), "always", find) ?? cells.stateOf(entity).type.settings;
    return new CellValues(cells, tree, { name, must, placeOf });
  };
  const standardSpeed = (value: number): Tree | undefined =>
    units.label(SPEED) === "" ? undefined : number(units.convert({ value, unit: parseUnit("um/min") }));

  // Without units a cell pushes at one radius per unit of time, and pulls in the standard proportion.
  const radius = read(cells.model.need(CHANGING).radius);
  const repulsion = property("repulsion", SPEED, "zero or more", standardSpeed(STANDARD.repulsion) ?? radius);
  const inProportion = multiply(number(STANDARD.adhesion / STANDARD.repulsion), repulsion.tree);
  return {
    repulsion,
    adhesion: property("adhesion", SPEED, "zero or more", standardSpeed(STANDARD.adhesion) ?? inProportion),
    reach: property("reach", NUMBER, "positive", number(STANDARD.reach)),
    core: property("core", NUMBER, "from 0 to 1", number(0)),
    drag: property("drag", NUMBER, "positive", number(1)),
    fixed: property("fixed", NUMBER, "finite", number(0)),
  };
}

/** An error if a type or one of its states sets any of these. */
export function refuseProperties(types: readonly CellType[], names: readonly Property[], why: string): void {
  for (const section of types.flatMap((type) => [
    type.settings,
    ...type.states.map((state) => state.settings),
  ])) {
    for (const name of names) {
      const written = materialKeys.read(section)[name];
      if (written) fail(written, `"${name}" would have no effect: ${why}`, "key");
    }
  }
}
