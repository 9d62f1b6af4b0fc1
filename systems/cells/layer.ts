import { type Dimension, LENGTH, TIME } from "../../src/expr/dimension.ts";
import type { CellLayer, CellProperty } from "../../src/model/frame.ts";
import { AXES, perAxis } from "../../src/numerics/grid.ts";
import type { Cells } from "./cells.ts";
import { type CellState, labelOf, settingOf } from "./types.ts";

/** The cells as writers and viewers see them. */
export function cellLayer(cells: Cells): CellLayer {
  const { cell, lineage, size, states, types } = cells;
  const entities = cells.all();
  const gather = (column: ArrayLike<number>): Float64Array => {
    const values = new Float64Array(entities.length);
    for (let k = 0; k < entities.length; k++) values[k] = column[entities[k]];
    return values;
  };
  const measured = (name: string, column: ArrayLike<number>, dimension: Dimension = {}): CellProperty => ({
    name,
    unit: cells.model.units.label(dimension),
    values: gather(column),
  });
  const stateIndices = gather(cell.state);
  const labelled = (name: string, label: (state: CellState) => string): CellProperty => {
    const labels = [...new Set(states.map(label))];
    const byState = states.map((state) => labels.indexOf(label(state)));
    return { name, unit: "", labels, values: stateIndices.map((index) => byState[index]) };
  };
  const stateLabel = (state: CellState): string => (types.length === 1 ? state.name : labelOf(state));
  const colours = states.flatMap((state) => {
    const colour = settingOf(state, "always", (section) => section.colour);
    return colour === undefined ? [] : [[stateLabel(state), colour]];
  });
  return {
    kind: "cells",
    name: "cells",
    count: entities.length,
    centres: perAxis((axis) => gather(cells.position[AXES[axis]])),
    colours: Object.fromEntries(colours),
    properties: [
      measured("id", cell.id),
      labelled("type", (state) => state.type.name),
      labelled("state", stateLabel),
      labelled("body", (state) => state.type.bodyName),
      measured("radius", size.radius, LENGTH),
      measured("volume", size.volume, cells.domain.volumeDimension),
      measured("age", cell.age, TIME),
      measured("time_in_state", cell.timeInState, TIME),
      ...(["parent", "founder", "generation"] as const).map((name) => measured(name, lineage[name])),
      ...cells.variables.all.map(({ name, column, binding }) => measured(name, column(), binding.dimension)),
    ],
  };
}
