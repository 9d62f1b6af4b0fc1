import { number, read } from "../../src/expr/tree.ts";
import type { Handover } from "../../src/model/handover.ts";
import type { Model } from "../../src/model/model.ts";
import { blame, fail } from "../../src/model/settings.ts";
import { defineSystem } from "../../src/model/system.ts";
import { Grid } from "../../src/numerics/grid.ts";
import { FIELDS } from "../fields/field.ts";
import type { GridField } from "../fields/grid-field.ts";
import { GLOBALS } from "../globals/global.ts";
import { addStartingValue } from "../globals/starting-values.ts";
import { carryCells } from "./cells.ts";

/**
 * Starts a stage's globals, fields and cells from those of the same name in the stage before. It comes after the
 * systems whose starting values it replaces, and before any new cells are placed.
 */
export const handoverSystem = defineSystem({
  name: "handover",

  build(model, settings) {
    const { handover } = model;
    const previous = handover?.previous;
    if (!handover || !previous) return;

    for (const { name, binding, value } of model.find(GLOBALS) ?? []) {
      const old = previous.find(GLOBALS)?.find((global) => global.name === name);
      const place = [settings, "globals", name] as const;
      if (!old || handover.isOwn([...place, "initial"])) continue;
      const factor = blame(
        place,
        () => handover.factor(previous, old.binding.dimension, binding.dimension),
        "key",
      );
      addStartingValue(model, binding, {
        place,
        tree: number(0),
        assignment: {
          binding,
          values: value,
          tree: number(0),
          source: { binding: old.binding, factor, entries: [0] },
        },
        assign: () => value.fill(factor * old.value[0]),
      });
    }

    for (const field of (model.find(FIELDS) ?? []) as readonly GridField[]) {
      const old = previous.find(FIELDS)?.find(({ name }) => name === field.name) as GridField | undefined;
      if (old && !handover.isOwn([field.settings, "initial"])) carryField(model, handover, old, field);
    }

    carryCells(model, handover, previous);
  },
});

/** On the same voxels the values are copied, and otherwise interpolated. */
function carryField(model: Model, handover: Handover, old: GridField, field: GridField): void {
  const { binding, grid, settings, values, sites } = field;
  const previous = handover.previous as Model;
  if (old.grid.dimensions !== grid.dimensions)
    fail(
      settings,
      'the stage before has another number of axes, so give this field an "initial" here',
      "key",
    );

  const factor = blame(
    settings,
    () => handover.factor(previous, old.binding.dimension, binding.dimension),
    "key",
  );
  const sample = handover.sampler(previous, read(old.binding), factor, settings);
  const scales = handover.scales(previous, settings);
  const isSameGrid =
    old.domain.edge || field.domain.edge
      ? field.domain.edge?.isInherited && grid.shape.every((count, axis) => count === old.grid.shape[axis])
      : haveSameVoxels(new Grid(old.domain.box, old.grid.shape), grid, scales);

  const voxels = [...(typeof sites === "number" ? values.keys() : sites)];
  const isKnown = (voxel: number): boolean => Boolean(isSameGrid) && old.mask?.inside[voxel] !== 0;

  const assign = (): void => {
    for (const voxel of voxels) {
      values[voxel] = isKnown(voxel) ? factor * old.values[voxel] : sample(...field.centreOf(voxel));
    }
    field.boundary?.copyInnerValues(values);
  };
  const source = { binding: old.binding, factor, entries: voxels.every(isKnown) ? voxels : undefined };
  const assignment = { binding, values, tree: number(0), source };
  addStartingValue(model, binding, { place: settings, tree: number(0), assignment, assign });
}

function haveSameVoxels(old: Grid, grid: Grid, scales: readonly number[]): boolean {
  return grid.centres.every(
    (centres, axis) =>
      centres.length === old.shape[axis] &&
      centres.every(
        (centre, k) => Math.abs(centre - scales[axis] * old.centres[axis][k]) < 1e-12 * grid.size[axis],
      ),
  );
}
